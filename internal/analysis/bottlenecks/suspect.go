package bottlenecks

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/road"
)

// The night lasts from midnight to nightEnd, and it takes minNight of it to judge a place.
// Both are judgements: hardly any road has too much traffic then.
const (
	nightEnd = 5
	minNight = 2 * time.Hour
)

// watched counts ticks at all hours, whichever of them the ranking is for.
type watched struct {
	ticks, nightTicks int
	queuedAtNight     int  // segments, summed over ticks
	night             bool // the current tick is
	places            []slowTicks
}

type slowTicks struct{ active, aloneAtNight int32 }

// WatchTick starts a tick for Watch.
func (t *Tally) WatchTick(at time.Time) {
	w := &t.watched
	w.ticks, w.night = w.ticks+1, at.Hour() < nightEnd
	if w.night {
		w.nightTicks++
	}
}

// Watch notes a queue, whose bottleneck the tally knows as s, to find suspect detectors. A
// place is suspect if it had a queue for over half of the time, and for over half of the night
// a queue of only itself, with free traffic beyond.
func (t *Tally) Watch(s road.Segment, q queues.Queue) {
	p := &t.watched.places[s]
	p.active++
	if t.watched.night {
		t.watched.queuedAtNight += len(q.Segments)
	}
	if t.watched.night && len(q.Segments) == 1 && q.Front != queues.Touching {
		p.aloneAtNight++
	}
}

func (w *watched) suspect(s int, interval time.Duration) bool {
	p := w.places[s]
	return time.Duration(w.nightTicks)*interval >= minNight && w.ticks > w.nightTicks && 2*int(p.aloneAtNight) > w.nightTicks && 2*int(p.active) > w.ticks
}

// QueuedAtNight returns how many segments were in a queue in an average tick of the night, or 0
// if too little of it was watched.
func (t *Tally) QueuedAtNight() float64 {
	if w := &t.watched; time.Duration(w.nightTicks)*t.interval >= minNight {
		return float64(w.queuedAtNight) / float64(w.nightTicks)
	}
	return 0
}
