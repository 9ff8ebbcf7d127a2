// Package table reads the rows of a table from a file. Every tabular input goes
// through it, so a quirk of how files are saved is handled here, once.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// Place is a line of a file, or a row of a sheet, for messages.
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

// Reader reads a table with a header. It skips blank rows, comments and
// repeats of the header.
type Reader struct {
	Header   Header
	Format   string // such as CSV, TSV, xlsx or JSON Lines
	Encoding string // of what has been read so far
	Nested   bool   // the rows are records with the fields of their parents
	Esri     *Esri  // nil unless the file is Esri JSON

	format     format
	rows       cursor
	stored     io.Closer // what all passes over the rows share, if anything
	ahead      []Row     // read while looking for the header
	first      []Row     // the rows that were ahead below the header; see Samples
	aheadErr   error     // the error or io.EOF that ended that reading, if any
	leftMargin int       // empty columns before the table
	// repeatedHeaders are the header and the titles above it, which come again
	// in the middle of concatenated files.
	repeatedHeaders []Row
	decimal         byte // the decimal mark, once a cell has needed it
	guessed         bool // the mark is a guess, and no warning says so yet
	warnings        warnings

	// Some programs leave out a row's empty last cells. But if only the last row is
	// short, the file is more likely cut off.
	sawFullRow, sawShortRow bool
	cutOff                  error // the error to return if the file ends after this row
}

// Close closes the file.
func (r *Reader) Close() {
	r.rows.close()
	if r.stored != nil {
		_ = r.stored.Close() // it was only read
	}
}

// Warnings returns what has been guessed or skipped so far, each with its place.
// Ask after the last row.
func (r *Reader) Warnings() []string { return slices.Concat(r.rows.warnings(), r.warnings.list()) }

// Warn passes each of the Warnings to notice.
func (r *Reader) Warn(notice func(message string)) {
	for _, warning := range r.Warnings() {
		notice(warning)
	}
}

// Each calls visit for every row below the header, up to the first error.
func (r *Reader) Each(visit func(Row) error) error {
	defer func() { r.Encoding = r.rows.encoding() }()
	var possibleFooter []Row // skipped, unless data follows them
	for {
		row, err := r.next()
		switch {
		case errors.Is(err, io.EOF):
			r.skipFooter(possibleFooter)
			return r.cutOff
		case err != nil:
			return err
		case r.isRepeatedHeader(row):
			r.skipFooter(possibleFooter)
			possibleFooter = nil
		case r.format.mayHaveTitles && r.isComment(row):
			r.warnings.add(row, "skipped a comment")
		case r.format.mayHaveTitles && len(possibleFooter) < maxTitles && len(r.Header.Names) > 1 && mayBeFooter(row):
			possibleFooter = append(possibleFooter, row.clone())
		default:
			for _, h := range possibleFooter {
				if err := r.fitAndVisit(h, visit); err != nil {
					return err
				}
			}
			possibleFooter = nil
			if err := r.fitAndVisit(row, visit); err != nil {
				return err
			}
		}
	}
}

// fitAndVisit fits a row to the header and visits it.
func (r *Reader) fitAndVisit(row Row, visit func(Row) error) error {
	end := r.leftMargin + len(r.Header.Names)
	r.cutOff = nil
	if len(row.Cells) < end {
		if r.format.delimiter != 0 {
			if r.sawFullRow && !r.sawShortRow {
				r.cutOff = row.Errorf("the row has %d cells, but the header has %d; the file seems to be cut off", len(row.Cells), end)
			}
			r.sawShortRow = true
			r.warnings.add(row, "took the cells missing from the end of a short row as blank")
		}
		row.Cells = append(row.Cells, make([]string, end-len(row.Cells))...)
	} else {
		r.sawFullRow = true
	}
	switch {
	case !blank(row.Cells[end:]):
		return row.Errorf("the row has %d cells, but the header has %d", usedWidth(row.Cells), end)
	case !blank(row.Cells[:r.leftMargin]):
		return row.Errorf("the row has a cell to the left of the header")
	}
	row.Cells = row.Cells[r.leftMargin:end]
	return visit(row)
}

// next returns the next row that is not blank.
func (r *Reader) next() (row Row, err error) {
	if len(r.ahead) > 0 {
		row, r.ahead = r.ahead[0], r.ahead[1:]
		return row, nil
	} else if r.aheadErr != nil {
		return row, r.aheadErr
	}
	return nextNonBlank(r.rows)
}

func (r Row) clone() Row { return Row{r.Place, slices.Clone(r.Cells)} }

func blank(cells []string) bool { return leadingBlanks(cells) < 0 }

// usedWidth is the number of cells up to the last that is not blank.
func usedWidth(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}
