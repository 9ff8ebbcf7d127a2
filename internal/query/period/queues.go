package period

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/internal/store"
)

// leadIn is how long before a period the queues of old ticks are followed, so that those
// which touch are already apart. It is a judgement: most form within a peak's first hours.
const leadIn = 3 * time.Hour

// QueueTicks yields the queues of the ticks from one time to another, each on its own
// network. For the ticks that the first release stored, it works them out from the jams and
// levels. Those are not Tracked: their ids and starts hold only within this loop.
func QueueTicks(h *store.History, from, to time.Time) iter.Seq2[store.QueueTick, error] {
	return func(yield func(store.QueueTick, error) bool) {
		derived, stop := iter.Pull2(deriveQueues(h, from, to))
		defer stop()
		for tick, err := range h.QueueTicks(from, to) {
			if err == nil && !tick.Tracked {
				tick, err, _ = derived()
			}
			if !yield(tick, err) || err != nil {
				return
			}
		}
	}
}

func deriveQueues(h *store.History, from, to time.Time) iter.Seq2[store.QueueTick, error] {
	return func(yield func(store.QueueTick, error) bool) {
		first, _, _ := h.Span()
		start, roads := slices.MaxFunc([]time.Time{first, from.Add(-leadIn)}, time.Time.Compare), h.RoadsAt(from)
		follower := queues.New(roads.Network(), roads.Graph(), h.Settings().Threshold)
		nextLevels, stop := iter.Pull2(h.LevelTicks(start, to))
		defer stop()
		for jams, err := range h.JamTicks(start, to) {
			levels, levelsErr, _ := nextLevels()
			if err := cmp.Or(err, levelsErr); err != nil {
				yield(store.QueueTick{}, err)
				return
			}
			tick := store.QueueTick{Time: jams.Time, Tick: follower.Step(jams.Time, jams.Alive, levels.Levels, levels.Levels)}
			tick.Delays = slices.Repeat([]float64{math.NaN()}, len(tick.Alive))
			if !tick.Time.Before(from) && !yield(tick, nil) {
				return
			}
		}
	}
}
