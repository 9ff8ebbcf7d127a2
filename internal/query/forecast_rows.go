package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// SegmentForecast is what is expected of one segment. A figure is null if there is none.
type SegmentForecast struct {
	ID       string     `json:"id"`
	Level    road.Level `json:"level"`
	Value    *float64   `json:"value"`
	Low      *float64   `json:"low"`
	High     *float64   `json:"high"`
	LevelNow road.Level `json:"level_now"`
	ValueNow *float64   `json:"value_now"`

	segment road.Segment
	roads   *store.Roads
	jam     *ExpectedJam // nil outside one
}

// segments describes every segment, given the jams expected.
func (s *ForecastScene) segments(h *store.History, jams []ExpectedJam) []SegmentForecast {
	net, f, measure := s.Roads.Network(), s.Forecast, h.Settings().Measure
	all := make([]SegmentForecast, net.NumSegments())
	for i, id := range net.SegmentIDs {
		all[i] = SegmentForecast{
			ID: id, Level: f.Levels[i], Value: knownOrNil(f.Values[i]), Low: knownOrNil(f.Low[i]), High: knownOrNil(f.High[i]),
			LevelNow: s.now.Levels[i], segment: road.Segment(i), roads: s.Roads,
		}
		if s.now.Values != nil && !math.IsNaN(s.now.Values[i]) {
			shown := values.Shown(measure, func(road.Measure) float64 { return s.now.Values[i] }, countPeriod(h), net.Lanes[i])
			all[i].ValueNow = new(math.Round(100*shown) / 100)
		}
	}
	for i, jam := range jams {
		for _, member := range jam.members {
			all[member].jam = &jams[i]
		}
	}
	return all
}

// change is how far the level is expected to move, or -1 if that is not known.
func (f SegmentForecast) change() road.Level {
	if !f.Level.Known() || !f.LevelNow.Known() {
		return -1
	}
	return max(f.Level-f.LevelNow, f.LevelNow-f.Level)
}

// mostChanged returns the n segments whose level changes most, in that order.
func mostChanged(all []SegmentForecast, n int) []SegmentForecast {
	sorted := slices.SortedStableFunc(slices.Values(all), func(a, b SegmentForecast) int { return cmp.Compare(b.change(), a.change()) })
	return sorted[:min(n, len(sorted))]
}

func (a *answer) noteMissingForecasts(all []SegmentForecast) {
	missing := 0
	for _, f := range all {
		if !f.Level.Known() {
			missing++
		}
	}
	if missing > 0 {
		a.addNote("There is none for %d of %s, for lack of readings.", missing, counted(len(all), "segment"))
	}
}

func (a *answer) layOutForecast(found ForecastAnswer, changes string, top int) {
	if a.format == output.Table {
		a.tables = []output.Sheet{a.expectedJamsTable(found, changes)}
		if len(found.Clearing) > 0 {
			a.tables = append(a.tables, a.clearingTable(found.Clearing, cmp.Or(top, shortTable)))
		}
		a.tables = append(a.tables, a.changesTable(mostChanged(found.Segments, cmp.Or(top, shortTable))))
		return
	}
	a.rows.Columns = []string{"issued", "time", "segment", "level", "value", "low", "high", "level_now", "value_now", "jam", "jam_change"}
	if a.format == output.JSON {
		return
	}
	for _, f := range found.Segments {
		jam := cmp.Or(f.jam, new(ExpectedJam))
		a.addRow([]road.Segment{f.segment}, found.Issued, found.Time, f.ID, f.Level, output.Optional(f.Value), output.Optional(f.Low), output.Optional(f.High),
			f.LevelNow, output.Optional(f.ValueNow), output.Optional(jam.Jam), jam.Change)
	}
}

// shortTable is the rows of each table after the first, so that the answer fits a screen.
const shortTable = 10

// maxNamedJams is how many ids fit in a remark without making the table too wide.
const maxNamedJams = 3

const clockLayout = "15:04"

// countChanges sums up the jams that do not stay as they are, as in ": 2 new, 1 easing".
func countChanges(jams []ExpectedJam) (text string) {
	counts := map[string]int{}
	for _, j := range jams {
		counts[j.Change]++
	}
	separator := ":"
	for _, change := range []string{"new", "growing", "easing"} {
		if counts[change] > 0 {
			text, separator = fmt.Sprintf("%s%s %d %s", text, separator, counts[change], change), ","
		}
	}
	return text
}

func (a *answer) expectedJamsTable(found ForecastAnswer, changes string) output.Sheet {
	scale := sizeScaleFor(a.net)
	table := output.Sheet{
		Title: fmt.Sprintf("Forecast for %s, made at %s, %g minutes earlier\n\n%s expected%s", output.Text(found.Time), found.Issued.Format(clockLayout),
			found.Ahead, counted(found.Total, "jam"), changes),
		Columns: []string{"jam", "change", "now " + scale.sizeColumn, "then " + scale.sizeColumn, "level", "head", "remarks"},
	}
	namesakes := map[string]int{}
	for _, j := range found.Jams {
		namesakes[j.Name]++
	}
	for _, j := range found.Jams {
		if namesakes[j.Name] > 1 {
			j.Name += " (" + j.Segment + ")"
		}
		var now any
		if j.Jam != nil {
			now = scale.cell(j.LengthNow, 1000, float64(j.SizeNow))
		}
		table.Add(output.Optional(j.Jam), j.Change, now, scale.cell(j.Length, 1000, float64(j.Size)), j.Level, j.Name, j.remarks())
	}
	return table
}

func (j ExpectedJam) remarks() string {
	switch {
	case j.Start != nil && j.Measured == 0:
		return "unsure: no recent reading there"
	case j.Start != nil:
		return "from about " + j.Start.Format(clockLayout)
	case !j.Level.Known():
		return "no forecast for its segments, so left as it is"
	case len(j.Joined) > maxNamedJams:
		return fmt.Sprintf("joined by %d other jams", len(j.Joined))
	case len(j.Joined) > 0:
		return "joined by " + output.List(mapSlice(j.Joined, decimal), "and")
	case j.Change == "split":
		return "a part that breaks off"
	}
	return ""
}

func (a *answer) clearingTable(all []ClearingJam, limit int) output.Sheet {
	scale := sizeScaleFor(a.net)
	table := output.Sheet{Title: counted(len(all), "jam") + " expected to clear", Columns: []string{"jam", "by", "now " + scale.sizeColumn, "head"}}
	if len(all) > limit {
		table.Title += fmt.Sprintf("; the longest %d", limit)
	}
	for _, c := range all[:min(limit, len(all))] {
		table.Add(c.Jam, c.By.Format(clockLayout), scale.cell(c.Length, 1000, float64(c.Size)), c.Name)
	}
	return table
}

func (a *answer) changesTable(changed []SegmentForecast) output.Sheet {
	unit := values.Unit(a.Measure)
	table := output.Sheet{
		Title: "Segments that change most; low to high should hold 80% of outcomes",
		Columns: []string{"segment", "change", output.Heading("now", unit), output.Heading("then", unit), output.Heading("low", unit),
			output.Heading("high", unit), "level", "place"},
	}
	for _, f := range changed {
		if f.change() > 0 {
			table.Add(f.ID, a.changeInWords(f), output.Optional(f.ValueNow), output.Optional(f.Value), output.Optional(f.Low), output.Optional(f.High),
				f.Level, naming.Of(a.net, f.roads.Graph(), f.segment).Name)
		}
	}
	if len(table.Rows) == 0 {
		table.Title = "No segment is expected to change"
	} else if slices.ContainsFunc(changed[:len(table.Rows)], func(f SegmentForecast) bool { return f.ValueNow == nil }) {
		table.Title += "\nWhere there is no reading now, the change is from the segment's last level"
	}
	return table
}

func (a *answer) changeInWords(f SegmentForecast) string {
	words := [2]string{"better", "worse"}
	if a.Measure == road.Volume {
		words = [2]string{"quieter", "busier"}
	}
	if f.Level > f.LevelNow {
		return words[1]
	}
	return words[0]
}
