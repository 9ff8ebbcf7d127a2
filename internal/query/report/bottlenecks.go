package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/query"
)

// cost is the figure by which bottlenecks are ranked.
type cost struct {
	name, unit string // unit is metric
	of         func(query.Bottleneck) float64
}

func (f *findings) cost() cost {
	switch f.bottlenecks.RankedBy {
	case "delay_vehicle_hours":
		return cost{"delay", "vehicle-hours", func(b query.Bottleneck) float64 { return valueOf(b.Delay) }}
	case "impact_km_min":
		return cost{"impact", "km-min", func(b query.Bottleneck) float64 { return valueOf(b.Impact) }}
	}
	return cost{"impact", "segment-min", func(b query.Bottleneck) float64 { return b.SegmentMinutes }}
}

// longestQueue gives its length if that is known, and otherwise its number of segments.
func (f *findings) longestQueue(b query.Bottleneck) string {
	if b.LongestLength == nil || f.bottlenecks.RankedBy == "segment_minutes" {
		return counted(b.LongestSize, "segment")
	}
	return f.amount(*b.LongestLength/1000, "km")
}

func (f *findings) ranking() table {
	by := f.cost()
	t := table{Caption: "Bottlenecks, ranked by the " + by.name + " of their queues in " + counted(f.bottlenecks.DaysCovered, "day"), Left: 2,
		Columns: []string{"", "Place", "Days", "Usual start", "Usually lasts", "Longest queue", capital(by.name) + ", " + f.unit(by.unit), "Share"}}
	rest, decimals := 1.0, 0
	if len(f.bottlenecks.Bottlenecks) > 0 && by.of(f.bottlenecks.Bottlenecks[0]) < 100 {
		decimals = 1
	}
	for i, b := range f.bottlenecks.Bottlenecks {
		name := shorten(b.Name, maxName)
		if placeIsUnsure(b) {
			name, t.Note = name+"*", "* The cause may lie further on, beyond the roads that are measured."
		}
		t.add(strconv.Itoa(i+1), name, number(float64(b.Days)), b.UsualStart, minutes(b.UsualMinutes), f.longestQueue(b), f.fixed(by.of(b), by.unit, decimals), percent(valueOf(b.Share)))
		rest -= valueOf(b.Share)
	}
	if t.Rows != nil {
		t.Note = strings.TrimSpace(t.Note + " A queue’s length includes its branches. " + f.bottlenecks.Note)
	}
	if more := f.bottlenecks.Total - len(t.Rows); more > 0 {
		t.add("", counted(more, "other place"), "", "", "", "", "", percent(max(rest, 0)))
	}
	return t
}

func placeIsUnsure(b query.Bottleneck) bool {
	return slices.Contains([]string{"edge", "unmeasured"}, b.Front)
}

// capital starts one of the report's own words with a capital letter.
func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// bottleneck is the section about one place.
type bottleneck struct {
	Rank       int
	Name, Text string
	Doubt      string
	Picture    picture
}

func (f *findings) worstBottlenecks() (sections []bottleneck) {
	by := f.cost()
	for i, b := range firstOf(f.bottlenecks.Bottlenecks, f.top) {
		text := fmt.Sprintf("A queue waited here%s for %s in all. %s It was longest on %s, at %s. ",
			f.onDays(b), minutes(b.Minutes), usually(b), b.LongestTime.Format(timeLayout), f.longestQueue(b))
		text += fmt.Sprintf("Its %s was %s, or %s of that of all queues.", by.name, f.amount(by.of(b), by.unit), percent(valueOf(b.Share)))
		if b.Remarks != "" {
			text += " About the queue: " + b.Remarks + "."
		}
		sections = append(sections, bottleneck{Rank: i + 1, Name: shorten(b.Name, maxName), Text: text, Doubt: f.doubt(b), Picture: f.pictures[i]})
	}
	return sections
}

// onDays is a clause for the middle of a sentence. It is empty if the period has only one day.
func (f *findings) onDays(b query.Bottleneck) string {
	if f.bottlenecks.DaysCovered == 1 {
		return ""
	}
	return " on " + number(float64(b.Days)) + " of " + counted(f.bottlenecks.DaysCovered, "day") + ","
}

// usually claims no habit from a single day.
func usually(b query.Bottleneck) string {
	if b.Days == 1 {
		return fmt.Sprintf("Its worst spell began at %s and lasted %s.", b.UsualStart, minutes(b.UsualMinutes))
	}
	return fmt.Sprintf("The day’s worst spell usually began at %s and lasted %s.", b.UsualStart, minutes(b.UsualMinutes))
}
