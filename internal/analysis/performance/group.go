package performance

import "math"

// reliableBelow is the LOTTR under which 23 CFR 490.513 calls a segment reliable.
const reliableBelow = 1.5

// Group is the figures of one or more segments over a whole period. Those of several are the
// means of the segments' own, weighted by length × readings, so that a segment with a
// handful of readings counts for little. The zero value has no segments.
type Group struct {
	Flow
	Segments int

	pti, lottr, tttr, reliable sum
	counts                     *counts // nil without volumes
}

// Merge adds the segments of another group.
func (g *Group) Merge(other *Group) {
	g.merge(&other.Flow)
	g.Segments += other.Segments
	g.pti.merge(other.pti)
	g.lottr.merge(other.lottr)
	g.tttr.merge(other.tttr)
	g.reliable.merge(other.reliable)
	if other.counts != nil {
		if g.counts == nil {
			g.counts = new(counts)
		}
		g.counts.merge(other.counts)
	}
}

func (g *Group) setReliability(t *Tally, weight float64) {
	g.pti.addWeighted(Percentile(t.indexes, 95), weight)
	lottr, tttr := math.NaN(), math.NaN()
	for period, paces := range t.quarters {
		median := Percentile(paces, 50)
		tttr = worse(tttr, Percentile(paces, 95)/median)
		if period != night {
			lottr = worse(lottr, Percentile(paces, 80)/median)
		}
	}
	g.lottr.addWeighted(lottr, weight)
	g.tttr.addWeighted(tttr, weight)
	if lottr < reliableBelow {
		g.reliable.addWeighted(1, weight)
	} else if lottr >= reliableBelow {
		g.reliable.addWeighted(0, weight)
	}
}

// worse rounds a ratio to two decimals, and returns the higher of it and the worst so far.
func worse(worst, ratio float64) float64 {
	if math.IsNaN(ratio) || worst > ratio {
		return worst
	}
	return math.Round(ratio*100) / 100
}

// PTI returns the 95th percentile of travel time ÷ free-flow time.
func (g *Group) PTI() float64 { return g.pti.mean() }

// BufferIndex returns the share by which the 95th percentile of travel time exceeds the mean.
func (g *Group) BufferIndex() float64 { return g.PTI()/g.TTI() - 1 }

// LOTTR returns the 80th ÷ the 50th percentile of 15-minute travel times, in the worst of
// the four daytime periods.
func (g *Group) LOTTR() float64 { return g.lottr.mean() }

// TTTR is like LOTTR for the 95th percentile, and has the night as a fifth period.
func (g *Group) TTTR() float64 { return g.tttr.mean() }

// Reliable returns the share of the length whose LOTTR is under 1.5.
func (g *Group) Reliable() float64 { return g.reliable.mean() }

// Profile is the figures of some segments by day and by hour.
type Profile struct {
	Days     []Flow           // one for each day of the calendar
	Hours    [hoursInDay]Flow // over all days
	DayHours []Flow           // by day × 24 + hour

	calendar *Calendar
}

// NewProfile returns a profile of no segments.
func NewProfile(c *Calendar) *Profile {
	return &Profile{Days: make([]Flow, len(c.Days)), DayHours: make([]Flow, len(c.Days)*hoursInDay), calendar: c}
}

func (p *Profile) expect(dayHour, readings int) {
	p.DayHours[dayHour].Expected += readings
	p.Days[dayHour/hoursInDay].Expected += readings
	p.Hours[dayHour%hoursInDay].Expected += readings
}

// Take moves the segments of another profile of the same calendar into p, and leaves that empty.
func (p *Profile) Take(other *Profile) {
	for _, pair := range [][2][]Flow{{p.Days, other.Days}, {p.Hours[:], other.Hours[:]}, {p.DayHours, other.DayHours}} {
		for i := range pair[0] {
			pair[0][i].merge(&pair[1][i])
		}
		clear(pair[1])
	}
}
