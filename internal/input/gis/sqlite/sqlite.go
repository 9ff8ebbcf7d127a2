// Package sqlite reads the rows of a table in an SQLite 3 file, in their stored order.
//
// That is all that a GeoPackage needs. The libraries without cgo hold the whole database
// engine, which would also run the views and triggers of a file that came from anywhere.
package sqlite

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Signature starts every SQLite file.
const Signature = "SQLite format 3\x00"

const (
	headerSize   = 100
	interiorPage = 5
	leafPage     = 13
	maxDepth     = 32
	maxRow       = 64 << 20 // bytes
)

// ErrNoTable is wrapped by the error for a name that is no table, such as a view's.
var ErrNoTable = errors.New("it has no stored table")

var errDamaged = errors.New("the file is damaged or cut short")

// DB is an open file.
type DB struct {
	file             io.ReaderAt
	pageSize, usable int
	pages            int64
}

// Open checks the header of a file of this size.
func Open(file io.ReaderAt, size int64) (*DB, error) {
	header := make([]byte, headerSize)
	if _, err := file.ReadAt(header, 0); err != nil || !bytes.HasPrefix(header, []byte(Signature)) {
		return nil, errDamaged
	}
	db := &DB{file: file, pageSize: int(header[16])<<8 | int(header[17])<<16} // 1 stands for 65,536
	db.usable = db.pageSize - int(header[20])
	switch {
	case db.usable < 480 || db.pageSize > 1<<16:
		return nil, errDamaged
	case binary.BigEndian.Uint32(header[56:]) > 1:
		return nil, errors.New("its text is in UTF-16; save it again with QGIS or GDAL")
	}
	db.pages = size / int64(db.pageSize)
	return db, nil
}

// Each visits the rows of a table, up to the first error. A value is nil, an int64, a
// float64, a string or a []byte. The map is reused.
func (db *DB) Each(table string, visit func(row map[string]any) error) error {
	var root int64
	var definition string
	err := db.scan(1, func(_ int64, values []any) error { // the schema: type, name, table, root page, SQL
		if len(values) == 5 && values[0] == "table" && strings.EqualFold(fmt.Sprint(values[1]), table) {
			root, _ = values[3].(int64)
			definition, _ = values[4].(string)
		}
		return nil
	})
	if err != nil {
		return err
	} else if root == 0 {
		return fmt.Errorf("%w %.60q", ErrNoTable, table)
	}
	names, key := columns(definition)
	row := map[string]any{}
	return db.scan(root, func(id int64, values []any) error {
		clear(row)
		for i, value := range values[:min(len(values), len(names))] {
			row[names[i]] = value
		}
		if key != "" {
			row[key] = id
		}
		return visit(row)
	})
}

// scanner walks one table. It reads no more pages than the file has, so a loop is an error.
type scanner struct {
	*DB
	pagesLeft int64
	visit     func(id int64, values []any) error
}

func (db *DB) scan(root int64, visit func(int64, []any) error) error {
	return (&scanner{db, db.pages, visit}).tree(root, 0)
}

func (s *scanner) page(number int64) ([]byte, error) {
	s.pagesLeft--
	if number < 1 || number > s.pages || s.pagesLeft < 0 {
		return nil, errDamaged
	}
	page := make([]byte, s.usable)
	_, err := s.file.ReadAt(page, (number-1)*int64(s.pageSize))
	return page, err
}

func (s *scanner) tree(number int64, depth int) error {
	page, err := s.page(number)
	if err != nil {
		return err
	}
	header := page
	if number == 1 {
		header = page[headerSize:]
	}
	kind, cells, offsets := header[0], int(binary.BigEndian.Uint16(header[3:])), header[8:]
	if kind == interiorPage {
		offsets = header[12:]
	}
	if kind != interiorPage && kind != leafPage || 2*cells > len(offsets) || depth > maxDepth {
		return errDamaged
	}
	for i := 0; i < cells && err == nil; i++ {
		switch at := int(binary.BigEndian.Uint16(offsets[2*i:])); {
		case at+4 > len(page):
			err = errDamaged
		case kind == interiorPage:
			err = s.tree(int64(binary.BigEndian.Uint32(page[at:])), depth+1)
		default:
			err = s.row(page[at:])
		}
	}
	if err != nil || kind == leafPage {
		return err
	}
	return s.tree(int64(binary.BigEndian.Uint32(header[8:])), depth+1)
}

// row reads a cell of a leaf. A long one goes on in a chain of further pages.
func (s *scanner) row(cell []byte) error {
	size, cell := varint(cell)
	id, cell := varint(cell)
	if size < 0 || size > maxRow {
		return fmt.Errorf("a row is longer than the limit of %d MB, or %w", maxRow>>20, errDamaged)
	}
	local, most, least := int(size), s.usable-35, (s.usable-12)*32/255-23
	if local > most {
		local = least + (local-least)%(s.usable-4)
	}
	if local > most {
		local = least
	}
	if len(cell) < local || local < int(size) && len(cell) < local+4 {
		return errDamaged
	}
	record, next := slices.Clip(cell[:local]), cell[local:]
	for len(record) < int(size) {
		page, err := s.page(int64(binary.BigEndian.Uint32(next)))
		if err != nil {
			return err
		}
		record, next = append(record, page[4:min(len(page), 4+int(size)-len(record))]...), page
	}
	values, err := decodeRecord(record)
	if err != nil {
		return err
	}
	return s.visit(id, values)
}
