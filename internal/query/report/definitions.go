package report

import (
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

// definition explains a word of the report, for a reader who has no manual.
type definition struct{ Term, Meaning string }

func (f *findings) definitions() []definition {
	all := []definition{
		{"Segment", "One direction of a road between two points, or one detector’s part of it."},
		{"Reading", "What was measured on one segment in one interval. Missing readings are not filled in, and do not count as free traffic; a count of no vehicles does."},
	}
	if f.judgesCongestion() {
		all = append(all, definition{"Congested", capital(f.congestedMeans()) + "."},
			definition{"Typical", "The median of a segment’s readings at that time on like days of the four weeks before. Like days are weekdays, Saturdays, or Sundays and holidays."})
	}
	if f.incidents.Total > 0 {
		all = append(all, definition{"Severity", "An incident is major if it added 5 minutes to a trip through it, and severe if it added 15; without speeds and lengths, that time is a rough guess. One that slowed much of the network is major under 75% of the usual speed, and severe under 50%."})
	}
	if f.judgesSpeed() {
		all = append(all, definition{"Free speed", "The one that the network gives, or else the 95th percentile of the segment’s own speeds."})
	}
	if total := f.performance.Total; total.SpeedReadings > 0 {
		all = append(all,
			definition{"Delay", "The time lost against driving at " + f.delayAgainst() + ". A vehicle-hour is one hour lost by one vehicle. A queue’s delay is always against free speed; slow traffic outside queues has delay too."},
			definition{"TTI, PTI", "The travel time index and planning time index: the mean and the 95th percentile of travel time, divided by that at free speed. Those of a road are its segments’, weighted by length."},
			definition{"LOTTR, TTTR", "The 80th and the 95th percentile of 15-minute travel times, divided by the median, in the worst part of the week (23 CFR 490). At 1, every trip takes the same time, which may be a slow one."})
	}
	if f.bottlenecks.Total == 0 {
		return all
	}
	all = append(all,
		definition{"Bottleneck", "The place where slow traffic starts to move again. The data shows where that is, not why."},
		definition{"Queue", "The congested segments that wait for one bottleneck. Its length includes its branches into other roads."},
		definition{"Usual", "The median, over the days with a queue, of each day’s worst spell."})
	if f.cost().name == "impact" {
		all = append(all, definition{"Impact", "A queue’s size multiplied by the time that it lasts. It takes no account of how many vehicles wait."})
	}
	return all
}

// congestedMeans puts the threshold in the measure's own terms.
func (f *findings) congestedMeans() string {
	switch m, threshold := f.settings.Measure, f.settings.Threshold.Float(); m {
	case road.Speed, road.TravelTime:
		return "a speed of at most " + number(100-threshold) + "% of the free speed"
	case road.Occupancy, road.Saturation:
		return string(m) + " of " + number(threshold) + "% or more"
	default:
		return string(m) + " of " + f.amount(threshold, values.Unit(m)) + " or more"
	}
}
