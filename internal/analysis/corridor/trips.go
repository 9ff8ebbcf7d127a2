package corridor

import (
	"math"
	"slices"
	"time"
)

// MaxUnread is the share of the way that may have no reading, for a trip to have a time. It
// is a judgement: one silent detector in five is borne, and a whole queue seldom fits in less.
const MaxUnread = 0.2

// longestTrip is when a vehicle at a standstill is given up, so that reading comes to an end.
const longestTrip = 24 * time.Hour

// Trip is the journey of a vehicle that enters the corridor at the start of a tick.
type Trip struct {
	Start      time.Time
	Seconds    float64 // NaN if too much had no reading, or it has not arrived
	Unread     float64 // the share of the way that had no reading, as far as it was followed
	Unfinished bool    // it had not arrived by the last tick, or within a day
}

// vehicle is a trip under way.
type vehicle struct {
	trip, stretch int
	done          float64 // the share of the stretch that lies behind it
}

// Follower moves vehicles along a corridor, tick by tick, each at the speed of the place and
// the time that it has reached.
type Follower struct {
	Trips []Trip

	layout   *Layout
	interval time.Duration
	moving   []vehicle
	now      time.Time // the end of the last tick
	borrowed []float64 // what Borrow gave at the last tick with a reading; nil before it
}

// NewFollower returns a follower without trips.
func NewFollower(l *Layout, interval time.Duration) *Follower {
	return &Follower{layout: l, interval: interval}
}

// Busy reports whether a vehicle is under way.
func (f *Follower) Busy() bool { return len(f.moving) > 0 }

// Step moves the vehicles through the tick at t, after starting one if depart is set. seconds
// has the time to cross each stretch: NaN without a reading, and infinite at a standstill. No
// tick may be left out while the follower is Busy, except those that do not exist.
func (f *Follower) Step(t time.Time, seconds []float64, depart bool) {
	if f.Busy() && t.After(f.now) {
		f.advance(f.now, t.Sub(f.now).Seconds(), nil)
	}
	if borrowed := f.layout.Borrow(seconds); borrowed != nil || !f.Busy() {
		f.borrowed = borrowed
	}
	if depart {
		f.moving = append(f.moving, vehicle{trip: len(f.Trips)})
		f.Trips = append(f.Trips, Trip{Start: t, Seconds: math.NaN(), Unfinished: true})
	}
	f.advance(t, f.interval.Seconds(), seconds)
	f.now = t.Add(f.interval)
}

// advance moves every vehicle for a span of seconds. read is nil if nothing was read.
func (f *Follower) advance(from time.Time, span float64, read []float64) {
	still := f.moving[:0]
	for _, v := range f.moving {
		if f.drive(&v, from, span, read) {
			still = append(still, v)
		}
	}
	f.moving = still
}

// drive reports whether the vehicle is still under way at the end of the span.
func (f *Follower) drive(v *vehicle, from time.Time, span float64, read []float64) bool {
	trip, left := &f.Trips[v.trip], span
	for ; v.stretch < len(f.layout.Stretches); v.stretch, v.done = v.stretch+1, 0 {
		size := f.layout.Stretches[v.stretch].Size
		if size == 0 {
			continue
		} else if left <= 0 {
			return true
		}
		var crossing float64
		unread := read == nil || math.IsNaN(read[v.stretch])
		switch {
		case !unread:
			crossing = read[v.stretch]
		case f.borrowed != nil:
			crossing = f.borrowed[v.stretch]
		default:
			trip.Unread, trip.Unfinished = 1, false
			return false
		}
		rest := 1 - v.done
		part := min(rest, left/crossing)
		if unread {
			trip.Unread += part * size / f.layout.Size()
		}
		if trip.Unread > MaxUnread+slack {
			trip.Unfinished = false
			return false
		} else if part < rest-slack {
			v.done += part
			return from.Sub(trip.Start) < longestTrip
		}
		left -= rest * crossing
	}
	trip.Seconds, trip.Unfinished = from.Sub(trip.Start).Seconds()+span-left, false
	return false
}

// slack keeps the rounding of shares from deciding a case that lies exactly on a limit.
const slack = 1e-12

// Borrow returns the seconds to cross each stretch at the pace of the nearest one on which
// traffic is known to move; of two that are as near, the earlier. It returns nil if there is none.
func (l *Layout) Borrow(seconds []float64) []float64 {
	moves := func(i int) bool { return l.Stretches[i].Size > 0 && seconds[i] < math.Inf(1) }
	borrowed, before, after := slices.Clone(seconds), -1, 0
	for i, own := range l.Stretches {
		if moves(i) {
			before = i
			continue
		}
		for after < len(seconds) && (after < i || !moves(after)) {
			after++
		}
		nearest := before
		if after < len(seconds) && (before < 0 || l.Stretches[after].Start-own.Start-own.Size < own.Start-l.Stretches[before].Start-l.Stretches[before].Size) {
			nearest = after
		}
		if nearest < 0 {
			return nil
		}
		borrowed[i] = seconds[nearest] / l.Stretches[nearest].Size * own.Size
	}
	return borrowed
}

// Sum returns the seconds to cross all stretches, borrowing for those that are NaN. It is NaN
// if they make up more than MaxUnread.
func (l *Layout) Sum(seconds []float64) float64 {
	var total, unread float64
	borrowed := l.Borrow(seconds)
	for i, crossing := range borrowed {
		total += crossing
		if math.IsNaN(seconds[i]) {
			unread += l.Stretches[i].Size / l.Size()
		}
	}
	if borrowed == nil || unread > MaxUnread+slack {
		return math.NaN()
	}
	return total
}
