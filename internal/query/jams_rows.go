package query

import (
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/output"
)

// addJamRows adds a row with every field for each jam, for CSV and GeoJSON.
func (a *answer) addJamRows(r JamsAnswer) {
	whenColumns, when := r.cells()
	a.rows.Columns = append(whenColumns, "rank", "jam", "start", "end", "ending", "origin", "origin_segment", "head", "head_segment",
		"level", "length_m", "size", "trend", "peak_time", "peak_length_m", "peak_size", "impact_km_min", "segment_minutes",
		"pattern", "parents", "children", "merged_into", "incidents")
	for i, j := range r.Jams {
		a.addRow(j.members, append(slices.Clip(when), i+1, j.ID, j.Start, output.Optional(j.End), output.Optional(j.Ending),
			j.Origin.String(), j.Origin.Segment, j.Head.String(), j.Head.Segment,
			j.Level, output.Optional(j.Length), j.Size, j.Trend, j.PeakTime, output.Optional(j.PeakLength), j.PeakSize, output.Optional(j.Impact), j.SegmentMinutes,
			j.Pattern, spaced(j.Parents), spaced(j.Children), output.Optional(j.MergedInto), spaced(j.Incidents))...)
	}
}

func (a *answer) layOutJamsAt(r JamsAnswer, scale sizeScale) {
	a.addJamRows(r)
	table := output.Sheet{
		Title:   fmt.Sprintf("%s at %s", counted(r.Total, "jam"), output.Text(r.Time)),
		Columns: []string{"jam", "for", scale.sizeColumn, "level", "trend", "pattern", "head", "began"},
	}
	for _, j := range r.Jams {
		table.Add(j.ID, durationText(r.Time.Sub(j.Start)), scale.cell(j.Length, 1000, float64(j.Size)), j.Level, j.Trend,
			patternText(j.Pattern, j.Incidents), j.Head.String(), j.Origin.String())
	}
	a.tables = []output.Sheet{table}
}

func (a *answer) layOutJamsIn(p JamsAnswer, scale sizeScale) {
	a.addJamRows(p)
	jams := output.Sheet{
		Title:   fmt.Sprintf("%s %s", counted(p.Total, "jam"), p.String()),
		Columns: []string{"jam", "start", "lasted", "ending", "peak " + scale.sizeColumn, scale.impactColumn, "pattern", "began"},
	}
	for _, j := range p.Jams {
		lasted := durationText(p.To.Sub(j.Start)) + "+"
		if j.End != nil {
			lasted = durationText(j.End.Sub(j.Start))
		}
		jams.Add(j.ID, j.Start, lasted, output.Optional(j.Ending), scale.cell(j.Length, 1000, float64(j.Size)),
			scale.cell(j.Impact, 1, j.SegmentMinutes), patternText(j.Pattern, j.Incidents), j.Origin.String())
	}
	a.tables = []output.Sheet{jams}
	if len(p.Recurring) == 0 {
		return
	}
	places := output.Sheet{Title: "Where jams recur", Columns: []string{"days", "jams", scale.impactColumn, "segment", "place"}}
	for _, r := range p.Recurring {
		places.Add(r.Days, r.Jams, scale.cell(r.Impact, 1, r.SegmentMinutes), r.Segment, r.String())
	}
	a.tables = append(a.tables, places)
}

// cell returns length/unit if sizes go by length, and otherwise count.
func (s sizeScale) cell(length *float64, unit, count float64) any {
	switch {
	case !s.byLength:
		return count
	case length == nil:
		return nil
	default:
		return output.Decimal(*length / unit)
	}
}

// counted writes a number with its noun, as in "No jams" or "1 jam".
func counted(n int, noun string) string {
	switch n {
	case 0:
		return "No " + noun + "s"
	case 1:
		return "1 " + noun
	default:
		return fmt.Sprintf("%d %ss", n, noun)
	}
}

// durationText writes a duration in its two largest units at most.
func durationText(d time.Duration) string {
	minutes := int(d.Minutes())
	if minutes == 0 && d > 0 {
		return fmt.Sprintf("%ds", int(d.Seconds()))
	}
	if minutes < 60 {
		return fmt.Sprintf("%dm", minutes)
	}
	return fmt.Sprintf("%dh%02dm", minutes/60, minutes%60)
}
