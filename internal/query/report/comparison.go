package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/query"
)

// compared is a figure that two periods can differ in.
type compared struct {
	field, name string
	unit        string // metric
	decimals    int
}

// comparedFigures has first those that matter most.
var comparedFigures = []compared{
	{"delay_vehicle_hours", "delay, in vehicle-hours", "", 0},
	{"tti", "travel time index", "", 2},
	{"delay_s_per_vehicle", "delay of a vehicle that drives every segment, in seconds", "", 0},
	{"vehicle_km", "distance driven", "km", 0},
	{"vehicle_hours", "time driven, in vehicle-hours", "", 0},
	{"vehicles", "number of vehicles counted", "", 0},
}

// changes yields the figures that both periods have.
func (f *findings) changes(yield func(compared, query.Change) bool) {
	for _, c := range comparedFigures {
		i := slices.IndexFunc(f.performance.Changes, func(change query.Change) bool { return change.Figure == c.field })
		if i >= 0 && !yield(c, f.performance.Changes[i]) {
			return
		}
	}
}

func (f *findings) comparison() section {
	versus := f.performance.Versus
	if versus == nil {
		return section{}
	}
	s := section{ID: "comparison", Heading: "Compared with the other period", Sentences: []string{
		fmt.Sprintf("The other period is %s. It has %s with data, on which %s of the readings are missing.", periodText(versus.Page), counted(versus.DaysCovered, "day"), percent(valueOf(versus.Total.Missing))),
	}}
	t := table{Caption: "The average day", Left: 1, Columns: []string{"Figure", "Segments", "This period", "The other", "Change", "Verdict"},
		Note: "Only segments with full days of readings in both periods are compared, so figures can differ from those elsewhere in this report. After ± is the standard deviation from day to day. A change is called higher or lower only if it is more than that spread would give by chance. It does not show a cause."}
	for c, change := range f.changes {
		daily := func(d query.Daily) string {
			if d.Spread == nil {
				return f.fixed(d.Mean, c.unit, c.decimals)
			}
			return f.fixed(d.Mean, c.unit, c.decimals) + " ± " + f.fixed(*d.Spread, c.unit, c.decimals)
		}
		name, share := capital(c.name), none
		if c.unit != "" {
			name += ", in vehicle-" + f.unit(c.unit)
		}
		if change.Share != nil {
			share = fmt.Sprintf("%+.1f%%", 100**change.Share)
		}
		t.add(name, number(float64(change.Segments)), daily(change.This), daily(change.Versus), share, change.Verdict)
	}
	s.Tables, s.Note = []table{t}, f.performance.Note
	return s
}

// sumUpChange gives the verdict on the first figure that can be compared.
func (f *findings) sumUpChange(s *summary) {
	if f.performance.Versus == nil {
		return
	}
	other := periodText(f.performance.Versus.Page)
	for c, change := range f.changes {
		size := percent(math.Abs(valueOf(change.Share)))
		if change.Share == nil {
			size = f.fixed(math.Abs(change.Difference), c.unit, c.decimals)
		}
		name, _, _ := strings.Cut(c.name, ",")
		switch {
		case change.Margin == nil:
			s.say("Against %s, there are too few days to tell whether the %s changed.", other, name)
		case change.Verdict == "higher" || change.Verdict == "lower":
			s.say("Against %s, the %s on an average day was %s %s, which is more than chance would give.", other, name, size, change.Verdict)
		default:
			s.say("Against %s, the %s shows no clear change: the difference of %s is within the spread from day to day.", other, name, size)
		}
		return
	}
	s.say("Nothing could be compared with %s.", other)
}
