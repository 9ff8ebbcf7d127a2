// Package table reads the rows of a table from a file. Every tabular input goes
// through it, so a quirk of how files are saved is mended here, once.
package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"
)

// Place is a line of a file, for messages.
type Place struct {
	File string
	Line int // from 1
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Errorf returns an error that starts with the place.
func (p Place) Errorf(format string, args ...any) error {
	return fmt.Errorf("%v: %w", p, fmt.Errorf(format, args...))
}

// Row is one row of a table. Its cells have no space around them.
type Row struct {
	Place
	// Cells has an entry for each column of the header. The slice is reused
	// for the next row, and its strings share one allocation: clone any that
	// is kept.
	Cells []string
}

// Cell returns the cell in a column, or "" if the column is Absent.
func (r Row) Cell(column int) string {
	if column == Absent {
		return ""
	}
	return r.Cells[column]
}

// Reader reads a table with a header. It skips blank rows.
type Reader struct {
	Header Header

	name   string
	text   rationed
	csv    *csv.Reader
	line   int // of the last row
	closer io.Closer
}

// Open opens a file and reads its header.
func Open(path string) (*Reader, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(fmt.Errorf("%s is a folder, not a file", path), f.Close())
	}
	r, err := New(path, f)
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	r.closer = f
	return r, nil
}

// New reads the header of the table in src, which messages call name.
func New(name string, src io.Reader) (*Reader, error) {
	text, err := decode(src)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := &Reader{name: name, text: rationed{Reader: text}}
	r.csv = csv.NewReader(bufio.NewReaderSize(&r.text, bufferSize))
	r.csv.FieldsPerRecord, r.csv.ReuseRecord = -1, true

	row, err := r.next()
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: the file is empty", name)
	} else if err != nil {
		return nil, err
	}
	r.Header, err = newHeader(row)
	return r, err
}

// Close closes the file, if the Reader opened it.
func (r *Reader) Close() {
	if r.closer != nil {
		_ = r.closer.Close() // it was only read
	}
}

// Each calls visit for every row below the header, up to the first error.
func (r *Reader) Each(visit func(Row) error) error {
	width := len(r.Header.Names)
	for {
		row, err := r.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if len(row.Cells) < width || !blank(row.Cells[width:]) {
			return row.Errorf("the row has %d cells, but the header has %d", len(row.Cells), width)
		}
		row.Cells = row.Cells[:width]
		if err := visit(row); err != nil {
			return err
		}
	}
}

// next returns the next row that is not blank.
func (r *Reader) next() (Row, error) {
	for {
		r.text.left = maxRowBytes
		cells, err := r.csv.Read()
		if err != nil {
			return Row{}, r.locate(err)
		}
		r.line, _ = r.csv.FieldPos(0)
		row := Row{Place{r.name, r.line}, cells}
		for i, cell := range cells {
			if !utf8.ValidString(cell) {
				return row, row.Errorf("%s is not UTF-8 text; save the file as UTF-8", Quote(cell))
			}
			cells[i] = strings.TrimSpace(cell)
		}
		if !blank(cells) {
			return row, nil
		}
	}
}

func (r *Reader) locate(err error) error {
	var syntax *csv.ParseError
	switch {
	case errors.Is(err, io.EOF):
		return err
	case errors.As(err, &syntax):
		return Place{r.name, syntax.StartLine}.Errorf("not CSV with commas between its cells: %w", syntax.Err)
	default:
		return Place{r.name, r.line + 1}.Errorf("%w", explain(err))
	}
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}
