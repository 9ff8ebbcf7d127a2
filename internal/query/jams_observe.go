package query

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// observedJam is what a tick or a period shows of one jam.
type observedJam struct {
	logical.Jam
	at       time.Time      // the tick asked for, or the one in the period at which it was longest
	segments []road.Segment // at that tick, in ascending order
	extent   extent         // of segments
	covered  []road.Segment // all that it covered in the period, in ascending order
	impact   extent         // summed over ticks
	split    bool           // it began in the period, by splitting from another jam
	trend    string
}

// readJamRecords fills in what the history knows of the whole life of each jam.
func readJamRecords(h *store.History, seen []*observedJam) error {
	ids := make([]logical.JamID, len(seen))
	for i, s := range seen {
		ids[i] = s.ID
	}
	lives, err := h.Jams(ids)
	for i, life := range lives {
		seen[i].Jam = life
	}
	return err
}

// observeJams returns what a period shows of each jam, in order of id.
func observeJams(ctx context.Context, h *store.History, scale sizeScale, p Page) ([]*observedJam, error) {
	var seen []*observedJam
	byID := map[logical.JamID]*observedJam{}
	for tick, err := range h.JamTicks(p.From, p.To) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		for _, jam := range tick.Alive {
			s := byID[jam.ID]
			if s == nil {
				s = &observedJam{Jam: jam.Jam}
				byID[jam.ID], seen = s, append(seen, s)
			}
			e := extentOf(h.Network(), jam.Segments)
			if s.at.IsZero() || scale.compare(e, s.extent) > 0 {
				s.at, s.segments, s.extent = tick.Time, slices.Clone(jam.Segments), e
			}
			s.impact, s.covered = s.impact.plus(e), union(s.covered, jam.Segments)
		}
		for _, e := range tick.Events {
			if s := byID[e.Jam]; s != nil && e.Change == logical.JamSplit {
				s.split = true
			}
		}
	}
	return seen, nil
}

// union adds to all the segments of more that it lacks. Both are in ascending order.
func union(all, more []road.Segment) []road.Segment {
	had, i := len(all), 0
	for _, s := range more {
		for i < had && all[i] < s {
			i++
		}
		if i == had || all[i] != s {
			all = append(all, s)
		}
	}
	if len(all) > had {
		slices.Sort(all)
	}
	return all
}
