package answer

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/tailback/tailback/internal/query"
)

func writeCSV(w io.Writer, rows iter.Seq[[]string]) error {
	out := bufio.NewWriter(w)
	for row := range rows {
		b := out.AvailableBuffer()
		for _, cell := range row {
			b = append(appendField(b, cell), ',')
		}
		b[len(b)-1] = '\n'
		if _, err := out.Write(b); err != nil {
			return err
		}
	}
	return out.Flush()
}

// appendField spares a negative longitude the apostrophe that guards against formulas.
func appendField(b []byte, text string) []byte {
	if _, isPoint := parsePoint(text); isPoint {
		return append(append(append(b, '"'), text...), '"')
	}
	return query.AppendCSVField(b, text)
}

// writeTable takes the first row for the heading.
func writeTable(w io.Writer, title string, rows iter.Seq[[]string], notes []string) error {
	var lines []string
	for row := range rows {
		for i, cell := range row {
			row[i] = cmp.Or(printable(cell), "-")
		}
		lines = append(lines, strings.Join(row, "\t"))
	}
	lines[0] = strings.ToUpper(lines[0])
	if len(notes) > 0 {
		lines = append(append(lines, ""), notes...)
	}
	out := bufio.NewWriter(w)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, err := fmt.Fprintf(table, "%s\n\n%s\n", title, strings.Join(lines, "\n"))
	return cmp.Or(err, table.Flush(), out.Flush())
}

// printable quotes text that could upset the columns or the terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }) {
		return strconv.Quote(text)
	}
	return text
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func optional(x *float64) string {
	if x == nil {
		return ""
	}
	return number(*x)
}
