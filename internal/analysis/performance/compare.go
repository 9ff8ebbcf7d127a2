package performance

import "math"

// Figure is one that has a value for each day, and so can be compared.
type Figure int

// The figures. Those before DelaySeconds are totals of a day.
const (
	Vehicles Figure = iota
	VehicleKm
	VehicleHours
	Delay
	DelaySeconds
	TTI
	figures
)

// MeanShare of a day's ticks must have a reading for the day to have a mean. It is a
// judgement: probe data of a quiet street is blank for over half of the day.
const MeanShare = 0.25

// daily returns a figure for each day of a finished tally, or NaN where too much is missing.
func (t *Tally) daily(f Figure, ticks int) []float64 {
	values := make([]float64, len(t.days))
	for day := range values {
		d := &t.days[day]
		s := [figures]sum{d.vehicles, d.vehicleKm, d.vehicleHours, d.delay, {d.lost.amount * 3600, d.lost.weight}, d.index}[f]
		switch {
		case f == Vehicles || f == VehicleKm:
			values[day] = wholeDay(s, 0, ticks)
		case f == VehicleHours || f == Delay:
			values[day] = wholeDay(s, d.empty, ticks)
		case s.weight >= MeanShare*float64(ticks) && float64(t.calendar.Days[day].Ticks) >= wholeShare*float64(ticks):
			values[day] = s.mean()
		default:
			values[day] = math.NaN()
		}
	}
	return values
}

// Comparison holds the days of two periods against each other. So that a gap in the data is not
// taken for a change, it has only the segments with a value in both periods, and on a day when
// one has none, its mean over that period stands in. The zero value has no segments.
type Comparison [figures]struct {
	segments int
	weight   float64
	periods  [2][]comparedDay
}

type comparedDay struct {
	value    float64 // the weighted sum over the segments
	segments int     // that have a value of their own
}

// Compare returns the comparison of one segment, from its finished tallies of two periods.
func Compare(this, other *Tally) *Comparison {
	c, ticks := new(Comparison), [2]int{this.calendar.UsualTicks(), other.calendar.UsualTicks()}
	for f := range figures {
		weight := 1.0
		if f == TTI {
			weight = this.weight
		}
		periods := [2][]comparedDay{fillGaps(this.daily(f, ticks[0]), weight), fillGaps(other.daily(f, ticks[1]), weight)}
		if periods[0] != nil && periods[1] != nil {
			c[f].segments, c[f].weight, c[f].periods = 1, weight, periods
		}
	}
	return c
}

// fillGaps returns nil if no day has a value.
func fillGaps(values []float64, weight float64) []comparedDay {
	var all sum
	for _, x := range values {
		all.add(x)
	}
	if all.weight == 0 {
		return nil
	}
	days := make([]comparedDay, len(values))
	for i, x := range values {
		days[i] = comparedDay{x * weight, 1}
		if math.IsNaN(x) {
			days[i] = comparedDay{all.mean() * weight, 0}
		}
	}
	return days
}

// Merge adds the segments of another comparison of the same periods.
func (c *Comparison) Merge(other *Comparison) {
	for f := range figures {
		c[f].segments, c[f].weight = c[f].segments+other[f].segments, c[f].weight+other[f].weight
		for p, days := range other[f].periods {
			if c[f].periods[p] == nil && days != nil {
				c[f].periods[p] = make([]comparedDay, len(days))
			}
			for i, day := range days {
				c[f].periods[p][i].value += day.value
				c[f].periods[p][i].segments += day.segments
			}
		}
	}
}

// Change is how one figure differs between two periods.
type Change struct {
	Figure      Figure
	Segments    int // that are compared
	This, Other Sample
}

// Changes lists the figures that both periods have. A day counts if at least half of the
// segments have a value of their own.
func (c *Comparison) Changes() (changes []Change) {
	for f := range figures {
		var samples [2][]float64
		for p, days := range c[f].periods {
			for _, day := range days {
				if f == TTI {
					day.value /= c[f].weight
				}
				if 2*day.segments >= c[f].segments {
					samples[p] = append(samples[p], day.value)
				}
			}
		}
		if samples[0] != nil && samples[1] != nil {
			changes = append(changes, Change{f, c[f].segments, newSample(samples[0]), newSample(samples[1])})
		}
	}
	return changes
}
