package table

import "strings"

// evidenceRows is how many rows are always searched for the decimal mark.
const evidenceRows = 1000

// evidence is what a file's cells show of its decimal mark.
type evidence struct {
	point, comma string // cells that can only have that decimal mark
	// A column that has both 987 and 1.234, but never 1.23, looks like counts.
	whole, either map[int]bool
}

// gather reads the file afresh. If thorough, it goes on until it has proof.
func (r *Reader) gather(thorough bool) evidence {
	e := evidence{whole: map[int]bool{}, either: map[int]bool{}}
	rows, err := r.format.open()
	if err != nil {
		return e // with no evidence there is a doubt, and reading will meet the fault itself
	}
	defer rows.close()
	for n, cells := 0, 0; ; n++ {
		early := n < evidenceRows && cells < maxAheadCells
		if !early && (!thorough || e.point != "" || e.comma != "") {
			return e
		}
		row, err := rows.next()
		if err != nil {
			return e
		} else if r.format.loose && row.Line <= r.Header.Line {
			continue
		}
		for column, cell := range row.Cells {
			if strings.IndexByte(cell, '.') >= 0 || strings.IndexByte(cell, ',') >= 0 {
				e.weigh(column, cell)
			} else if len(cell) <= 3 && cell != "" && cell != "0" && leadingDigits(cell) == len(cell) {
				e.whole[column] = true
			}
		}
		cells += len(row.Cells)
	}
}

func (e *evidence) weigh(column int, cell string) {
	_, isPoint := withMark(cell, '.')
	switch _, isComma := withMark(cell, ','); {
	case isPoint && isComma:
		e.either[column] = true
	case isPoint:
		e.point = cell
	case isComma:
		e.comma = cell
	}
}

// counts reports whether the marks seem to set off thousands.
func (e *evidence) counts() bool {
	for column := range e.either {
		if e.whole[column] && e.point == "" && e.comma == "" {
			return true
		}
	}
	return false
}
