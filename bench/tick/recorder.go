package main

import (
	"slices"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

// timedHistory tracks into a history.
type timedHistory struct {
	history *store.History
	tracker *tracker.Tracker
}

// record makes a history of the traffic, and leaves it open.
func record(dir string, t traffic) (*timedHistory, error) {
	history, err := store.Create(dir, t.net, t.settings)
	if err != nil {
		return nil, err
	}
	r := &timedHistory{history: history}
	r.tracker, err = recorder.Resume(history)
	if err != nil {
		return nil, err
	}
	for batch := range slices.Chunk(t.moments, 32) {
		if _, err := r.add(batch...); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// durations is the time that ticks took to track, and then to store.
type durations struct{ Tracking, Storing time.Duration }

// add tracks some ticks and commits them together.
func (r *timedHistory) add(moments ...tickInput) (s durations, err error) {
	commit := store.Commit{Ticks: make([]tracker.Tick, len(moments))}
	for i, m := range moments {
		s.Tracking += meter.Time(func() { commit.Ticks[i], err = r.tracker.Step(m.at, m.readings) })
		if err != nil {
			return s, err
		}
	}
	s.Storing = meter.Time(func() {
		commit.State, err = r.tracker.State()
		if err == nil {
			err = r.history.Commit(commit)
		}
	})
	return s, err
}

// tickTimes gathers the times of single ticks.
type tickTimes struct{ tracked, stored meter.Samples }

func (t *tickTimes) add(s durations) {
	t.tracked, t.stored = append(t.tracked, s.Tracking), append(t.stored, s.Tracking+s.Storing)
}
