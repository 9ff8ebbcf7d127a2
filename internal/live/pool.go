package live

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// newRoster returns a roster that joins detectors to a network as a history remembers.
func newRoster(h *store.History, net *road.Network, saved join.RosterState) (*join.Roster, error) {
	inputs, err := remembered.Of(h)
	if err != nil {
		return nil, err
	}
	return join.NewRoster(net, inputs.JoinOptions(), saved), nil
}

// pool returns the readings of a closed tick by segment, and rejects those that have none.
// The result is empty if no segment has a value.
func (t *intake) pool(tick eventtime.Tick) (values.Readings, error) {
	// A refusal may name a detector that is about to be forgotten.
	if err := t.rejectRefusals(); err != nil {
		return nil, err
	}
	readings, before := values.Readings{}, t.roster.Pooling
	var left rejects
	t.counts.total[used] += int64(eventtime.Count(tick.Lists))
	for _, list := range tick.Lists {
		meaning := t.roster.MeaningOf(list.Measure)
		t.roster.Note(list.Measure, list.Readings)
		pooled := t.roster.Pool(list.Measure, tick.Start, list.Readings, func(sender road.Segment, why string) {
			left.addUnjoined(t.roster.ID(sender), why)
		})
		if len(pooled) > 0 {
			readings[list.Measure] = pooled
		}
		t.logMeaning(list.Measure, meaning)
	}
	t.warnOfSilentDetectors(before)
	for _, r := range left {
		t.counts.total[used] -= int64(r.Count)
		if err := t.reject(r, eventtime.Message{Partition: -1, Offset: -1}, time.UnixMilli(tick.Start)); err != nil {
			return nil, err
		}
	}
	t.roster.EndTick(t.settings.Interval)
	t.roster.Release(func(visit func([]road.Reading)) {
		for _, m := range t.assembler.Unfinished().Messages {
			for _, list := range m.Lists {
				visit(list.Readings)
			}
		}
	})
	return readings, nil
}

// logMeaning tells when the plain ids of a measure are read in a new way.
func (t *intake) logMeaning(measure road.Measure, before join.Meaning) {
	now, what := t.roster.MeaningOf(measure), "segments"
	switch {
	case now == before:
		return
	case now.Nodes:
		what = "nodes"
	case now.Listed:
		what = "the detectors or sites of --detectors or --sites"
	}
	t.log.Info().Str("measure", string(measure)).Msgf("the feed's ids are taken for those of %s, which most of them match", what)
}

func (t *intake) warnOfSilentDetectors(before join.Pooling) {
	now := t.roster.Pooling
	if now.Scaled > before.Scaled && t.counts.mayWarn("scaled") {
		t.log.Warn().Int("counts", now.Scaled).Msg("where a detector of a segment was silent, the others' count was scaled up by its usual share")
	}
	if now.ZeroSpeeds > before.ZeroSpeeds && t.counts.mayWarn("zero speeds") {
		t.log.Warn().Int("readings", now.ZeroSpeeds).Msg("speeds of zero are left out of a segment's mean where its detectors also timed moving vehicles")
	}
	if now.Withheld > before.Withheld && t.counts.mayWarn("withheld") {
		t.log.Warn().Int("counts", now.Withheld).Msg("where the silent detectors of a segment usually carry most of its traffic, its count is missing")
	}
}
