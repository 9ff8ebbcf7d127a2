// Package answer turns the places and ids that a user gives into calls of a
// route.View, and writes the results. It knows nothing of flags or of HTTP.
package answer

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// About is the first fields of every answer.
type About struct {
	Time        *time.Time      `json:"time"` // of the tick; null at free flow
	Forecast    *route.Forecast `json:"forecast,omitempty"`
	Method      route.Method    `json:"method"`
	Approximate bool            `json:"approximate"`
	Notes       []string        `json:"notes,omitempty"`

	measure road.Measure
}

func about(v *route.View, places []Place) About {
	a := About{Forecast: v.Conditions().Forecast, Method: v.Method(), Approximate: v.Method().Approximate(), Notes: v.Notes(), measure: v.Conditions().Measure}
	if t := v.Conditions().Time; !t.IsZero() {
		a.Time = &t
	}
	for _, p := range places {
		if p.Distance > farFromRoad {
			a.Notes = append(a.Notes, fmt.Sprintf("%s was moved %.0f m to a usable road.", p.Given, p.Distance))
		}
	}
	return a
}

// Sentences says in words what CSV has no room for: the tick, and the notes.
func (a About) Sentences() []string {
	if a.Time == nil || a.Forecast != nil {
		return a.Notes
	}
	return append([]string{"Times are those of the tick at " + output.Time(*a.Time) + "."}, a.Notes...)
}

func (a About) when() string {
	if a.Time == nil {
		return "at free flow"
	}
	if a.Forecast != nil {
		return "as forecast for " + output.Time(a.Forecast.Time)
	}
	return "at " + output.Time(*a.Time)
}

// Conditions returns the traffic of a tick that was tracked with these settings.
func Conditions(s tracker.Settings, zone *time.Location, tick tracker.Tick) route.Conditions {
	return route.Conditions{Time: tick.Time.In(zone), Measure: s.Measure, Threshold: s.Threshold, Levels: tick.Levels, Jams: tick.Jams.Alive}
}

// Avoid returns the segments with these ids.
func Avoid(net *road.Network, ids []string) ([]road.Segment, error) {
	segments := make([]road.Segment, len(ids))
	for i, id := range ids {
		var ok bool
		segments[i], ok = net.Segment(id)
		if !ok {
			return nil, param.Errorf("avoid", "the network has no segment %q; give one id at a time", id)
		}
	}
	return segments, nil
}

// write writes an answer that has these rows as a table or CSV, or writes value as
// JSON. CSV has no room for the title and the notes.
func (a About) write(w io.Writer, f output.Format, units output.Units, value any, title string, columns []string, rows iter.Seq[[]any]) error {
	switch f {
	case output.Table:
		table := output.Sheet{Title: title, Columns: columns, Rows: slices.Collect(rows)}
		return output.WriteTables(w, table.In(units, a.measure), output.Sheet{Title: units.Sentence(strings.Join(a.Notes, "\n"))})
	case output.CSV:
		return output.WriteCSV(w, columns, rows)
	default:
		return json.NewEncoder(w).Encode(value)
	}
}

// textCell keeps CSV from treating a point with a negative longitude as a formula.
func textCell(text string) any {
	if _, isPoint := parsePoint(text); isPoint {
		return output.Verbatim(text)
	}
	return text
}

func rounded(x float64, decimals int) float64 {
	return math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals)
}

// Table is the answer about every pair of some starts and some ends.
type Table struct {
	About
	From    []Place      `json:"from"`
	To      []Place      `json:"to"`
	Seconds [][]*float64 `json:"seconds"` // a row for each start; null where there is no route
}

// FindTable returns the time from each start to each end.
func FindTable(v *route.View, from, to []Place) (*Table, error) {
	found, err := v.Table(foundPlaces(from), foundPlaces(to), false)
	if err != nil {
		return nil, err
	}
	t := &Table{About: about(v, slices.Concat(from, to)), From: from, To: to}
	for _, seconds := range found.Seconds {
		row := make([]*float64, len(seconds))
		for j := range seconds {
			if !math.IsNaN(seconds[j]) {
				row[j] = &seconds[j]
			}
		}
		t.Seconds = append(t.Seconds, row)
	}
	return t, nil
}

func foundPlaces(places []Place) []route.Place {
	found := make([]route.Place, len(places))
	for i, p := range places {
		found[i] = p.found
	}
	return found
}

// Write writes the times as a table, CSV or else JSON. CSV has no room for About.
func (t *Table) Write(w io.Writer, f output.Format, units output.Units) error {
	return t.write(w, f, units, t, "Travel times "+t.when(), []string{"from", "to", "seconds"}, t.rows)
}

func (t *Table) rows(yield func([]any) bool) {
	for i, from := range t.From {
		for j, to := range t.To {
			if !yield([]any{textCell(from.Given), textCell(to.Given), output.Optional(t.Seconds[i][j])}) {
				return
			}
		}
	}
}
