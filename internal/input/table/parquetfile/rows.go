package parquetfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
)

// Each calls visit with the cells of each row, up to the first error. The slice is reused.
func (f *File) Each(visit func(cells []string) error) error {
	check := checker{stored: f.stored, allowed: f.allowed}
	for i, group := range f.file.RowGroups() {
		chunks := f.file.Metadata().RowGroups[i].Columns
		check.inMemory = 0
		for _, c := range f.columns {
			if c.index >= len(chunks) {
				return errDamaged
			} else if err := check.chunk(&chunks[c.index].MetaData, c); err != nil {
				return fmt.Errorf("column %.60q: %w", c.path[len(c.path)-1], err)
			}
		}
		if err := f.eachInGroup(group, &check, visit); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) eachInGroup(group parquet.RowGroup, check *checker, visit func(cells []string) error) error {
	cursors := make([]valueCursor, len(f.columns))
	for i, c := range f.columns {
		cursors[i] = valueCursor{chunk: group.ColumnChunks()[c.index], format: c.text}
	}
	defer func() {
		for i := range cursors {
			cursors[i].close()
		}
	}()
	cells := make([]string, len(cursors))
	for range group.NumRows() {
		rowBytes := 0
		for i := range cursors {
			cell, err := cursors[i].next()
			if err != nil {
				return err
			}
			cells[i], rowBytes = cell, rowBytes+len(cell)+1
		}
		if err := check.spend(int64(rowBytes)); err != nil {
			return err
		} else if rowBytes > maxRowBytes {
			return fmt.Errorf("the row is longer than %d MB", maxRowBytes>>20)
		} else if err := visit(cells); err != nil {
			return err
		}
	}
	return nil
}

// valueCursor reads one column of a row group, a page at a time.
type valueCursor struct {
	chunk  parquet.ColumnChunk
	format formatter

	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader
	buffer [batch]parquet.Value
	ahead  []parquet.Value
}

func (c *valueCursor) next() (_ string, err error) {
	defer recoverDamage(&err)
	for len(c.ahead) == 0 {
		if err := c.fill(); err != nil {
			return "", fmt.Errorf("%w: %s", errDamaged, err.Error()) // not wrapped, as io.EOF would end the table in silence
		}
	}
	v := c.ahead[0]
	c.ahead = c.ahead[1:]
	if v.IsNull() {
		return "", nil
	}
	return c.format(v), nil
}

func (c *valueCursor) fill() (err error) {
	if c.values != nil {
		n, err := c.values.ReadValues(c.buffer[:])
		c.ahead = c.buffer[:n]
		if n > 0 || err != nil && !errors.Is(err, io.EOF) {
			return ignoreEOF(err)
		}
		parquet.Release(c.page)
		c.page, c.values = nil, nil
	}
	if c.pages == nil {
		c.pages = c.chunk.Pages()
	}
	if c.page, err = c.pages.ReadPage(); err == nil {
		c.values = c.page.Values()
	}
	return err
}

func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (c *valueCursor) close() {
	if c.pages != nil {
		parquet.Release(c.page)
		_ = c.pages.Close() // it was only read
	}
}
