package query

import (
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Traffic sums up the traffic of one tick, for monitoring.
type Traffic struct {
	Time                time.Time // zero if the history has no tick
	Measured, Congested Amount    // the segments that have a level, and those of them that reach the threshold
	LongestQueue        Amount    // the first that query queues lists, unless it is silent or suspect
	Incidents           []incidents.Incident
	Watched             bool // there is enough history to raise incidents at this time of day
}

// Amount is how much road something covers. A figure that the data cannot give is NaN.
type Amount struct{ Metres, Segments float64 }

// LastTraffic returns the traffic of a history's last tick.
func LastTraffic(h *store.History) (Traffic, error) {
	unknown := Amount{math.NaN(), math.NaN()}
	c := Traffic{Measured: unknown, Congested: unknown, LongestQueue: unknown}
	if _, _, ok := h.Span(); !ok {
		return c, nil
	}
	scene, err := queueSceneAt(h, "")
	if err != nil {
		return c, err
	}
	scale, threshold := sizeScaleFor(scene.net), scene.settings.Threshold
	var measured, congested extent
	for s, level := range scene.tick.Levels {
		if !level.Known() {
			continue
		}
		one := extent{scene.net.Lengths[s], 1}
		measured = measured.plus(one)
		if level >= threshold {
			congested = congested.plus(one)
		}
	}
	c.Time, c.Measured, c.Incidents = scene.tick.Time, scale.amount(measured), scene.tick.Incidents.Alive
	if !threshold.Known() {
		return c, nil
	}
	if measured.size > 0 {
		c.Congested, c.LongestQueue = scale.amount(congested), scale.amount(scene.longest(scale))
	}
	usual, err := h.Typical(scene.net, []road.Segment{}).At(c.Time)
	c.Watched = usual.LikeDays() >= typical.MinDays
	return c, err
}

// longest returns the extent of the longest queue that is not in doubt.
func (s *queueScene) longest(scale sizeScale) (longest extent) {
	for i, q := range s.queues.Alive {
		if e := extentOf(s.net, q.Segments); !s.doubtful(i) && scale.compare(e, longest) > 0 {
			longest = e
		}
	}
	return longest
}

func (s sizeScale) amount(e extent) Amount {
	if !s.byLength {
		return Amount{math.NaN(), float64(e.size)}
	}
	return Amount{rounded(e.metres), float64(e.size)}
}
