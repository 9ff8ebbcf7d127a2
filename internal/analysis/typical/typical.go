// Package typical learns what each segment usually shows at a time of day, on like days.
//
// It keeps a row for each half hour of the last four weeks, which holds every segment's mean
// reading in one byte. The typical is the median of the rows of like days. So it follows the
// seasons, and one bad day does not move it. It does no I/O.
package typical

import (
	"math"
	"time"

	"github.com/tailback/tailback/road"
)

const (
	// Days is how far back the typical looks. Four weeks hold four of each day of the week,
	// and take 1,344 bytes a segment.
	Days = 28
	// MinDays is how many like days must have a reading. Three is the fewest of which the
	// median ignores one bad day.
	MinDays = 3
	// Reach is how many half hours before a moment its oldest row lies.
	Reach HalfHour = Days*perDay + 1
)

// Options say what the readings are.
type Options struct {
	Calendar  Calendar
	Measure   road.Measure
	Threshold road.Level // congested from; may be Unknown
	Interval  time.Duration
}

// Range is what is typical of one segment at one time, in the unit of its readings. It is
// made from means over half an hour, so single readings scatter more widely.
type Range struct {
	Usual     float64 // the median of the like days
	Low, High float64 // of those days, without the lowest and the highest if there are over three
	BadDay    float64 // about one like day in five is worse; never the very worst day
	Days      int     // the like days that have a reading
}

// Known reports whether there is enough history. If not, the values are NaN.
func (r Range) Known() bool { return r.Days >= MinDays }

func unknown(days int) Range { return Range{math.NaN(), math.NaN(), math.NaN(), math.NaN(), days} }

// Profile works out the typical from rows. It is not safe for concurrent use.
type Profile struct {
	options  Options
	scale    *scale
	compare  Comparer
	segments int
	row      func(HalfHour) []byte
	slots    [2]slot // the last that were used
}

// NewProfile returns a profile of that many segments. row returns the codes of a half hour,
// or nil. It is only asked for those that lie nearly a day or more before the time in question.
func NewProfile(o Options, segments int, row func(HalfHour) []byte) *Profile {
	return &Profile{options: o, scale: newScale(o.Measure, o.Threshold), compare: o.Comparer(), segments: segments, row: row}
}

// Moment is the typical at one time. It is valid until the next call of [Profile.At].
type Moment struct {
	profile    *Profile
	own, other *slot   // its half hour, and the nearer one beside that
	weight     float64 // of other
}

// At returns the typical of the tick that starts at t.
func (p *Profile) At(t time.Time) Moment {
	clock := p.options.Calendar.clock(t)
	own := HalfHourOnClock(clock)
	other, weight := own+1, 0.0
	if p.options.Interval < halfHour {
		middle := own.Clock().Add((halfHour - p.options.Interval) / 2) // of the starts of its ticks
		weight = float64(clock.Sub(middle)) / float64(halfHour)
	}
	if weight < 0 {
		other, weight = own-1, -weight
	}
	return Moment{p, p.slot(own), p.slot(other), weight}
}

// Of returns what is typical of a segment.
func (m Moment) Of(s road.Segment) Range {
	own, other := m.ranksOf(s)
	if own.days < MinDays {
		return unknown(int(own.days))
	}
	value := &m.profile.scale.values
	return Range{m.mix(own.usual, other.usual), m.mix(value[own.low], value[other.low]), m.mix(value[own.high], value[other.high]),
		m.mix(value[own.worse], value[other.worse]), int(own.days)}
}

// ranksOf returns those of the two half hours, or its own twice if the other does not count.
func (m Moment) ranksOf(s road.Segment) (own, other *ranks) {
	own = m.profile.ranksOf(m.own, s)
	if m.weight != 0 && own.days >= MinDays {
		other = m.profile.ranksOf(m.other, s)
		if other.days >= MinDays {
			return own, other
		}
	}
	return own, own
}

func (m Moment) mix(own, other float64) float64 {
	// The conversion keeps the product from being fused with the sum, which only some machines do.
	return own + float64(m.weight*(other-own))
}

// LikeDays returns how many like days have a reading of any segment at this time of day.
// With fewer than MinDays, nothing is known.
func (m Moment) LikeDays() int {
	if len(m.own.like) >= MinDays {
		return len(m.own.like)
	}
	return len(m.own.like) + len(m.own.spare)
}

// Allowed is like Of, but gives Usual and BadDay as bad as a single reading may well be on an
// ordinary day. Half-hour means blur a jam that starts or ends sharply, and hide a short one.
func (m Moment) Allowed(s road.Segment) Range {
	own, other := m.ranksOf(s)
	if own.days < MinDays {
		return unknown(int(own.days))
	}
	value, c := &m.profile.scale.values, m.profile.compare
	usual, badDay := m.mix(own.usual, other.usual), m.mix(value[own.worse], value[other.worse])
	usual, badDay = c.worseOf(own.usual, usual), c.worseOf(value[own.worse], badDay)
	if own.oftenDips() {
		usual, badDay = c.twiceAsSlow(usual), c.twiceAsSlow(badDay)
	}
	return Range{usual, m.mix(value[own.low], value[other.low]), m.mix(value[own.high], value[other.high]), badDay, int(own.days)}
}

// OftenDips reports whether, on a third of the like days or more, a reading of this half hour
// was far worse than its mean.
func (m Moment) OftenDips(s road.Segment) bool {
	return m.profile.ranksOf(m.own, s).oftenDips()
}
