package query

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

const (
	mostLikeDays  = 8 // the latest are consulted
	leastLikeDays = 3 // that measured a jam's segments, for a verdict
	weeksBack     = 8
	// Like days are read on these marks of the clock, so that many jams share a few ticks.
	mark = 15 * time.Minute
	// nearPercent of the threshold counts on a like day, since it keeps a segment in a jam.
	nearPercent = 80
)

// likeDay is what one earlier day says of a jam's segments at its time of day.
type likeDay struct{ measured, congested bool }

type past []likeDay

func (p past) pattern() string {
	measured, congested := 0, 0
	for _, day := range p {
		if day.measured {
			measured++
		}
		if day.congested {
			congested++
		}
	}
	switch {
	case measured < leastLikeDays:
		return "unknown"
	case 2*congested >= measured:
		return "usual"
	default:
		return "unusual"
	}
}

// observe takes one tick as evidence if it measured half of the segments.
func (d *likeDay) observe(segments []road.Segment, levels road.Levels, near road.Level) {
	known, high := 0, 0
	for _, s := range segments {
		if levels[s].Known() {
			if known++; levels[s] >= near {
				high++
			}
		}
	}
	if 2*known >= len(segments) {
		d.measured, d.congested = true, d.congested || 2*high >= known
	}
}

// consultLikeDays returns the past of each sighting, which is filled in when
// reads is run.
func consultLikeDays(h *store.History, seen []*sighting, reads *levelReads) []past {
	near := road.Level(int64(h.Settings().Threshold) * nearPercent / 100)
	first, _, _ := h.Span()
	grid := h.Settings().Grid()
	pasts := make([]past, len(seen))
	for i, s := range seen {
		days := likeTimes(s.at.In(h.Zone()), first)
		pasts[i] = make(past, len(days))
		for d, then := range days {
			for _, shift := range []time.Duration{-mark, 0, mark} {
				reads.add(time.UnixMilli(grid.Floor(then.Round(mark).Add(shift).UnixMilli())), func(levels road.Levels) {
					pasts[i][d].observe(s.segments, levels, near)
				})
			}
		}
	}
	return pasts
}

// likeTimes returns the time of day of t, by the clocks of its zone, on the
// latest earlier days of its kind that do not end before first.
func likeTimes(t, first time.Time) (times []time.Time) {
	for back := 1; back <= 7*weeksBack && len(times) < mostLikeDays; back++ {
		then := t.AddDate(0, 0, -back)
		if then.Add(2 * mark).Before(first) {
			break
		}
		if isWeekend(then) == isWeekend(t) {
			times = append(times, then)
		}
	}
	return times
}

func isWeekend(t time.Time) bool { return t.Weekday() == time.Saturday || t.Weekday() == time.Sunday }

// levelReads gathers the uses of ticks' levels, so that each tick is decoded
// once and none is kept.
type levelReads struct{ uses map[int64][]func(road.Levels) }

// add asks for the levels of the first tick from t on. use is not called if
// there is none before the next mark.
func (r *levelReads) add(t time.Time, use func(road.Levels)) {
	if r.uses == nil {
		r.uses = map[int64][]func(road.Levels){}
	}
	r.uses[t.UnixMilli()] = append(r.uses[t.UnixMilli()], use)
}

func (r *levelReads) run(ctx context.Context, h *store.History) error {
	for _, ms := range slices.Sorted(maps.Keys(r.uses)) {
		t := time.UnixMilli(ms)
		for tick, err := range h.LevelTicks(t, t.Add(mark-time.Millisecond)) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			for _, use := range r.uses[ms] {
				use(tick.Levels)
			}
			break
		}
	}
	return nil
}
