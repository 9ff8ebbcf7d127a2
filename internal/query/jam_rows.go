package query

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

// jamRows lays jams out with every field, for CSV and GeoJSON. The tick or the
// period is in each row, so that answers can be put together.
func jamRows(jams []Jam, whenColumns []string, when ...any) sheet {
	s := sheet{columns: append(slices.Clip(whenColumns), "rank", "jam", "start", "end", "ending", "origin", "origin_segment", "head", "head_segment",
		"level", "length_m", "size", "trend", "peak_time", "peak_length_m", "peak_size", "impact_km_min", "segment_minutes",
		"pattern", "parents", "children", "merged_into")}
	for i, j := range jams {
		s.add(j.members, append(slices.Clip(when), i+1, j.ID, j.Start, optional(j.End), optional(j.Ending),
			j.Origin.String(), j.Origin.Segment, j.Head.String(), j.Head.Segment,
			j.Level, optional(j.Length), j.Size, j.Trend, j.PeakTime, optional(j.PeakLength), j.PeakSize, optional(j.Impact), j.SegmentMinutes,
			j.Pattern, spaced(j.Parents), spaced(j.Children), optional(j.MergedInto))...)
	}
	return s
}

func (a *Answer) layOutJamsAt(t time.Time, r Ranking, ruler ruler) {
	a.sheet = jamRows(r.Jams, []string{"time"}, t)
	table := sheet{
		title:   fmt.Sprintf("%s at %s", counted(r.Total, "jam"), cellText(t)),
		columns: []string{"jam", "for", ruler.extentColumn(), "level", "trend", "pattern", "head", "began"},
	}
	for _, j := range r.Jams {
		table.add(nil, j.ID, spanText(t.Sub(j.Start)), ruler.cell(j.Length, 1000, float64(j.Size)), j.Level, j.Trend, j.Pattern, j.Head.String(), j.Origin.String())
	}
	a.tables = []sheet{table}
}

func (a *Answer) layOutJamsIn(p JamsPeriod, ruler ruler) {
	a.sheet = jamRows(p.Jams, []string{"from", "to"}, p.From, p.To)
	jams := sheet{
		title:   fmt.Sprintf("%s from %s to %s", counted(p.Total, "jam"), cellText(p.From), cellText(p.To)),
		columns: []string{"jam", "start", "lasted", "ending", "peak " + ruler.extentColumn(), ruler.impactColumn(), "pattern", "began"},
	}
	for _, j := range p.Jams {
		lasted := spanText(p.To.Sub(j.Start)) + "+"
		if j.End != nil {
			lasted = spanText(j.End.Sub(j.Start))
		}
		jams.add(nil, j.ID, j.Start, lasted, optional(j.Ending), ruler.cell(j.Length, 1000, float64(j.Size)),
			ruler.cell(j.Impact, 1, j.SegmentMinutes), j.Pattern, j.Origin.String())
	}
	a.tables = []sheet{jams}
	if len(p.Recurring) == 0 {
		return
	}
	places := sheet{title: "Where jams recur", columns: []string{"days", "jams", ruler.impactColumn(), "segment", "place"}}
	for _, r := range p.Recurring {
		places.add(nil, r.Days, r.Jams, ruler.cell(r.Impact, 1, r.SegmentMinutes), r.Segment, r.String())
	}
	a.tables = append(a.tables, places)
}

func (r ruler) extentColumn() string {
	if r.byLength {
		return "km"
	}
	return "segments"
}

func (r ruler) impactColumn() string {
	if r.byLength {
		return "km-min"
	}
	return "segment-min"
}

// cell is whichever of a figure by length and one by count the ruler goes by.
func (r ruler) cell(length *float64, unit, count float64) any {
	switch {
	case !r.byLength:
		return count
	case length == nil:
		return nil
	default:
		return strconv.FormatFloat(*length/unit, 'f', 2, 64)
	}
}

// optional is the cell for a value that may be missing.
func optional[T any](p *T) any {
	if p == nil {
		return nil
	}
	return *p
}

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

// spanText writes a duration in its two largest units at most.
func spanText(d time.Duration) string {
	minutes := int(d.Minutes())
	if minutes == 0 && d > 0 {
		return fmt.Sprintf("%ds", int(d.Seconds()))
	}
	if minutes < 60 {
		return fmt.Sprintf("%dm", minutes)
	}
	return fmt.Sprintf("%dh%02dm", minutes/60, minutes%60)
}
