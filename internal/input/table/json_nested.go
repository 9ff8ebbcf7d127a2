package table

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/tree"
)

// readNestedJSON reads the records of a file with the fields of their parents. It returns nil if
// they are no better than the plain records that have the given rating, or that are the whole
// file. Faults of the JSON are left for the reader of plain records to report.
func readNestedJSON(f source.File, formatName string, plain int, o Options) (*Reader, error) {
	if plain == Complete {
		return nil, nil
	}
	d := &document{file: f, walk: walkJSON}
	t, err := d.findRecords(o)
	if err != nil || t == nil || t.Parent == nil {
		return nil, nil //nolint:nilerr // see above
	}
	// Where the names say too little, records within records show the user the columns to name.
	if within := t.Parent.Parent != nil; t.rating > plain || t.rating == plain && within && o.Rate != nil {
		return d.readRecords(formatName, t, o)
	}
	return nil, nil
}

// walkJSON passes the parts of JSON or JSON Lines to a handler. An array that does not start
// with an object is one value. With an error it returns the line.
func walkJSON(text io.Reader, h tree.Handler) (line int, err error) {
	s := &jsonScanner{at: Place{Line: 1}, in: bufio.NewReaderSize(text, bufferSize)}
	for err == nil {
		var c byte
		c, err = s.peek()
		switch {
		case errors.Is(err, io.EOF):
			return s.at.Line, nil
		case err != nil:
		case c == '/' || c == '#' || c == '`':
			s.skipLine()
		case c == ',':
			_, err = s.take(",")
		default:
			err = s.part(h, "record", tree.Object, 1)
		}
	}
	if errors.Is(err, io.EOF) {
		err = errCutShort
	}
	return s.at.Line, err
}

// part consumes a value. If that is an object, it is of the given kind.
func (s *jsonScanner) part(h tree.Handler, name string, kind tree.Kind, depth int) error {
	c, err := s.peek()
	switch {
	case err != nil:
		return err
	case depth > maxDepth:
		return errTooDeep
	case c == '[':
		return s.array(h, name, depth)
	case c == '{':
		return s.object(h, name, kind, depth)
	}
	at, value, err := s.value()
	// A null in place of a detector's record would become a column of its own.
	if err != nil || value == "null" && (kind == tree.Item || strings.ContainsAny(name, "0123456789")) {
		return err
	}
	return tree.Value(h, name, cellOf(value), at.Line)
}

func (s *jsonScanner) object(h tree.Handler, name string, kind tree.Kind, depth int) error {
	if err := h.Open(name, kind, s.at.Line); err != nil {
		return err
	}
	err := s.within(",}", func() error {
		_, key, err := s.value()
		if err != nil {
			return err
		} else if _, err := s.take(":"); err != nil {
			return err
		}
		return s.part(h, cellOf(key), tree.Object, depth+1)
	})
	if err != nil {
		return err
	}
	return h.Close("")
}

func (s *jsonScanner) array(h tree.Handler, name string, depth int) error {
	var values []byte
	line := s.at.Line
	err := s.within(",]", func() error {
		if c, _ := s.peek(); len(values) == 0 && (c == '{' || c == 'n') {
			return s.part(h, name, tree.Item, depth+1)
		}
		_, value, err := s.value()
		values = append(append(values, ','), value...)
		if len(values) > maxRowBytes {
			return errRowTooLong
		}
		return err
	})
	if err != nil || len(values) == 0 {
		return err
	}
	return tree.Value(h, name, "["+string(values[1:])+"]", line)
}
