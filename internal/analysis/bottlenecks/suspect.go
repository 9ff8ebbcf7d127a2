package bottlenecks

import (
	"slices"
	"time"
)

// The night lasts from midnight to nightEnd, and it takes minNight of it to judge a place.
// Both are judgements: hardly any road has too much traffic then.
const (
	nightEnd = 5
	minNight = 2 * time.Hour
)

// Share counts readings, and those of them that were congested.
type Share struct{ readings, congested int }

func (s *Share) add(congested bool) {
	s.readings++
	if congested {
		s.congested++
	}
}

// Slowness says how often a detector reads congestion.
type Slowness struct{ all, night Share }

// Add counts a reading. t is in the zone whose nights count.
func (s *Slowness) Add(t time.Time, congested bool) {
	s.all.add(congested)
	if t.Hour() < nightEnd {
		s.night.add(congested)
	}
}

// Suspect reports whether two thirds of a detector's readings are congested, by night as over
// the whole day, and under half of each neighbour's. Both shares are judgements.
func Suspect(own Slowness, neighbours []Slowness, interval time.Duration) bool {
	mostly := func(s Share) bool { return 3*s.congested >= 2*s.readings }
	dayAndNight := time.Duration(own.night.readings)*interval >= minNight && own.all.readings > own.night.readings
	return dayAndNight && mostly(own.night) && mostly(own.all) &&
		!slices.ContainsFunc(neighbours, func(n Slowness) bool { return 2*n.all.congested > n.all.readings })
}

// Night counts the segments that are in queues at night.
type Night struct{ ticks, queued int }

// Add counts a tick with so many.
func (n *Night) Add(t time.Time, queued int) {
	if t.Hour() < nightEnd {
		n.ticks, n.queued = n.ticks+1, n.queued+queued
	}
}

// Queued returns how many there were in an average tick of the night, or 0 if too little of it
// was counted.
func (n *Night) Queued(interval time.Duration) float64 {
	if time.Duration(n.ticks)*interval < minNight {
		return 0
	}
	return float64(n.queued) / float64(n.ticks)
}
