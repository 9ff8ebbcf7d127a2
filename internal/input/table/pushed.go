package table

import (
	"cmp"
	"io"
	"iter"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
)

// rowSource calls visit with each row of a table, up to the first error.
type rowSource func(visit func(line int, cells []string) error) error

// pushedCursor gives the names of the columns as a row, and then the rows of a rowSource.
type pushedCursor struct {
	pull   func() (Row, bool)
	stop   func()
	failed error

	textEncoding string
}

// pushedFormat is the format of a table whose columns are known before its rows are read.
func pushedFormat(name string, header Row, encoding string, rows rowSource) format {
	return format{name: name, open: func() (cursor, error) {
		c := &pushedCursor{textEncoding: encoding}
		c.pull, c.stop = iter.Pull(func(yield func(Row) bool) {
			if !yield(header) {
				return
			}
			c.failed = rows(func(line int, cells []string) error {
				for i, cell := range cells {
					cells[i] = trim(strings.Map(source.PlainSpace, cell))
				}
				if !yield(Row{Place{header.File, line}, cells}) {
					return errStopScan
				}
				return nil
			})
		})
		return c, nil
	}}
}

func (c *pushedCursor) next() (Row, error) {
	if row, ok := c.pull(); ok {
		return row, nil
	}
	return Row{}, cmp.Or(c.failed, io.EOF)
}

func (c *pushedCursor) encoding() string { return c.textEncoding }
func (*pushedCursor) warnings() []string { return nil }
func (c *pushedCursor) close()           { c.stop() }
