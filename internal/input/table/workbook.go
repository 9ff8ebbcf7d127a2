package table

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/xlsx"
)

func readWorkbook(f source.File, o Options) (*Reader, error) {
	book, err := xlsx.Open(f.Workbook())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	read := func(sheet xlsx.Sheet) (*Reader, error) {
		return newReader(f.Name, format{name: "xlsx", mayHaveTitles: true, open: func() (cursor, error) {
			rows, err := book.Rows(sheet)
			return sheetCursor{f.Name, rows}, err
		}}, o)
	}
	var names []string
	var sheets []xlsx.Sheet
	var candidates []candidate
	for _, sheet := range book.Sheets {
		names = append(names, sheet.Name)
		if o.Sheet != "" && strings.EqualFold(trim(sheet.Name), trim(o.Sheet)) {
			return read(sheet)
		} else if o.Sheet != "" || sheet.Hidden {
			continue
		}
		r, err := read(sheet)
		if errors.Is(err, errEmpty) {
			continue
		} else if err != nil {
			return nil, err
		}
		r.Close()
		sheets, candidates = append(sheets, sheet), append(candidates, candidate{sheet.Name, sheet.Size, o.accepts(r.Header.Names)})
	}
	if o.Sheet != "" {
		return nil, fmt.Errorf("%s: there is no sheet %s; the workbook has %s", f.Name, Quote(o.Sheet), QuoteSome(names))
	} else if len(candidates) == 0 {
		return nil, fmt.Errorf("%s: %w", f.Name, errEmpty)
	}
	best, others := choose(candidates)
	r, err := read(sheets[best])
	if err == nil && len(others) > 0 {
		r.warnings.addf("%s: read the sheet %s and not %s", f.Name, Quote(sheets[best].Name), QuoteSome(others))
	}
	return r, err
}

type sheetCursor struct {
	name string
	rows *xlsx.Rows
}

func (c sheetCursor) next() (Row, error) {
	cells, err := c.rows.Next()
	row := Row{Place{c.name, c.rows.Number}, cells}
	if err != nil && !errors.Is(err, io.EOF) {
		return row, row.Errorf("%w", err)
	}
	for i, cell := range cells {
		cells[i] = trim(strings.Map(source.PlainSpace, cell))
	}
	return row, err
}

func (sheetCursor) encoding() string   { return "UTF-8" }
func (sheetCursor) warnings() []string { return nil }
func (c sheetCursor) close()           { c.rows.Close() }
