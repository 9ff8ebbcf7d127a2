package output

import (
	"bufio"
	"cmp"
	"io"
	"strings"
	"text/tabwriter"
)

// Sheet is rows of cells under named columns. A cell is any value that [Text] can write.
type Sheet struct {
	Title   string // written above a table; CSV leaves it out
	Columns []string
	Rows    [][]any
}

// Add appends a row.
func (s *Sheet) Add(cells ...any) { s.Rows = append(s.Rows, cells) }

// WriteTables writes sheets for people to read, with aligned columns and a blank
// line after each title and table. A sheet with only a title is a paragraph of text.
func WriteTables(w io.Writer, sheets ...Sheet) error {
	var paragraphs []string
	for _, s := range sheets {
		if s.Title != "" {
			paragraphs = append(paragraphs, s.Title+"\n")
		}
		if len(s.Columns) > 0 {
			paragraphs = append(paragraphs, s.tabSeparated())
		}
	}
	out := bufio.NewWriter(w)
	aligned := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, err := io.WriteString(aligned, strings.Join(paragraphs, "\n"))
	return cmp.Or(err, aligned.Flush(), out.Flush())
}

// tabSeparated returns the heading and the rows, with tabs between the cells.
func (s *Sheet) tabSeparated() string {
	b := []byte(strings.ToUpper(strings.Join(s.Columns, "\t")) + "\n")
	for _, row := range s.Rows {
		for _, cell := range row {
			b = append(append(b, tableText(cell)...), '\t')
		}
		b[len(b)-1] = '\n'
	}
	return string(b)
}

func tableText(cell any) string {
	switch cell {
	case true:
		return "yes"
	case false:
		return "no"
	}
	return cmp.Or(Printable(Text(cell)), "-")
}
