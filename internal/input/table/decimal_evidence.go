package table

import "strings"

// evidenceRows is how many rows are always searched for the decimal mark. It is a
// judgement: more would slow the opening of every file, and fewer would more often
// miss a decimal comma in a comma-separated one, where the search stops here.
const evidenceRows = 1000

// markEvidence is what a file's cells show of its decimal mark.
type markEvidence struct {
	point, comma string // cells that can only have that decimal mark
	// The columns that have a whole number such as 987, and those that have a cell such as
	// 1.234. A column with both, in a file with no 1.23, probably holds counts.
	whole, ambiguous map[int]bool
}

// findEvidence reads the file from its start, in a separate pass. If thorough, it
// reads beyond evidenceRows until some cell shows the mark.
func (r *Reader) findEvidence(thorough bool) markEvidence {
	e := markEvidence{whole: map[int]bool{}, ambiguous: map[int]bool{}}
	rows, err := r.format.open()
	if err != nil {
		return e // the main pass will meet this error and report it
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
		} else if r.format.mayHaveTitles && row.Line <= r.Header.Line {
			continue
		}
		for column, cell := range row.Cells {
			if strings.IndexByte(cell, '.') >= 0 || strings.IndexByte(cell, ',') >= 0 {
				e.addCell(column, cell)
			} else if len(cell) <= 3 && cell != "" && cell != "0" && leadingDigits(cell) == len(cell) {
				e.whole[column] = true
			}
		}
		cells += len(row.Cells)
	}
}

func (e *markEvidence) addCell(column int, cell string) {
	_, isPoint := parseWithMark(cell, '.')
	switch _, isComma := parseWithMark(cell, ','); {
	case isPoint && isComma:
		e.ambiguous[column] = true
	case isPoint:
		e.point = cell
	case isComma:
		e.comma = cell
	}
}

// looksLikeCounts reports whether the marks seem to separate thousands.
func (e *markEvidence) looksLikeCounts() bool {
	for column := range e.ambiguous {
		if e.whole[column] && e.point == "" && e.comma == "" {
			return true
		}
	}
	return false
}
