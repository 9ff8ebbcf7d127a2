package query

import (
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/places"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/tracker"
)

// Places returns the names and gates of a tick's partitions, and their outlines if asked. Tracked
// partitions have ids that last, so their names can draw on earlier ticks.
func Places(h *store.History, tick tracker.Tick, tracked, withOutlines bool) (map[logical.Partition]places.Place, error) {
	roads, partitions := h.RoadsAt(tick.Time), tick.Partitions()
	atlas := roads.Atlas()
	if !tracked {
		return atlas.Describe(partitions, atlas.Survey(partitions), withOutlines), nil
	}
	ids := slices.Compact(slices.Sorted(slices.Values(tick.Assignment.Partitions)))
	ids = slices.DeleteFunc(ids, func(id logical.Partition) bool { return id == logical.Island })
	survey, err := atlas.SteadySurvey(trackedPast{h, roads.Since}, tick.Time, ids)
	if err != nil {
		return nil, err
	}
	return atlas.Describe(partitions, survey, withOutlines), nil
}

// trackedPast is the ticks of a history since its network last changed.
type trackedPast struct {
	history *store.History
	since   time.Time
}

func (p trackedPast) Times(from, to time.Time, limit int) ([]time.Time, error) {
	if from.Before(p.since) {
		from = p.since
	}
	return p.history.Times(from, to, limit)
}

func (p trackedPast) Partitions(t time.Time) ([]logical.Partition, error) {
	tick, err := p.history.At(t)
	return tick.Partitions(), err
}
