package table

import (
	"slices"
	"strconv"
	"strings"
)

const (
	// maxTitles is how many rows may stand above the header, or below the table.
	maxTitles = 100
	// maxAheadCells keeps the search for the header short in a very wide table.
	maxAheadCells = 100_000
)

// lookAhead reads the rows among which the header must be, and the next.
func (r *Reader) lookAhead() {
	for cells := 0; len(r.ahead) < maxTitles+2 && cells < maxAheadCells; {
		row, err := nextFilled(r.rows)
		if err != nil {
			r.stopped = err
			return
		}
		r.ahead, cells = append(r.ahead, row.clone()), cells+len(row.Cells)
	}
}

// takeHeader takes the header, and the titles above it, from the rows ahead.
func (r *Reader) takeHeader(o Options) error {
	at := 0
	if r.format.loose {
		at = findHeader(r.ahead, o)
	}
	for _, title := range r.ahead[:at] {
		r.doubts.add(title, "skipped a line above the table")
		r.addFurniture(title)
	}
	r.ahead = r.ahead[at:]
	header := r.ahead[0]
	if o.NoHeader && r.format.loose {
		header.Cells = nil
		for _, row := range r.ahead {
			for n := extent(row.Cells); len(header.Cells) < n && !commented(row); {
				header.Cells = append(header.Cells, strconv.Itoa(len(header.Cells)+1))
			}
		}
	} else if r.format.loose {
		r.addFurniture(header)
		r.margin = len(header.Cells)
		for _, row := range r.ahead {
			r.margin = min(r.margin, indent(row.Cells))
		}
		header.Cells, r.ahead = uncommented(header).Cells[r.margin:], r.ahead[1:]
		if hasUnits(r.ahead) {
			r.doubts.add(r.ahead[0], "skipped a row of units")
			r.addFurniture(r.ahead[0])
			r.ahead = r.ahead[1:]
		}
	} else {
		r.ahead = r.ahead[1:]
	}
	r.Header = Header{header.Place, header.Cells[:extent(header.Cells)]}
	if len(r.Header.Names) == 0 {
		return header.Errorf("the file has nothing but comments")
	}
	return nil
}

// findHeader returns the position of the table's first row. That is the first
// row that the caller accepts or, failing that, with two cells; unless a later
// one also reads as a header and shows it up as a title.
func findHeader(rows []Row, o Options) int {
	plain := func(row Row) bool { return !commented(row) && filled(row.Cells) > 1 }
	firstPlain := slices.IndexFunc(rows, plain)
	if firstPlain < 0 {
		return max(0, slices.IndexFunc(rows, func(row Row) bool { return !commented(row) }))
	} else if o.NoHeader {
		return firstPlain
	}
	isHeader := func(row Row) bool { return plain(row) && o.accepts(row.Cells[indent(row.Cells):]) }
	at := slices.IndexFunc(rows, isHeader)
	if at < 0 {
		isHeader = func(row Row) bool { return plain(row) && wordy(row) }
		at = firstPlain
		// NumPy writes a header as a comment, and pandas leaves its index unnamed.
		if at > 0 && !wordy(rows[at]) && (commented(rows[at-1]) || indent(rows[at-1].Cells) == 1) &&
			extent(rows[at-1].Cells) >= extent(rows[at].Cells) {
			return at - 1
		}
		if at+2 < len(rows) && groups(rows[at], rows[at+1]) && !wordy(rows[at+2]) {
			at++
		}
	}
	for i := at + 1; i+1 < len(rows); i++ {
		if outgrows(rows[i], rows[at]) && outgrows(rows[i+1], rows[at]) && isHeader(rows[i]) {
			at = i
		}
	}
	return at
}

// outgrows reports whether a row is too large to be data under a header. A
// header may leave a column or two unnamed.
func outgrows(row, header Row) bool {
	return extent(row.Cells) > extent(header.Cells) || filled(row.Cells) > filled(header.Cells)+2
}

// groups reports whether a row names groups of the columns in the next. One gap
// at the start is only an index that has no name.
func groups(row, next Row) bool {
	return wordy(next) && filled(next.Cells) > filled(row.Cells)+min(indent(row.Cells), 1)
}

func commented(row Row) bool {
	first := row.Cells[0]
	return strings.HasPrefix(first, "#") && (first != "#" || filled(row.Cells) == 1)
}

func uncommented(row Row) Row {
	if commented(row) {
		row = row.clone()
		row.Cells[0] = strings.TrimLeft(row.Cells[0], "# ")
	}
	return row
}

// wordy reports whether a row has no numbers or dates.
func wordy(row Row) bool { return !slices.ContainsFunc(row.Cells, startsAsNumber) }

func startsAsNumber(cell string) bool {
	cell = strings.TrimLeft(cell, "+-.")
	return cell != "" && isDigit(cell[0])
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// indent is the number of blank cells that start a row, or -1 if all are blank.
func indent(cells []string) int {
	return slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
}

func filled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}
