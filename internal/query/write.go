package query

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/tailback/tailback/road"
)

// sheet is an answer as rows, from which every format but JSON is written.
type sheet struct {
	title   string // above a table
	columns []string
	rows    []row
}

type row struct {
	cells    []any          // nil where there is no value
	segments []road.Segment // what the row is about
}

func (s *sheet) add(segments []road.Segment, cells ...any) {
	s.rows = append(s.rows, row{cells, segments})
}

// Write writes the answer. If the format does not suit it, nothing is written
// and the error is a *ParameterError.
func (a *Answer) Write(w io.Writer, f Format) error {
	out := bufio.NewWriter(w)
	var err error
	switch f {
	case Table:
		err = a.writeTable(out)
	case CSV:
		err = a.writeCSV(out)
	case GeoJSON:
		err = a.writeGeoJSON(out)
	case DOT:
		err = a.writeDOT(out)
	default:
		err = json.NewEncoder(out).Encode(a.json)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

func cellText(cell any) string {
	switch cell := cell.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(cell, 'f', -1, 64)
	case time.Time:
		return cell.Format(time.RFC3339Nano)
	default:
		return fmt.Sprint(cell)
	}
}

func (a *Answer) writeCSV(w io.Writer) error {
	b := append([]byte(strings.Join(a.sheet.columns, ",")), '\n')
	for _, row := range a.sheet.rows {
		for _, cell := range row.cells {
			b = append(AppendCSVField(b, cellText(cell)), ',')
		}
		b[len(b)-1] = '\n'
	}
	_, err := w.Write(b)
	return err
}

func (a *Answer) writeTable(w io.Writer) error {
	tables := a.tables
	if tables == nil {
		tables = []sheet{a.sheet}
	}
	var paragraphs []string
	for _, s := range tables {
		if s.title != "" {
			paragraphs = append(paragraphs, s.title+"\n")
		}
		if len(s.rows) > 0 {
			paragraphs = append(paragraphs, s.tabbed(a.About.Measure))
		}
	}
	if a.About.Note != "" {
		paragraphs = append(paragraphs, a.About.Note+"\n")
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, strings.Join(paragraphs, "\n")); err != nil {
		return err
	}
	return table.Flush()
}

// tabbed returns the heading and the rows, with tabs between the cells.
func (s *sheet) tabbed(m road.Measure) string {
	heading := strings.ToUpper(strings.Join(s.columns, "\t"))
	if m == road.Volume {
		heading = strings.Replace(heading, "LEVEL", "LOAD", 1)
	}
	b := append([]byte(heading), '\n')
	for _, row := range s.rows {
		for _, cell := range row.cells {
			b = append(append(b, tableText(cell)...), '\t')
		}
		b[len(b)-1] = '\n'
	}
	return string(b)
}

// tableText quotes text that could upset the columns or the terminal.
func tableText(cell any) string {
	switch text := cellText(cell); {
	case cell == true:
		return "yes"
	case cell == false:
		return "no"
	case text == "":
		return "-"
	case strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }):
		return strconv.Quote(text)
	default:
		return text
	}
}
