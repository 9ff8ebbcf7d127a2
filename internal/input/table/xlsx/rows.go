package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
)

const (
	maxColumns  = 16_384 // as in Excel
	maxRowBytes = 128 << 20
)

// Rows is a pass over a sheet.
type Rows struct {
	Number int // of the last row, from 1

	book   *Book
	part   io.Closer
	tokens *tokens
	cells  []string
}

// Rows starts to read a sheet.
func (b *Book) Rows(s Sheet) (*Rows, error) {
	part, err := s.part.Open()
	if err != nil {
		return nil, err
	}
	return &Rows{book: b, part: part, tokens: newTokens(part)}, nil
}

// Close ends the pass.
func (r *Rows) Close() { _ = r.part.Close() } // it was only read

// Next returns the cells of the next row, or io.EOF. The slice is reused.
func (r *Rows) Next() ([]string, error) {
	for {
		e, err := r.tokens.start("worksheet")
		if errors.Is(err, io.EOF) {
			// The checksum is compared at the very end of the part.
			if _, err := io.Copy(io.Discard, r.tokens); err != nil {
				return nil, fmt.Errorf("the workbook is damaged: %w", err)
			}
			return nil, io.EOF
		} else if err == nil && e.Name.Local == "row" {
			number, _ := strconv.Atoi(attribute(e, "r")) // it is optional
			r.Number = max(number, r.Number+1)
			err = r.readRow()
			if err == nil {
				return r.cells, nil
			}
		}
		if err != nil {
			return nil, fmt.Errorf("the sheet cannot be read: %w", err)
		}
	}
}

func (r *Rows) readRow() error {
	r.cells = r.cells[:0]
	for column, size := 0, 0; ; {
		e, err := r.tokens.start("row")
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		} else if e.Name.Local != "c" {
			continue
		}
		column = columnOf(attribute(e, "r"), column+1)
		if column > maxColumns {
			return fmt.Errorf("the row has more than %d columns", maxColumns)
		}
		cell, err := r.cell(e)
		size += len(cell)
		if err != nil {
			return err
		} else if size > maxRowBytes {
			return fmt.Errorf("the row is longer than %d MB", maxRowBytes>>20)
		} else if cell != "" {
			r.cells = append(r.cells, make([]string, max(0, column-len(r.cells)))...)
			r.cells[column-1] = cell
		}
	}
}

// columnOf returns the column, from 1, of a reference such as AB12.
func columnOf(reference string, otherwise int) (column int) {
	for i := 0; i < len(reference) && reference[i] >= 'A' && reference[i] <= 'Z' && column <= maxColumns; i++ {
		column = column*26 + int(reference[i]-'A') + 1
	}
	if column == 0 {
		return otherwise
	}
	return column
}

func (r *Rows) cell(e xml.StartElement) (string, error) {
	text, err := r.tokens.text("c")
	if err != nil || text == "" {
		return "", err
	}
	switch attribute(e, "t") {
	case "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(r.book.shared) {
			return "", errors.New("a cell refers to text that the workbook lacks")
		}
		return r.book.shared[i], nil
	case "b":
		return strconv.FormatBool(text != "0"), nil
	case "", "n":
		var s style
		if i, _ := strconv.Atoi(attribute(e, "s")); i >= 0 && i < len(r.book.styles) { // absent means 0
			s = r.book.styles[i]
		}
		return s.format(text, r.book.from1904), nil
	default: // text, an ISO date or an error such as #N/A
		return text, nil
	}
}
