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
		return "unknown"
	case 2*congested >= measured:
		return "usual"
	default:
		return "unusual"
	}
}

// observe uses one tick of the day, if at least half of the segments have a level in it.
func (d *likeDay) observe(segments []road.Segment, levels road.Levels, near road.Level) {
	known, high := 0, 0
	for _, s := range segments {
		if levels[s].Known() {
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
		days := likeTimes(s.at.In(h.Zone()), first)
		daysByJam[i] = make(likeDays, len(days))
		for d, then := range days {
			for _, shift := range []time.Duration{-sampleStep, 0, sampleStep} {
				reads.add(time.UnixMilli(grid.Floor(then.Round(sampleStep).Add(shift).UnixMilli())), func(levels road.Levels) {
					daysByJam[i][d].observe(s.segments, levels, near)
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
type levelReads map[int64][]func(road.Levels)

// add asks for the levels of the first tick from t on. use is not called if
// there is none within sampleStep.
func (r levelReads) add(t time.Time, use func(road.Levels)) {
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
				use(tick.Levels)
			}
			break
		}
	}
	return nil
}

// Recurring is a place where more than one of a period's jams began.
type Recurring struct {
	Place
	Jams           int      `json:"jams"`
	Days           int      `json:"days"` // on which one began
	Impact         *float64 `json:"impact_km_min"`
	SegmentMinutes float64  `json:"segment_minutes"`

	impact extent
}

// recurring ranks places by the impact of the jams that began there. A queue does
// not start on exactly the same segment every day, so jams that began on a segment
// next to the origin of a worse jam are counted with it. seen is sorted, worst first.
func recurring(h *store.History, scale sizeScale, seen []*observedJam) []Recurring {
	net, g, minutes := h.Network(), h.Graph(), h.Settings().Interval.Minutes()
	began := map[road.Segment][]*observedJam{}
	for _, s := range seen {
		if !s.split {
			began[s.Origin] = append(began[s.Origin], s)
		}
	}
	places := []Recurring{}
	for _, s := range seen {
		jams := began[s.Origin]
		if s.split || jams == nil {
			continue
		}
		delete(began, s.Origin)
		for _, u := range g.Adjacent(s.Origin) {
			if opposite := net.From[u] == net.To[s.Origin] && net.To[u] == net.From[s.Origin]; !opposite {
				jams = append(jams, began[u]...)
				delete(began, u)
			}
		}
		if len(jams) < 2 {
			continue
		}
		var impact extent
		days := map[string]bool{}
		for _, jam := range jams {
			impact, days[jam.Start.In(h.Zone()).Format(time.DateOnly)] = impact.plus(jam.impact), true
		}
		places = append(places, Recurring{
			placeOf(net, g, s.Origin), len(jams), len(days),
			roundedOrNil(impact.metres / 1000 * minutes), rounded(float64(impact.size) * minutes), impact,
		})
	}
	slices.SortStableFunc(places, func(a, b Recurring) int {
		return cmp.Or(cmp.Compare(min(b.Days, 2), min(a.Days, 2)), scale.compare(b.impact, a.impact))
	})
	return places
}
