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

// A jam's pattern says whether its segments were congested at the same time on
// like days: earlier weekdays for a weekday, and earlier weekend days otherwise.
// A jam that holds an incident is unusual, whatever those days say.
//
// These values were set by judgement, and were not fitted to data.
const (
	maxLikeDays = 8 // how many of the latest like days are read
	minLikeDays = 3 // with fewer that measured the jam's segments, the pattern is unknown
	weeksBack   = 8 // how far back like days are looked for
	// Like days are read at multiples of sampleStep, so that many jams share a few ticks.
	sampleStep = 15 * time.Minute
	// On a like day, a segment counts as congested from nearPercent of the
	// threshold. That is the level down to which a segment stays in a jam.
	nearPercent = 80
)

// likeDay is what one earlier day says of a jam's segments at its time of day.
type likeDay struct{ measured, congested bool }

type likeDays []likeDay

func (p likeDays) pattern() string {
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
	case measured < minLikeDays:
		return patternUnknown
	case 2*congested >= measured:
		return patternUsual
	default:
		return patternUnusual
	}
}

// observe uses one tick of the day, if at least half of the segments have a level in it.
// The segments are those of net, and the levels those of then. One that then lacks has no level.
func (d *likeDay) observe(net *road.Network, segments []road.Segment, then *road.Network, levels road.Levels, near road.Level) {
	known, high := 0, 0
	for _, s := range segments {
		existed := true
		if then != net {
			s, existed = then.Segment(net.SegmentIDs[s])
		}
		if existed && levels[s].Known() {
			known++
			if levels[s] >= near {
				high++
			}
		}
	}
	if 2*known >= len(segments) {
		d.measured, d.congested = true, d.congested || 2*high >= known
	}
}

// planLikeDays returns the like days of each jam. They are filled in when the
// caller runs reads.
func planLikeDays(h *store.History, seen []*observedJam, reads levelReads) []likeDays {
	near := road.Level(int64(h.Settings().Threshold) * nearPercent / 100)
	first, _, _ := h.Span()
	grid := h.Settings().Grid()
	daysByJam := make([]likeDays, len(seen))
	for i, s := range seen {
		net := h.RoadsAt(s.at).Network()
		days := likeTimes(s.at.In(h.Zone()), first)
		daysByJam[i] = make(likeDays, len(days))
		for d, then := range days {
			for _, shift := range []time.Duration{-sampleStep, 0, sampleStep} {
				reads.add(time.UnixMilli(grid.Floor(then.Round(sampleStep).Add(shift).UnixMilli())), func(tick store.LevelTick) {
					daysByJam[i][d].observe(net, s.segments, h.RoadsAt(tick.Time).Network(), tick.Levels, near)
				})
			}
		}
	}
	return daysByJam
}

// likeTimes returns t's local time of day on each of the latest like days before
// it. It goes no further back than first, the start of the history.
func likeTimes(t, first time.Time) (times []time.Time) {
	for back := 1; back <= 7*weeksBack && len(times) < maxLikeDays; back++ {
		then := t.AddDate(0, 0, -back)
		if then.Add(2 * sampleStep).Before(first) {
			break
		}
		if isWeekend(then) == isWeekend(t) {
			times = append(times, then)
		}
	}
	return times
}

func isWeekend(t time.Time) bool { return t.Weekday() == time.Saturday || t.Weekday() == time.Sunday }

// levelReads collects the functions that need the levels of a tick, so that each
// tick is decoded once and none is kept in memory.
type levelReads map[int64][]func(store.LevelTick)

// add asks for the levels of the first tick from t on. use is not called if
// there is none within sampleStep.
func (r levelReads) add(t time.Time, use func(store.LevelTick)) {
	r[t.UnixMilli()] = append(r[t.UnixMilli()], use)
}

func (r levelReads) run(ctx context.Context, h *store.History) error {
	for _, ms := range slices.Sorted(maps.Keys(r)) {
		t := time.UnixMilli(ms)
		for tick, err := range h.LevelTicks(t, t.Add(sampleStep-time.Millisecond)) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			for _, use := range r[ms] {
				use(tick)
			}
			break
		}
	}
	return nil
}
