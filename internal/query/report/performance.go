package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/tailback/tailback/internal/query"
)

// section is a heading with some sentences and tables. Without a heading it is left out.
type section struct {
	ID, Heading string
	Sentences   []string
	Tables      []table
	Note        string
}

// maxRows is how many roads or segments a table lists.
const maxRows = 10

// index writes a ratio with two decimals.
func index(x *float64) string {
	if x == nil {
		return none
	}
	return fmt.Sprintf("%.2f", *x)
}

// segmentName has the road only if the id does not tell it already.
func segmentName(s query.SegmentPerformance) string {
	if s.Road == "" || strings.Contains(strings.ReplaceAll(s.ID, "_", " "), s.Road) {
		return shorten(s.ID, maxName)
	}
	return shorten(s.Road, maxName/2) + " (" + shorten(s.ID, maxName/2) + ")"
}

// exampleTrip is the minutes at free speed of the trip by which indexes are put in words.
const exampleTrip = 30

func (f *findings) reliability() section {
	p, total := f.performance, &f.performance.Total
	if total.SpeedReadings == 0 {
		if !f.judgesCongestion() {
			return section{}
		}
		return section{ID: "reliability", Heading: "Delay and reliability", Sentences: []string{"These need readings of speed or travel time, and none is stored for this period."}}
	}
	s := section{ID: "reliability", Heading: "Delay and reliability"}
	if p.Versus == nil { // or else the comparison has it
		s.Note = p.Note
	}
	if total.TTI != nil && total.PTI != nil {
		s.Sentences = append(s.Sentences, fmt.Sprintf("Over all the hours of this report, %d minutes of driving at free speed took %.0f on average. To allow for each segment’s worst time in twenty, a driver had to plan for %.0f.",
			exampleTrip, exampleTrip**total.TTI, exampleTrip**total.PTI))
	}
	if total.Reliable != nil {
		s.Sentences = append(s.Sentences, fmt.Sprintf("By the US federal measure, %s of the %s was reliable, with a LOTTR under 1.5.", percent(*total.Reliable), f.measuredRoads()))
	}
	t := table{Caption: "The roads with the most delay", Left: 1, Columns: []string{"Road", "Length, " + f.unit("km"), "Mean speed, " + f.unit("km/h"), "Delay, vehicle-hours", "Delay per vehicle, min", "TTI", "PTI", "LOTTR", "TTTR"}}
	add := func(name string, metres *float64, x *query.Figures) {
		if x.SpeedReadings > 0 {
			t.add(name, f.fixed(valueOf(metres)/1000, "km", 1), f.fixed(valueOf(x.Speed), "km/h", 0), f.fixed(valueOf(x.Delay), "", 0), f.fixed(valueOf(x.DelaySeconds)/60, "", 2),
				index(x.TTI), index(x.PTI), index(x.LOTTR), index(x.TTTR))
		}
	}
	if len(p.Roads) > 1 {
		t.Note = "A road is all the measured segments of one name, which may be both directions. Delay per vehicle is that of driving each of them once."
		for _, r := range firstOf(p.Roads, maxRows) {
			add(shorten(r.Road, maxName), r.Length, &r.Figures)
		}
	} else {
		t.Caption, t.Columns[0] = "The segments with the most delay", "Segment"
		for _, segment := range firstOf(p.Segments, maxRows) {
			add(segmentName(segment), segment.Length, &segment.Figures)
		}
	}
	if p.RankedBy == "tti" {
		t.Caption += " for their length"
	}
	add("Whole network", f.measuredLength(), total)
	t.Total = true
	s.Tables = []table{t.withoutEmptyColumns()}
	return s
}

func (f *findings) measuredLength() *float64 {
	metres := 0.0
	for _, s := range f.performance.Segments {
		if s.Measured > 0 && s.Length != nil {
			metres += *s.Length
		}
	}
	if metres == 0 {
		return nil
	}
	return &metres
}

// delayAgainst names the speed that delay is measured from.
func (f *findings) delayAgainst() string {
	if below := f.performance.DelayBelow; below != nil {
		speed, unit := f.units.Convert(*below, "km/h")
		return number(math.Round(speed*10)/10) + " " + unit
	}
	return "free speed"
}

// daysAreFull reports whether the days with data lack under a twentieth of the ticks, against the fullest.
func (f *findings) daysAreFull() bool {
	most := 0
	for _, d := range f.tally.Days {
		most = max(most, d.Ticks)
	}
	return 20*f.tally.Ticks >= 19*most*len(f.tally.Days)
}

func (f *findings) sumUpDelay(s *summary) {
	total := &f.performance.Total
	switch {
	case total.Delay != nil:
		s.Figures = append(s.Figures, figure{number(*total.Delay), "vehicle-hours of delay, against " + f.delayAgainst()})
		text := fmt.Sprintf("Traffic lost %s vehicle-hours against driving at %s", number(*total.Delay), f.delayAgainst())
		if days := f.performance.DaysCovered; days > 1 && f.daysAreFull() {
			text += fmt.Sprintf(", or %s for each day with data", number(*total.Delay/float64(days)))
		}
		s.say("%s. That is %s of the time that it spent on these roads.", text, percent(*total.Delay/valueOf(total.VehicleHours)))
	case total.TTI != nil:
		s.Figures = append(s.Figures, figure{percent(max(*total.TTI-1, 0)), "more travel time than at free speed, on average"})
		s.say("Travel took %s longer than at free speed, with all roads and hours counted alike. The data lacks the vehicle counts or lengths for a total in vehicle-hours.", percent(max(*total.TTI-1, 0)))
	}
}
