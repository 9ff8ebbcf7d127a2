package accuracy

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
)

// Report is how wrong the forecasts of a history were.
type Report struct {
	Segments  int          `json:"segments"`
	Ticks     int          `json:"ticks"` // of the whole history
	From      time.Time    `json:"from"`  // the part that was scored
	To        time.Time    `json:"to"`
	Issued    int          `json:"issued"`    // the ticks at which forecasts were issued
	Untrained int          `json:"untrained"` // those of them that had no model
	Measure   road.Measure `json:"measure"`
	Unit      string       `json:"unit"` // of each error
	Rows      []Row        `json:"errors"`
	Notes     []string     `json:"notes"`
}

// Row holds mean absolute errors, all over the same readings. A figure is nil if there is none.
type Row struct {
	Scope    string   `json:"scope"` // all, or congested: when the forecast was issued or at its time
	Ahead    float64  `json:"ahead_minutes"`
	Readings int      `json:"readings"`
	Forecast *float64 `json:"forecast"`
	Last     *float64 `json:"last_reading"`
	Typical  *float64 `json:"typical"` // the last reading stands in where it is not known
	Covered  *float64 `json:"covered"` // the share of the readings from low to high

	WithTypical int `json:"with_typical"` // the readings whose typical was known
	Unscored    int `json:"unscored"`     // further readings, that had no forecast
}

// outcome is a reading and what was expected of it. NaN stands for none.
type outcome struct{ reading, forecast, low, high, last, typical float64 }

type tally struct {
	readings, covered, withTypical, unscored int
	forecast, last, typical                  float64 // sums of errors
}

func (t *tally) add(o outcome) {
	if math.IsNaN(o.forecast) || math.IsNaN(o.last) {
		t.unscored++
		return
	}
	t.readings++
	if reading := math.Round(100*o.reading) / 100; o.low <= reading && reading <= o.high { // a range has two decimals
		t.covered++
	}
	if math.IsNaN(o.typical) {
		o.typical = o.last
	} else {
		t.withTypical++
	}
	t.forecast += math.Abs(o.forecast - o.reading)
	t.last += math.Abs(o.last - o.reading)
	t.typical += math.Abs(o.typical - o.reading)
}

func (t *tally) row(scope string, ahead time.Duration) Row {
	r := Row{Scope: scope, Ahead: ahead.Minutes(), Readings: t.readings, WithTypical: t.withTypical, Unscored: t.unscored}
	mean := func(sum float64) *float64 { return new(math.Round(1000*sum/float64(t.readings)) / 1000) }
	if t.readings > 0 {
		r.Forecast, r.Last, r.Covered = mean(t.forecast), mean(t.last), mean(float64(t.covered))
	}
	if t.withTypical > 0 {
		r.Typical = mean(t.typical)
	}
	return r
}

func (r Report) notes() []string {
	notes := []string{}
	if r.Untrained > 0 {
		notes = append(notes, fmt.Sprintf("At %d of the %d ticks there was too little history to train a model, so the forecast was the last reading.", r.Untrained, r.Issued))
	}
	var readings, withTypical, unscored int
	for _, row := range r.Rows {
		if row.Scope == "all" {
			readings, withTypical, unscored = readings+row.Readings, withTypical+row.WithTypical, unscored+row.Unscored
		}
	}
	share := func(part, whole int) float64 { return math.Ceil(1000*float64(part)/float64(whole)) / 10 }
	if withTypical == 0 {
		notes = append(notes, "There is too little history for the typical, which takes three like days.")
	} else if withTypical < readings {
		notes = append(notes, fmt.Sprintf("The typical takes three like days. For the %g%% of the readings that had fewer, the last reading stands in.", share(readings-withTypical, readings)))
	}
	if unscored > 0 {
		notes = append(notes, fmt.Sprintf("%g%% of the readings had no forecast, for lack of earlier readings, and are left out.", share(unscored, readings+unscored)))
	}
	return notes
}

// Write writes the report as a table, CSV or else JSON. CSV has only the rows.
func (r Report) Write(w io.Writer, format output.Format) error {
	switch format {
	case output.Table:
		return output.WriteTables(w, r.table(), output.Sheet{Title: strings.Join(r.Notes, "\n")})
	case output.CSV:
		var sheet output.Sheet
		for _, row := range r.Rows {
			sheet.Add(row.Scope, row.Ahead, row.Readings, output.Optional(row.Forecast), output.Optional(row.Last), output.Optional(row.Typical),
				output.Optional(row.Covered), row.WithTypical, row.Unscored)
		}
		columns := []string{"scope", "ahead_minutes", "readings", "forecast", "last_reading", "typical", "covered", "with_typical", "unscored"}
		return output.WriteCSV(w, columns, slices.Values(sheet.Rows))
	default:
		return json.NewEncoder(w).Encode(r)
	}
}

func (r Report) table() output.Sheet {
	table := output.Sheet{
		Title: fmt.Sprintf("Mean absolute error of %s; lower is better. The range should cover 80%%.\n"+
			"%d segments; forecasts issued at %d of %d ticks, from %s, each from earlier readings only",
			output.Heading(string(r.Measure), r.Unit), r.Segments, r.Issued, r.Ticks, output.Text(r.From)),
		Columns: []string{"scope", "ahead", "readings", "forecast", "last reading", "typical", "covered"},
	}
	decimal := func(x *float64) any {
		if x == nil {
			return nil
		}
		return output.Decimal(*x)
	}
	for _, row := range r.Rows {
		var covered any
		if row.Covered != nil {
			covered = fmt.Sprintf("%.0f%%", 100**row.Covered)
		}
		table.Add(row.Scope, fmt.Sprintf("%gm", row.Ahead), row.Readings, decimal(row.Forecast), decimal(row.Last), decimal(row.Typical), covered)
	}
	return table
}
