package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
)

// none stands in a table for a figure that the data cannot give.
const none = "–"

// number writes a figure with commas between its thousands, and with decimals only if it is small.
func number(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return none
	case x != math.Round(x) && size < 0.995:
		return strconv.FormatFloat(x, 'f', 2, 64)
	case x != math.Round(x) && size < 99.95:
		return strconv.FormatFloat(x, 'f', 1, 64)
	}
	return withDecimals(x, 0)
}

func withDecimals(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	for i := strings.IndexByte(text+".", '.') - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// percent writes a share from 0 to 1. It never rounds a part to nothing, or to the whole.
func percent(share float64) string {
	switch {
	case math.IsNaN(share):
		return none
	case share > 0 && share < 0.001:
		return "<0.1%"
	case share > 0.999 && share < 1:
		return ">99.9%"
	case share > 0 && share < 0.0995, share > 0.99 && share < 1:
		return fmt.Sprintf("%.1f%%", share*100)
	}
	return fmt.Sprintf("%.0f%%", share*100)
}

// valueOf returns NaN for nil.
func valueOf(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}

// counted writes a number of things, as in "1 day" and "2 days".
func counted(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return number(float64(n)) + " " + thing
}

// duration writes a time as "45 min" or "2 h 05 min".
func duration(d time.Duration) string {
	switch minutes := int(d.Round(time.Minute).Minutes()); {
	case d > 0 && d < 10*time.Minute && d%time.Minute != 0:
		return number(d.Seconds()) + " s"
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	case minutes%60 == 0 || minutes >= 48*60:
		return number(math.Round(d.Hours())) + " h"
	default:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}

func minutes(n float64) string { return duration(time.Duration(n * float64(time.Minute))) }

const (
	dateLayout = "Mon 2 Jan 2006"
	timeLayout = "Mon 2 Jan 2006, 15:04"
)

// amount writes a metric amount with its unit, in the report's units.
func (f *findings) amount(x float64, unit string) string {
	x, unit = f.units.Convert(x, unit)
	return strings.TrimSpace(number(x) + " " + unit)
}

// fixed writes a metric amount for a column: in the report's units, without the unit, and with so many decimals.
func (f *findings) fixed(x float64, unit string, decimals int) string {
	if math.IsNaN(x) {
		return none
	}
	x, _ = f.units.Convert(x, unit)
	return withDecimals(x, decimals)
}

// unit returns the counterpart of a metric unit in the report's units.
func (f *findings) unit(metric string) string {
	_, unit := f.units.Convert(0, metric)
	return unit
}

// maxName is the length in characters at which a name is cut, so that one cannot fill the page. It
// is about twice that of a long road with its cross street.
const maxName = 120

// shorten makes users' text fit for print, in at most so many characters.
func shorten(text string, limit int) string {
	if runes := []rune(output.Printable(text)); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return output.Printable(text)
}

// table is rows of text. The first Left columns are words, and the others are figures.
type table struct {
	Caption string
	Left    int
	Columns []string
	Rows    [][]string
	Total   bool // the last row is of all the others, and more
	Note    string
}

func (t *table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// withoutEmptyColumns drops each column that has no figure in any row.
func (t table) withoutEmptyColumns() table {
	kept := table{Caption: t.Caption, Total: t.Total, Note: t.Note, Rows: make([][]string, len(t.Rows))}
	for i, heading := range t.Columns {
		empty := true
		for _, row := range t.Rows {
			empty = empty && (row[i] == none || row[i] == "")
		}
		if empty {
			continue
		}
		if i < t.Left {
			kept.Left++
		}
		kept.Columns = append(kept.Columns, heading)
		for r, row := range t.Rows {
			kept.Rows[r] = append(kept.Rows[r], row[i])
		}
	}
	return kept
}
