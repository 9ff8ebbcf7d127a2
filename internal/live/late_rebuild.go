package live

import (
	"iter"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// LateBySegment yields a history's late readings with their detectors joined and pooled, in
// order of their ticks. It goes by all that the live loop has learnt of the detectors, so
// the count of a segment that lacks some of them is scaled or withheld. It stops at the
// first error.
func LateBySegment(h *store.History) iter.Seq2[store.Late, error] {
	return func(yield func(store.Late, error) bool) {
		p, err := loadProgress(h)
		if err != nil {
			yield(store.Late{}, err)
			return
		}
		pool := latePool{history: h, progress: p, rosters: map[*store.Roads]*join.Roster{}}
		for late, err := range h.LateReadings(time.UnixMilli(math.MinInt64), time.UnixMilli(math.MaxInt64)) {
			sameTick := late.Start.Equal(pool.tick.Start) && late.Roads == pool.tick.Roads
			if err == nil && pool.tick.Roads != nil && !sameTick && !yield(pool.take(), nil) {
				return
			}
			if err == nil {
				err = pool.add(late)
			}
			if err != nil {
				yield(store.Late{}, err)
				return
			}
		}
		if pool.tick.Roads != nil {
			yield(pool.take(), nil)
		}
	}
}

// latePool gathers the records of one tick and network, which may be of many commits.
type latePool struct {
	history  *store.History
	progress progress
	rosters  map[*store.Roads]*join.Roster
	tick     store.Late // its readings have the numbers of its roster; zero if there are none
}

func (p *latePool) add(late store.Late) (err error) {
	net := late.Roads.Network()
	if p.rosters[late.Roads] == nil {
		state, _ := p.progress.Roster.Move(p.history.Versions()[p.progress.Roads].Network(), net)
		if p.rosters[late.Roads], err = newRoster(p.history, net, *state); err != nil {
			return err
		}
	}
	if p.tick.Roads == nil {
		p.tick = store.Late{Start: late.Start, Roads: late.Roads, Readings: values.Readings{}}
	}
	for measure, readings := range late.Readings {
		for i, r := range readings {
			if detector := int(r.Segment) - net.NumSegments(); detector >= 0 {
				readings[i].Segment = p.rosters[late.Roads].Enroll(late.Detectors[detector])
			}
		}
		p.tick.Readings[measure] = append(p.tick.Readings[measure], readings...)
	}
	return nil
}

func (p *latePool) take() store.Late {
	tick := p.tick
	for measure, readings := range tick.Readings {
		// What has no segment was counted when it was rejected as late.
		tick.Readings[measure] = p.rosters[tick.Roads].Pool(measure, tick.Start.UnixMilli(), readings, func(road.Segment, string) {})
	}
	p.tick = store.Late{}
	return tick
}
