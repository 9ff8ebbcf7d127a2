package performance

import (
	"math"
	"slices"
)

// Road is a segment as it was at the time of a reading. What is not known is NaN.
type Road struct {
	Km        float64
	Free      float64 // speed
	Reference float64 // the speed below which there is delay

	// Timed says that the segment has travel times but no length. Its speeds are then in
	// lengths an hour, which is enough for all figures but those of distance.
	Timed bool
}

// Tally takes the ticks of one segment in order. It keeps each travel time, in four bytes, so
// that its percentiles are exact.
type Tally struct {
	calendar *Calendar
	profile  *Profile
	weight   float64

	hour      int  // of the last tick, as in Tick
	inHour    sums // not yet in days, ofDay and the profile
	days      []sums
	ofDay     [hoursInDay]sums
	hourTicks []int32 // by Tick.hour

	indexes   []float32
	last      Tick // that had a speed
	inQuarter sum  // hours per km, or per length
	quarters  [federalPeriods][]float32

	peaks peakTally
}

// Bytes returns about how much memory a Tally of this calendar comes to need.
func (c *Calendar) Bytes() int {
	const fixed, byDay = 7500, 128 + 4*hoursInDay
	return fixed + byDay*len(c.Days) + 4*c.Ticks + 4*min(c.Ticks, quartersInDay*len(c.Days))
}

// Start makes t the empty tally of a segment, which has this weight in the means of several.
// The tally adds to the profile as it goes. It reuses the memory that t has.
func (t *Tally) Start(p *Profile, weight float64) {
	c := p.calendar
	*t = Tally{
		calendar: c, profile: p, weight: weight, days: zeroed(t.days, len(c.Days)), hourTicks: zeroed(t.hourTicks, len(c.Days)*hoursInDay),
		indexes: t.indexes[:0], quarters: t.quarters, peaks: peakTally{calendar: c, weekends: !slices.ContainsFunc(c.Days, func(d Day) bool { return !d.Weekend() })},
	}
	for i := range t.quarters {
		t.quarters[i] = t.quarters[i][:0]
	}
}

func zeroed[T any](old []T, n int) []T {
	s := slices.Grow(old[:0], n)[:n]
	clear(s)
	return s
}

// Add adds a tick in which the segment existed, with its speed and the vehicles that passed.
// Either is NaN if it was not measured. A speed of 0 gives no travel time.
func (t *Tally) Add(tick Tick, r *Road, speed, vehicles float64) {
	if tick.hour != t.hour {
		t.endHour()
		t.hour = tick.hour
	}
	t.hourTicks[tick.hour]++
	if !math.IsNaN(vehicles) {
		t.inHour.vehicles.add(vehicles)
		t.inHour.vehicleKm.add(float64(vehicles * r.Km))
		t.peaks.add(tick, vehicles)
	}
	if speed > 0 {
		t.addPace(tick, r, 1/speed, vehicles)
	} else if math.IsNaN(speed) && vehicles == 0 {
		t.inHour.empty++
	}
}

func (t *Tally) addPace(tick Tick, r *Road, pace, vehicles float64) {
	s, length := &t.inHour, r.Km
	if r.Timed {
		length = 1
	} else {
		s.pace.add(pace)
	}
	lost := float64(length * max(0, pace-1/r.Reference))
	s.timed++
	s.lost.add(lost)
	s.delay.add(float64(vehicles * lost))
	s.vehicleHours.add(float64(vehicles * length * pace))
	if index := float64(pace * r.Free); !math.IsNaN(index) {
		if cap(t.indexes) == 0 {
			t.indexes = make([]float32, 0, t.calendar.Ticks)
		}
		s.index.add(index)
		t.indexes = append(t.indexes, float32(index))
	}
	if tick.quarter != t.last.quarter {
		t.endQuarter()
	}
	t.last = tick
	t.inQuarter.add(pace)
}

func (t *Tally) endHour() {
	if t.inHour.timed == 0 && t.inHour.vehicles.weight == 0 {
		return
	}
	t.days[t.hour/hoursInDay].merge(&t.inHour)
	t.ofDay[t.hour%hoursInDay].merge(&t.inHour)
	t.profile.DayHours[t.hour].add(&t.inHour, t.weight)
	t.inHour = sums{}
}

func (t *Tally) endQuarter() {
	if t.inQuarter.weight > 0 {
		t.quarters[t.last.federal] = append(t.quarters[t.last.federal], float32(t.inQuarter.mean()))
	}
	t.inQuarter = sum{}
}

// Finish returns the segment as a group of one, and completes its part of the profile. Call
// it once, and only for a segment that has a detector: its ticks without a reading count as missing.
func (t *Tally) Finish() *Group {
	t.endHour()
	t.endQuarter()
	g, all := &Group{Segments: 1}, sums{}
	for day := range t.days {
		all.merge(&t.days[day])
		t.profile.Days[day].add(&t.days[day], t.weight)
	}
	for hour := range t.ofDay {
		t.profile.Hours[hour].add(&t.ofDay[hour], t.weight)
	}
	for hour, ticks := range t.hourTicks {
		g.Expected += int(ticks)
		t.profile.expect(hour, int(ticks))
	}
	g.add(&all, t.weight)
	g.setReliability(t, t.weight*float64(all.timed))
	if all.vehicles.weight > 0 {
		g.counts = t.counts()
	}
	return g
}
