package layout

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

// Earlier says how earlier logs were read. Each field applies where Options has no
// value of its own, and only to the files that it fits.
type Earlier struct {
	Columns   Columns
	Sheet     string
	DateOrder stamp.Order
}

// tableOptions say where a log's table is in a file, and what its columns are.
type tableOptions struct {
	sheet   string
	columns Columns
	partial bool // the table need not have every measure that columns names

	noHeader bool
}

// openTable opens a file's table with as much of Earlier as fits it.
func (r *Reader) openTable(f source.File, d *Description) (*logTable, error) {
	s := &logTable{Reader: r, file: f, description: d, times: r.newParser()}
	sheet := cmp.Or(r.Sheet, r.Earlier.Sheet)
	var attempts []tableOptions
	if len(r.Columns) == 0 && len(r.Earlier.Columns) > 0 {
		attempts = append(attempts, tableOptions{sheet: sheet, columns: r.Earlier.Columns, partial: true}, tableOptions{sheet: r.Sheet, columns: r.Earlier.Columns, partial: true})
	}
	attempts = append(attempts, tableOptions{sheet: sheet, columns: r.Columns, partial: r.Several})
	if sheet != r.Sheet {
		attempts = append(attempts, tableOptions{sheet: r.Sheet, columns: r.Columns, partial: r.Several})
	}
	var err error
	for _, s.options = range attempts {
		s.options.noHeader = s.options.columns["segment"] == byPosition
		if err = s.openRoles(); err == nil {
			s.noteMisfits()
			return s, nil
		}
	}
	return nil, err
}

// openRoles opens the table, and gives roles to its columns by their names.
func (s *logTable) openRoles() error {
	t, err := s.open()
	if err != nil {
		return err
	}
	roles, err := findRoles(t.Header, s.options)
	if err != nil {
		t.Close()
		return fmt.Errorf("%w%s%s", err, columnsHeading, t.ListColumns(nil))
	}
	s.table, s.columnRoles, s.first = t, roles, t.Samples()
	return nil
}

func (s *logTable) noteMisfits() {
	if s.Sheet == "" && s.options.sheet != s.Earlier.Sheet {
		s.description.warnf("the remembered --sheet %s does not fit it, and is not used", table.Quote(s.Earlier.Sheet))
	}
	if len(s.Columns) == 0 && len(s.options.columns) < len(s.Earlier.Columns) {
		s.description.warnf("the remembered --columns %v do not fit it, so its columns are recognised by their names", s.Earlier.Columns)
	}
}

// withEarlierOrder calls read again with the order of earlier logs, if it failed for
// lack of an order.
func (r *Reader) withEarlierOrder(times *stamp.Parser, read func() error) error {
	err := read()
	if errors.Is(err, stamp.ErrOrder) && times.Order == stamp.Undecided {
		times.Order = r.Earlier.DateOrder
		return read()
	}
	return err
}
