package recorder

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func TestNothingIsCommittedAfterAFailure(t *testing.T) {
	h, err := store.Create(t.TempDir(), fixtures.NewCity(50, 1).Network, tracker.Defaults(road.Density))
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	r, err := Start(h)
	if err != nil {
		t.Fatal(err)
	}
	failure := errors.New("the second commit fails")
	for minute := range int64(5) {
		_ = r.Add(time.Unix(60*minute, 0), Input{Readings: values.Readings{road.Density: {{Value: 10}}}})
		_ = r.Flush(Hooks{Before: func(*store.Commit) error { return map[int64]error{1: failure}[minute] }})
	}
	if err := r.Close(); !errors.Is(err, failure) {
		t.Errorf("Close returned %v", err)
	}
	if _, last, ok := h.Span(); !ok || last.Unix() != 0 {
		t.Errorf("the history ends at %v; want only the first tick", last)
	}
}

func TestABatchIsFullAtTheEndOfAChunk(t *testing.T) {
	h, err := store.Create(t.TempDir(), fixtures.NewCity(50, 1).Network, tracker.Defaults(road.Density))
	noError(t, err)
	defer h.Close()
	var full []int
	for _, run := range [][2]int{{0, 300}, {300, 520}} {
		r, err := Start(h)
		noError(t, err)
		for i := run[0]; i < run[1]; i++ {
			noError(t, r.Add(minute(i), Input{Readings: values.Readings{road.Density: {{Value: 10}}}}))
			if r.Full() {
				full = append(full, i+1)
			}
			if r.Full() || i%100 == 99 {
				noError(t, r.Flush(Hooks{}))
			}
		}
		noError(t, r.Close())
	}
	if !slices.Equal(full, []int{256, 512}) {
		t.Errorf("batches were full after %v ticks; want 256 and 512", full)
	}
}
