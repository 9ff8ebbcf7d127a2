package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

const bufferSize = 64 << 10

var errRowTooLong = fmt.Errorf("the row is longer than %d MB; is a quote left open?", maxRowBytes>>20)

// splitter cuts delimited text into rows. Unlike encoding/csv it allows spaces
// around quotes, and quotes within an unquoted cell, but it still refuses a quote
// that is never closed.
type splitter struct {
	at        Place // of the last line read
	in        *bufio.Reader
	delimiter byte
	left      int // bytes that the row may still take
	long      []byte
	cells     []string
}

func (s *splitter) next() (Row, error) {
	s.left, s.cells = maxRowBytes, s.cells[:0]
	place := Place{s.at.File, s.at.Line + 1}
	line, err := s.line()
	if errors.Is(err, io.EOF) {
		return Row{}, err
	}
	switch {
	case err != nil:
	case strings.IndexByte(line, '"') < 0 || strings.HasPrefix(line, "# "):
		err = s.splitUnquoted(line)
	default:
		err = s.splitQuoted(line)
	}
	if err != nil {
		return Row{}, place.Errorf("%w", err)
	}
	return Row{place, s.cells}, nil
}

// line returns the next line without its end.
func (s *splitter) line() (string, error) {
	line, err := s.in.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		s.long = append(s.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) && len(s.long) <= s.left {
			line, err = s.in.ReadSlice('\n')
			s.long = append(s.long, line...)
		}
		line = s.long
	}
	s.left -= len(line)
	switch {
	case s.left < 0:
		return "", errRowTooLong
	case err == nil:
		line = line[:len(line)-1]
	case !errors.Is(err, io.EOF) || len(line) == 0:
		return "", err
	}
	s.at.Line++
	return string(line), nil
}

func (s *splitter) splitUnquoted(line string) error {
	cells, from := s.cells, 0
	for i := range len(line) {
		if line[i] == s.delimiter {
			cells, from = append(cells, trim(line[from:i])), i+1
			if len(cells) >= maxColumns {
				return errTooWide
			}
		}
	}
	s.cells = append(cells, trim(line[from:]))
	return nil
}

func (s *splitter) splitQuoted(line string) error {
	for len(s.cells) < maxColumns {
		cell, rest, more := strings.Cut(line, string(rune(s.delimiter)))
		// Some exports write ="0970" so that spreadsheets keep the leading zeros.
		if text := trim(cell); strings.HasPrefix(text, `"`) || strings.HasPrefix(text, `="`) {
			first := s.at.Line
			quoted, after, err := s.unquote(line[strings.IndexByte(line, '"')+1:])
			if err != nil {
				return err
			}
			if trailing, next, found := strings.Cut(after, string(rune(s.delimiter))); trim(trailing) == "" {
				cell, rest, more = quoted, next, found
			} else if s.at.Line > first {
				return errOpenQuote
			}
		}
		s.cells, line = append(s.cells, trim(cell)), rest
		if !more {
			return nil
		}
	}
	return errTooWide
}

var errOpenQuote = errors.New("a quote is left open")

// unquote reads from just within a quote to its end, which may be lines later.
func (s *splitter) unquote(line string) (cell, after string, err error) {
	var b strings.Builder
	for {
		text, after, closed := strings.Cut(line, `"`)
		doubled := strings.HasPrefix(after, `"`)
		if closed && !doubled && b.Len() == 0 {
			return text, after, nil
		}
		b.WriteString(text)
		switch {
		case doubled:
			b.WriteByte('"')
			line = after[1:]
		case closed:
			return b.String(), after, nil
		default:
			b.WriteByte('\n')
			line, err = s.line()
			if errors.Is(err, io.EOF) {
				return "", "", errOpenQuote
			} else if err != nil {
				return "", "", err
			}
		}
	}
}

// trim removes spaces of every kind from around a cell.
func trim(cell string) string {
	if cell == "" || cell[0]-'!' < utf8.RuneSelf-'!' && cell[len(cell)-1]-'!' < utf8.RuneSelf-'!' {
		return cell
	}
	return trimSpaces(cell)
}

func trimSpaces(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) // such as zero-width spaces
	})
}
