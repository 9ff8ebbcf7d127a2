package table

import (
	"regexp"
	"slices"
	"strings"
)

var (
	footerWords = []string{"total", "totals", "grand total", "sum", "average", "mean", "```"}
	unitCell    = regexp.MustCompile(`(?i)^(|-|%|\[.*\]|\(.*\)|(k?m|mi|ft|veh\w*|pcu)(/\w+)*|[km]ph|s|sec|min|h|deg|units?)$`)
)

// skipRepeatsOf makes the Reader skip later copies of a header or title. A row of
// numbers is not remembered, as a row of data could equal it.
func (r *Reader) skipRepeatsOf(row Row) {
	if slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && !startsAsNumber(cell) }) {
		r.repeatedHeaders = append(r.repeatedHeaders, Row{row.Place, row.Cells[:usedWidth(row.Cells)]})
	}
}

func (r *Reader) isRepeatedHeader(row Row) bool {
	for _, f := range r.repeatedHeaders {
		if len(row.Cells) >= len(f.Cells) && strings.EqualFold(row.Cells[0], f.Cells[0]) &&
			slices.EqualFunc(row.Cells[:len(f.Cells)], f.Cells, strings.EqualFold) && blank(row.Cells[len(f.Cells):]) {
			return true
		}
	}
	return false
}

// isComment tells a comment from a row whose id starts with #.
func (r *Reader) isComment(row Row) bool {
	return strings.HasPrefix(row.Cells[0], "#") &&
		(strings.HasPrefix(row.Cells[0], "# ") || len(r.Header.Names) > 1 && blank(row.Cells[1:]))
}

// mayBeFooter reports whether a row is a total, or a few words on their own.
func mayBeFooter(row Row) bool {
	at := leadingBlanks(row.Cells)
	first := row.Cells[at]
	if isDigit(first[0]) {
		return false
	}
	label := strings.TrimSuffix(first, ":")
	return blank(row.Cells[at+1:]) && strings.Contains(first, " ") ||
		slices.ContainsFunc(footerWords, func(word string) bool { return len(word) == len(label) && strings.EqualFold(word, label) })
}

func (r *Reader) skipFooter(rows []Row) {
	for _, row := range rows {
		r.warnings.add(row, "skipped a line below the table")
	}
}

// hasUnits reports whether the rows under a header start with a row of units.
func hasUnits(rows []Row) bool {
	return len(rows) > 1 && !allText(rows[1]) &&
		!slices.ContainsFunc(rows[0].Cells, func(cell string) bool { return !unitCell.MatchString(cell) })
}
