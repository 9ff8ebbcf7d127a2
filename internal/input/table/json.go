package table

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"

	"github.com/tailback/tailback/internal/input/source"
)

// maxArrays bounds the arrays of records that one JSON file may offer.
const maxArrays = 1000

var (
	jsonStart        = regexp.MustCompile(`^(\s*(//|#|\x60).*\n)*\s*(\{\s*["}]|\[\s*([{\[]|\]\s*$))`)
	errJSONLines     = errors.New("a second value follows the first")
	errTooManyArrays = fmt.Errorf("the JSON has more than %d arrays of records; save them as one", maxArrays)
	errStopScan      = errors.New("no more records are wanted")
)

func isJSON(head string) bool { return jsonStart.MatchString(head) }

// jsonFile is a JSON file. Its records are its values if lines is set, and
// otherwise the elements of its arrays.
type jsonFile struct {
	source.File
	lines bool
	esri  *Esri // what the file says of its features, if it has any
}

// readJSON reads the file at least twice, as a key may first appear in the last record. It
// takes an array's records as they are, unless nested records are rated higher.
func readJSON(f source.File, o Options) (*Reader, error) {
	file, name := jsonFile{File: f, esri: &Esri{}}, "JSON"
	arrays, err := file.discover()
	single := err == nil && len(arrays) == 0
	if single || errors.Is(err, errTooManyArrays) || errors.Is(err, errTooWide) || errors.Is(err, errRowTooLong) {
		if r, err := readNestedJSON(f, name, -1, o); r != nil || err != nil {
			return r, err
		}
	}
	if errors.Is(err, errJSONLines) {
		name = "JSON Lines"
	}
	if errors.Is(err, errJSONLines) || single {
		file.lines = true
		arrays, err = file.discover()
	}
	if err != nil {
		return nil, err
	} else if len(arrays) == 0 {
		return nil, fmt.Errorf("%s: the JSON has no records", f.Name)
	} else if at := slices.IndexFunc(arrays, (*records).isEsri); at >= 0 {
		return file.readEsri(arrays[at], o)
	}
	candidates := make([]candidate, len(arrays))
	for i, a := range arrays {
		candidates[i] = candidate{a.path, a.count, o.accepts(a.names())}
	}
	best, others := choose(candidates)
	chosen := arrays[best]
	if !single && !chosen.lists && (chosen.path != "" || chosen.nested) {
		if r, err := readNestedJSON(f, name, o.rate(chosen.names()), o); r != nil || err != nil {
			return r, err
		}
	}
	r, err := newReader(f.Name, format{name: name, mayHaveTitles: chosen.lists, open: func() (cursor, error) { return file.open(chosen) }}, o)
	if err == nil && len(others) > 0 {
		r.warnings.addf("%s: read the array %s and not %s", f.Name, Quote(chosen.path), QuoteSome(others))
	}
	return r, err
}

// discover returns the file's arrays of records, with their keys.
func (f jsonFile) discover() (arrays []*records, err error) {
	text, err := f.Decode()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	defer text.Close()
	byPath := map[string]*records{}
	err = f.scan(text, func(at Place, path, element string) error {
		a := byPath[path]
		if a == nil {
			// Within an object, a list of lists is seldom a table.
			if element[0] != '{' && (element[0] != '[' || path != "") {
				return nil
			} else if len(arrays) == maxArrays {
				return errTooManyArrays
			}
			a = &records{path: path, first: at, lists: element[0] == '[', columns: map[key]int{}}
			byPath[path], arrays = a, append(arrays, a)
		}
		return a.discover(element)
	})
	return arrays, err
}

// scan calls found for everything that may be a record.
func (f jsonFile) scan(text io.Reader, found func(at Place, path, element string) error) error {
	s := jsonScanner{at: Place{f.Name, 1}, in: bufio.NewReaderSize(text, bufferSize), found: found, outside: f.esri.note}
	for n := 0; ; n++ {
		c, err := s.peek()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case c == '/' || c == '#' || c == '`': // a comment, or a Markdown fence
			s.skipLine()
			n--
		case c == ',' && n > 0: // records pasted from an array
			_, err = s.take(",")
		case c == '[' || c == '{' && !f.lines && n == 0:
			err = s.walk("", 1)
		case c == '{' && !f.lines:
			return errJSONLines
		case c == '{':
			err = s.record("")
		default:
			_, err = s.take("{[")
		}
		if errors.Is(err, io.EOF) {
			err = errCutShort
		}
		if err != nil {
			return s.at.Errorf("%w", err)
		}
	}
}

// jsonCursor gives the names of the columns as a row, and then the records.
type jsonCursor struct {
	textCursor
	pull    func() (Row, bool)
	stop    func()
	failed  error
	repeats warnings
}

func (f jsonFile) open(a *records) (cursor, error) {
	text, err := f.Decode()
	if err != nil {
		return nil, err
	}
	c := &jsonCursor{textCursor: textCursor{f.Name, text}}
	c.pull, c.stop = iter.Pull(func(yield func(Row) bool) {
		row := Row{a.first, a.names()}
		if !a.lists && !yield(row) {
			return
		}
		c.failed = f.scan(text, func(at Place, path, element string) error {
			if path != a.path {
				return nil
			}
			cells, conflict := a.fill(row.Cells, element)
			row = Row{at, cells}
			if conflict != "" {
				c.repeats.add(Row{at, []string{conflict}}, "took the last value of a key that a record repeats")
			}
			if !yield(row) {
				return errStopScan
			}
			return nil
		})
	})
	return c, nil
}

func (c *jsonCursor) next() (Row, error) {
	if row, ok := c.pull(); ok {
		return row, nil
	}
	return Row{}, cmp.Or(c.failed, io.EOF)
}

func (c *jsonCursor) warnings() []string { return append(c.textCursor.warnings(), c.repeats.list()...) }

func (c *jsonCursor) close() {
	c.stop()
	c.textCursor.close()
}
