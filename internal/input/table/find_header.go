package table

import (
	"slices"
	"strconv"
	"strings"
)

const (
	// maxTitles is how many rows may stand above the header, or below the table. It is far
	// more than reports have, and only bounds the rows held in memory.
	maxTitles = 100
	// maxAheadCells keeps the search for the header short in a very wide table.
	maxAheadCells = 100_000
)

// lookAhead reads enough rows to hold any titles, the header and one row of data.
func (r *Reader) lookAhead() {
	for cells := 0; len(r.ahead) < maxTitles+2 && cells < maxAheadCells; {
		row, err := nextNonBlank(r.rows)
		if err != nil {
			r.aheadErr = err
			return
		}
		r.ahead, cells = append(r.ahead, row.clone()), cells+len(row.Cells)
	}
}

// takeHeader takes the header, and the titles above it, from the rows ahead.
func (r *Reader) takeHeader(o Options) error {
	at := 0
	if r.format.mayHaveTitles {
		at = findHeader(r.ahead, o)
	}
	for _, title := range r.ahead[:at] {
		r.warnings.add(title, "skipped a line above the table")
		r.skipRepeatsOf(title)
	}
	r.ahead = r.ahead[at:]
	header := r.ahead[0]
	if o.NoHeader && r.format.mayHaveTitles {
		header.Cells = nil
		for _, row := range r.ahead {
			for n := usedWidth(row.Cells); len(header.Cells) < n && !commented(row); {
				header.Cells = append(header.Cells, strconv.Itoa(len(header.Cells)+1))
			}
		}
	} else if r.format.mayHaveTitles {
		r.skipRepeatsOf(header)
		r.leftMargin = len(header.Cells)
		for _, row := range r.ahead {
			r.leftMargin = min(r.leftMargin, leadingBlanks(row.Cells))
		}
		header.Cells, r.ahead = uncommented(header).Cells[r.leftMargin:], r.ahead[1:]
		if hasUnits(r.ahead) {
			r.warnings.add(r.ahead[0], "skipped a row of units")
			r.skipRepeatsOf(r.ahead[0])
			r.ahead = r.ahead[1:]
		}
	} else {
		r.ahead = r.ahead[1:]
	}
	r.Header = Header{header.Place, header.Cells[:usedWidth(header.Cells)]}
	if len(r.Header.Names) == 0 {
		return header.Errorf("the file has nothing but comments")
	}
	return nil
}

// findHeader returns the index of the table's first row. That is the first row that
// the caller accepts as a header or, if there is none, the first with two cells. But
// if a later, wider row also looks like a header, the earlier one was a title.
func findHeader(rows []Row, o Options) int {
	plain := func(row Row) bool { return !commented(row) && countFilled(row.Cells) > 1 }
	firstPlain := slices.IndexFunc(rows, plain)
	if firstPlain < 0 {
		return max(0, slices.IndexFunc(rows, func(row Row) bool { return !commented(row) }))
	} else if o.NoHeader {
		return firstPlain
	}
	isHeader := func(row Row) bool { return plain(row) && o.accepts(row.Cells[leadingBlanks(row.Cells):]) }
	at := slices.IndexFunc(rows, isHeader)
	if at < 0 {
		isHeader = func(row Row) bool { return plain(row) && allText(row) }
		at = firstPlain
		// NumPy writes a header as a comment, and pandas leaves its index unnamed.
		if at > 0 && !allText(rows[at]) && (commented(rows[at-1]) || leadingBlanks(rows[at-1].Cells) == 1) &&
			usedWidth(rows[at-1].Cells) >= usedWidth(rows[at].Cells) {
			return at - 1
		}
		if at+2 < len(rows) && isGroupRow(rows[at], rows[at+1]) && !allText(rows[at+2]) {
			at++
		}
	}
	for i := at + 1; i+1 < len(rows); i++ {
		if isWiderThan(rows[i], rows[at]) && isWiderThan(rows[i+1], rows[at]) && isHeader(rows[i]) {
			at = i
		}
	}
	return at
}

// isWiderThan reports whether a row has too many cells to be data under a header. A
// header may leave a column or two unnamed.
func isWiderThan(row, header Row) bool {
	return usedWidth(row.Cells) > usedWidth(header.Cells) || countFilled(row.Cells) > countFilled(header.Cells)+2
}

// isGroupRow reports whether a row names groups of the columns of the next row. One
// blank cell at the start does not count: it is the unnamed column of row numbers.
func isGroupRow(row, next Row) bool {
	return allText(next) && countFilled(next.Cells) > countFilled(row.Cells)+min(leadingBlanks(row.Cells), 1)
}

func commented(row Row) bool {
	first := row.Cells[0]
	return strings.HasPrefix(first, "#") && (first != "#" || countFilled(row.Cells) == 1)
}

func uncommented(row Row) Row {
	if commented(row) {
		row = row.clone()
		row.Cells[0] = strings.TrimLeft(row.Cells[0], "# ")
	}
	return row
}

// allText reports whether a row has no numbers or dates.
func allText(row Row) bool { return !slices.ContainsFunc(row.Cells, startsAsNumber) }

func startsAsNumber(cell string) bool {
	cell = strings.TrimLeft(cell, "+-.")
	return cell != "" && isDigit(cell[0])
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// leadingBlanks is the number of blank cells that start a row, or -1 if all are blank.
func leadingBlanks(cells []string) int {
	return slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
}

func countFilled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// MayLackHeader reports whether the format leaves it open that the first row is data.
// Options.NoHeader then reads it so.
func (r *Reader) MayLackHeader() bool { return r.format.mayHaveTitles }
