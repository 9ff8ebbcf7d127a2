package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/query"
)

// busiest lists the segments that have counts, by falling vehicles in a day, or else in the period.
func (f *findings) busiest() []query.SegmentPerformance {
	counted := slices.DeleteFunc(slices.Clone(f.performance.Segments), func(s query.SegmentPerformance) bool { return s.Counts == nil })
	slices.SortStableFunc(counted, func(a, b query.SegmentPerformance) int { // NaN counts as least
		return cmp.Or(cmp.Compare(valueOf(b.Counts.AverageWeekday), valueOf(a.Counts.AverageWeekday)), cmp.Compare(valueOf(b.Vehicles), valueOf(a.Vehicles)))
	})
	return counted
}

func (f *findings) volumes() section {
	t := table{Caption: "The busiest segments, in vehicles", Left: 1, Columns: []string{"Segment", "Average weekday", "Average day", "Morning peak hour", "Afternoon peak hour", "Peak-hour factor"}}
	peak := func(p *query.PeakHour) string {
		if p == nil {
			return none
		}
		return number(math.Round(p.Vehicles)) + " from " + p.Start
	}
	rows := maxRows / 2
	if f.performance.Total.SpeedReadings == 0 { // they are all that the report has
		rows = 15 // half a page
	}
	for _, s := range firstOf(f.busiest(), rows) {
		c := s.Counts
		t.add(segmentName(s), f.fixed(valueOf(c.AverageWeekday), "", 0), f.fixed(valueOf(c.AverageDay), "", 0), peak(c.Morning), peak(c.Afternoon), index(cmp.Or(c.Peak, new(query.PeakHour)).Factor))
	}
	t = t.withoutEmptyColumns()
	if len(t.Columns) < 2 {
		return section{}
	}
	t.Note = "A day is the hours that this report covers. The peak-hour factor is the peak hour’s count divided by four times that of its busiest 15 minutes."
	s := section{ID: "volumes", Heading: "Traffic volumes", Tables: []table{t}}
	if f.performance.Total.SpeedReadings == 0 && f.performance.Versus == nil {
		s.Note = f.performance.Note
	}
	return s
}

func (f *findings) sumUpVolumes(s *summary) {
	s.say("Counts cannot tell a jam from an empty road, so this report gives traffic volumes, and no congestion or bottlenecks.")
	if busiest := f.busiest(); len(busiest) > 0 && busiest[0].Counts.AverageWeekday != nil {
		vehicles := number(math.Round(*busiest[0].Counts.AverageWeekday))
		s.Figures = append(s.Figures, figure{vehicles, "vehicles on an average weekday, on the busiest segment"})
		s.say("The busiest segment was %s, with %s vehicles on an average weekday.", segmentName(busiest[0]), vehicles)
	}
	if c := f.performance.Total.Counts; c != nil && c.Peak != nil {
		s.Figures = append(s.Figures, figure{c.Peak.Start, "was the start of the network’s busiest hour"})
		if c.Morning != nil && c.Afternoon != nil {
			s.say("Over all segments, the morning’s busiest hour began at %s, and the afternoon’s at %s.", c.Morning.Start, c.Afternoon.Start)
		}
	}
}
