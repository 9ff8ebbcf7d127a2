package layout

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/input/table"
)

// checkHeader opens the table again, with no header, if its first row is data.
func (s *logTable) checkHeader() error {
	if s.options.noHeader || s.options.columns["segment"] == byHeader || len(s.first) == 0 || !s.table.MayLackHeader() {
		return nil
	}
	data, sure := s.headerIsData()
	if !data {
		return nil
	} else if !sure {
		return &Refusal{s.header.Errorf("the first row, %s, could be ids or readings; pass --columns segment=%s if it has the ids, "+
			"or --columns segment=%s if there is no header", table.QuoteSome(s.header.Names), byHeader, byPosition), nil}
	}
	s.description.warnf("it has no header: its first row, %s, is like the others and is read as data", table.QuoteSome(s.header.Names))
	s.options.noHeader = true
	withHeader := s.table
	if err := s.openRoles(); err != nil {
		return err
	}
	withHeader.Close()
	return nil
}

// headerIsData reports whether the header is like the rows under it, and whether it is
// unlike ids as well.
func (s *logTable) headerIsData() (data, sure bool) {
	names := s.header.Names[:min(len(s.header.Names), maxCandidates)]
	var numbers []float64
	for at, name := range names {
		if s.isDated(name) && s.first.mostly(at, s.isDated) {
			return true, true
		} else if x := roughNumber(name); !math.IsNaN(x) {
			numbers = append(numbers, x)
		}
	}
	if len(numbers) < len(sample{{Cells: names}}.filled()) || len(numbers) == 0 || s.first.mostly(0, s.isWrittenDate) || inOrder(numbers) {
		return false, false
	}
	least, most, fractions := math.Inf(1), math.Inf(-1), false
	var fromHeader, between float64 // how far the header is from the first row, and each row from the next
	for at, name := range names {
		before := roughNumber(name)
		for i, cell := range s.first.cells(at) {
			x := roughNumber(cell)
			if math.IsNaN(x) {
				continue
			}
			least, most, fractions = min(least, x), max(most, x), fractions || x != math.Trunc(x)
			if step := math.Abs(x - before); i == 0 && step > 0 {
				fromHeader += step
			} else if step > 0 {
				between += step / float64(len(s.first)-1)
			}
			before = x
		}
	}
	slack := max(most-least, most/2) / 2
	if slices.Min(numbers) < least-slack || slices.Max(numbers) > most+slack {
		return false, false
	}
	repeated := len(slices.Compact(slices.Sorted(slices.Values(numbers)))) < len(numbers)
	if repeated || slices.ContainsFunc(numbers, func(x float64) bool { return x != math.Trunc(x) }) {
		return true, true
	}
	// Different whole numbers are ids, unless they are about as near to the first row as rows are to each other.
	return !fractions && fromHeader <= 2*between, false
}

// filled returns the cells of the first row that hold something.
func (rows sample) filled() (cells []string) {
	for at := range rows[0].Cells {
		cells = append(cells, rows[:1].cells(at)...)
	}
	return cells
}

// inOrder reports whether numbers count up by one, or are too many to rise or fall all
// the way by chance (one in 60 at five), as ids and mileposts do.
func inOrder(numbers []float64) bool {
	rising, falling, counting := true, true, true
	for i := 1; i < len(numbers); i++ {
		step := numbers[i] - numbers[i-1]
		rising, falling, counting = rising && step > 0, falling && step < 0, counting && step == 1
	}
	return counting && (len(numbers) > 1 || numbers[0] <= 1) || len(numbers) >= 5 && (rising || falling)
}
