package table

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
)

// maxDepth bounds the nesting of JSON.
const maxDepth = 64

var (
	errTooDeep  = fmt.Errorf("the JSON is nested more than %d deep", maxDepth)
	errCutShort = errors.New("the JSON is cut short")
)

// jsonScanner finds the records of a JSON file without holding more than one. It is
// not a library's tokenizer because those refuse the NaN and Infinity that Python
// writes, and comment lines, so they fail TestJSON. That has a price: on a generated
// file of a million records, one pass took 1.1 s of CPU and 17 MB, against 0.3 s and
// 12 MB with go-json-experiment's jsontext, and 4.5 s and 22 MB with encoding/json's
// Decoder.Token.
type jsonScanner struct {
	at  Place
	in  *bufio.Reader
	raw []byte
	// found takes each element of each array, with the keys that lead to it.
	found func(at Place, path, element string) error
	// outside, if set, takes each plain value that is in no array.
	outside func(path, value string)
}

// peek returns the next byte that is not space.
func (s *jsonScanner) peek() (byte, error) {
	for {
		c, err := s.in.ReadByte()
		switch {
		case err != nil:
			return 0, err
		case c == '\n':
			s.at.Line++
		case c != ' ' && c != '\t':
			return c, s.in.UnreadByte()
		}
	}
}

// skipLine consumes the rest of the line. A failure shows on the next read.
func (s *jsonScanner) skipLine() {
	for c, err := s.in.ReadByte(); err == nil && c != '\n'; {
		c, err = s.in.ReadByte()
	}
	s.at.Line++
}

// take consumes the next byte, which must be one of some.
func (s *jsonScanner) take(some string) (byte, error) {
	c, err := s.peek()
	if err != nil {
		return 0, err
	} else if strings.IndexByte(some, c) < 0 {
		return 0, fmt.Errorf("not valid JSON: found %q in place of %s", c, strings.Join(strings.Split(some, ""), " or "))
	}
	return s.in.ReadByte()
}

// walk consumes a value, and reports the elements of the arrays in it.
func (s *jsonScanner) walk(path string, depth int) error {
	open, err := s.peek()
	switch {
	case err != nil:
		return err
	case depth > maxDepth:
		return errTooDeep
	case open != '[' && open != '{':
		_, text, err := s.value()
		if err == nil && s.outside != nil {
			s.outside(path, text)
		}
		return err
	case open == '[':
		return s.within(",]", func() error { return s.record(path) })
	}
	return s.within(",}", func() error { return s.member(path, depth) })
}

// within consumes the array or object whose first byte was just seen. It calls next for each
// element or member, which one of ends follows.
func (s *jsonScanner) within(ends string, next func() error) error {
	_, _ = s.in.ReadByte()
	for {
		if c, err := s.peek(); err != nil || c == ends[1] {
			_, err = s.take(ends)
			return err
		} else if err := next(); err != nil {
			return err
		} else if c, err := s.take(ends); err != nil || c != ',' {
			return err
		}
	}
}

// record consumes a value that may be a record, and reports it.
func (s *jsonScanner) record(path string) error {
	at, text, err := s.value()
	if err != nil {
		return err
	}
	return s.found(at, path, text)
}

// member consumes a key of an object, and walks its value.
func (s *jsonScanner) member(path string, depth int) error {
	_, name, err := s.value()
	if err != nil {
		return err
	} else if len(path)+len(name) > maxPathBytes {
		return errLongKey
	} else if _, err := s.take(":"); err != nil {
		return err
	}
	return s.walk(strings.TrimPrefix(path+"."+cellOf(name), "."), depth+1)
}

// value consumes a value, checks it and returns its text.
func (s *jsonScanner) value() (Place, string, error) {
	if _, err := s.peek(); err != nil {
		return s.at, "", err
	}
	var e valueEnd
	s.raw = s.raw[:0]
	for !e.reached {
		if _, err := s.in.Peek(1); err != nil {
			return s.at, "", err
		}
		chunk, _ := s.in.Peek(s.in.Buffered())
		n := scanValue(&e, chunk)
		s.raw = append(s.raw, chunk[:n]...)
		_, _ = s.in.Discard(n) // cannot fail: the bytes are buffered
		if e.deepest > maxDepth {
			return s.at, "", errTooDeep
		} else if len(s.raw) > maxRowBytes {
			return s.at, "", errRowTooLong
		}
	}
	at, text := s.at, string(s.raw)
	if e.mayBeNonFinite {
		s.raw = []byte(nonFiniteToJSON.Replace(text))
	}
	if !json.Valid(s.raw) {
		return at, "", fmt.Errorf("not valid JSON: %w", json.Unmarshal(s.raw, new(json.RawMessage)))
	}
	s.at.Line += strings.Count(text, "\n")
	return at, text, nil
}

// nonFiniteToJSON replaces Python's NaN and Infinity with valid JSON, so that the rest
// of a value can be checked.
var nonFiniteToJSON = strings.NewReplacer("NaN", "null", "Infinity", "1")

// valueEnd is the state of a search for the end of a JSON value.
type valueEnd struct {
	depth, deepest  int
	quoted, escaped bool
	mayBeNonFinite  bool // an N or I was seen outside quotes
	reached         bool
}

// scanValue returns how much of text belongs to the value.
func scanValue[T string | []byte](e *valueEnd, text T) int {
	for i := range len(text) {
		switch c := text[i]; {
		case e.escaped:
			e.escaped = false
		case c == '"':
			e.quoted = !e.quoted
			if !e.quoted && e.depth == 0 {
				e.reached = true
				return i + 1
			}
		case e.quoted:
			e.escaped = c == '\\'
		case c == '{' || c == '[':
			e.depth++
			e.deepest = max(e.deepest, e.depth)
		case c == 'N' || c == 'I':
			e.mayBeNonFinite = true
		case e.depth == 0 && (c == ',' || c == '}' || c == ']' || c <= ' '):
			e.reached = true
			return i
		case c == '}' || c == ']':
			e.depth--
			if e.depth == 0 {
				e.reached = true
				return i + 1
			}
		}
	}
	return len(text)
}

// cutValue cuts the next key or value from within a valid object or array. It
// returns "" at the end.
func cutValue(text string) (value, rest string) {
	for text != "" && (text[0] <= ' ' || text[0] == ',' || text[0] == ':') {
		text = text[1:]
	}
	n := scanValue(&valueEnd{}, text)
	return text[:n], text[n:]
}

// cellOf returns a valid value as a cell. A number keeps its digits.
func cellOf(value string) string {
	switch {
	case value == "null" || value == "NaN":
		return ""
	case value[0] != '"':
		return value
	case strings.IndexByte(value, '\\') < 0:
		return trim(value[1 : len(value)-1])
	}
	var text string
	_ = json.Unmarshal([]byte(value), &text) // it has been checked
	return trim(strings.Map(source.PlainSpace, text))
}
