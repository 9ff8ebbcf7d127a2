package table

import (
	"errors"
	"fmt"
	"io"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/datex"
	"github.com/tailback/tailback/internal/input/table/parquetfile"
)

// maxRowBytes leaves room for a million ids of a hundred bytes.
const maxRowBytes = 128 << 20

// Options supply what a file does not say of itself.
type Options struct {
	// NoHeader takes the first row as data, and names the columns 1, 2, 3...
	NoHeader bool
	// Sheet names the sheet of a workbook. Other files ignore it.
	Sheet string
	// IsHeader, if set, tells the header from titles, and the wanted sheet or
	// JSON array from others. If it accepts nothing, they are found by shape.
	IsHeader func(names []string) bool
	// Rate, if set, takes the place of IsHeader in choosing among the records of XML or nested
	// JSON. It says how much of what is wanted a header has, from 0 to Complete.
	Rate func(names []string) int
	// Hides, if set, reports whether a parent's field must not be taken for a field of the records
	// within it, which have the inner names. It then gets its parent's name before its own.
	Hides func(name string, inner []string) bool
	// Sites, if set, returns what the values of DATEX II data are of.
	Sites func() (datex.Sites, error)
}

func (o Options) accepts(cells []string) bool {
	return o.IsHeader != nil && o.IsHeader(cells[:usedWidth(cells)])
}

// format is one way of holding rows, bound to a file.
type format struct {
	name          string
	delimiter     byte // 0 if cells are not delimited, and so numbers have a decimal point
	mayHaveTitles bool // titles and comments may stand among the rows
	open          func() (cursor, error)
}

// cursor is a pass over the rows of a file, as they are.
type cursor interface {
	// next returns io.EOF after the last row. Other errors name their place.
	next() (Row, error)
	encoding() string
	warnings() []string
	close()
}

// Read recognises a file as delimited text, xlsx, JSON, JSON Lines, XML or Parquet,
// and reads its header. Close the Reader when done.
func Read(f source.File, o Options) (*Reader, error) {
	if f.Workbook() != nil {
		return readWorkbook(f, o)
	}
	head, err := f.Head()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	switch {
	case parquetfile.Is(head):
		return readParquet(f, o)
	case isJSON(head):
		return readJSON(f, o)
	case xmlStart.MatchString(head):
		return readXML(f, head, o)
	}
	return newReader(f.Name, delimitedFormat(f, head), o)
}

// ErrNotTable is wrapped by the error for a text of a kind that holds no table.
var ErrNotTable = errors.New("this is not a table")

var errEmpty = errors.New("the file is empty")

func newReader(name string, f format, o Options) (*Reader, error) {
	rows, err := f.open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := &Reader{Format: f.name, format: f, rows: rows}
	r.lookAhead()
	err = r.aheadErr
	if len(r.ahead) > 0 {
		err = r.takeHeader(o)
	} else if errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s: %w", name, errEmpty)
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	r.Encoding, r.first = rows.encoding(), r.ahead
	return r, nil
}

func nextNonBlank(rows interface{ next() (Row, error) }) (Row, error) {
	for {
		if row, err := rows.next(); err != nil || !blank(row.Cells) {
			return row, err
		}
	}
}

// textCursor is the part of a cursor that text files share.
type textCursor struct {
	name string
	text *source.Decoder
}

func (d textCursor) encoding() string { return d.text.Encoding() }
func (d textCursor) close()           { _ = d.text.Close() } // it was only read

func (d textCursor) warnings() []string {
	if line, text := d.text.Warning(); line > 0 {
		return []string{fmt.Sprintf("%v: %s", Place{d.name, line}, text)}
	}
	return nil
}

// candidate is one of several tables in a file: a sheet, or a JSON array.
type candidate struct {
	name     string
	size     int
	accepted bool // by Options.IsHeader
}

// choose returns the index of the largest accepted candidate, or of the largest of all
// if none is accepted. It also names the others that the user might have meant.
func choose(candidates []candidate) (best int, others []string) {
	for i, o := range candidates {
		if b := candidates[best]; o.accepted && !b.accepted || o.accepted == b.accepted && o.size > b.size {
			best = i
		}
	}
	for i, o := range candidates {
		if i != best && o.accepted == candidates[best].accepted {
			others = append(others, o.name)
		}
	}
	return best, others
}
