package table

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"
)

// maxListedColumns is more than the widest agency's long table that we have seen. Only a
// table with a column for each road has more, and its first columns show what it is like.
const maxListedColumns = 200

// Samples returns the first rows of data, fitted to the header, without reading on: about
// a hundred, or fewer in a very wide table. They are the same before and after Each.
func (r *Reader) Samples() []Row {
	var rows []Row
	for _, row := range r.first {
		if r.isRepeatedHeader(row) || r.format.mayHaveTitles && (r.isComment(row) || len(r.Header.Names) > 1 && mayBeFooter(row)) {
			continue
		}
		cells := make([]string, len(r.Header.Names))
		copy(cells, row.Cells[min(r.leftMargin, len(row.Cells)):])
		rows = append(rows, Row{row.Place, cells})
	}
	return rows
}

// ListColumns lists the columns for a message, each on a new, indented line with its
// position, its name and a sample value. The text starts with a line break and does not
// end with one. roles may give a note for a column, by its position from 0.
func (r *Reader) ListColumns(roles map[int]string) string {
	var text strings.Builder
	out, samples := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0), r.Samples()
	for at, name := range r.Header.Names[:min(len(r.Header.Names), maxListedColumns)] {
		sample := ""
		for i := 0; i < len(samples) && sample == ""; i++ {
			sample = samples[i].Cells[at]
		}
		_, _ = fmt.Fprintf(out, "\n  %d\t%s\t%s\t%s", at+1, Quote(name), Quote(sample), roles[at]) // a Builder cannot fail
	}
	_ = out.Flush()
	lines := strings.Split(text.String(), "\n")
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	if more := len(r.Header.Names) - maxListedColumns; more > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more columns", more))
	}
	return strings.Join(lines, "\n")
}

// FlagName returns how to name a column in a flag such as --columns: by its name, or by
// its position from 1 if the name is blank, repeated, or has a mark that the flag would split at.
func (h Header) FlagName(column int) string {
	name := h.Names[column]
	if _, err := h.Find(name); err != nil || name == "" || strings.ContainsAny(name, ",+\"'\r\n") {
		return strconv.Itoa(column + 1)
	}
	return name
}
