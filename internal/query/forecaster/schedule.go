package forecaster

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast"
	"github.com/tailback/tailback/internal/store"
)

const (
	day = 24 * time.Hour
	// longestPast is how far back a model learns from.
	longestPast = 56 * day
	// shortestPast is the least that it needs. A model that had seen only part of a day had about
	// 1.5 times the error of the last reading, on three real data sets.
	shortestPast = day
	// A history that is younger than youngHistory at midnight gets a new model every youngModel
	// of that day.
	youngHistory = 2 * day
	youngModel   = 6 * time.Hour
)

// plan says what a model is trained on. The same plan always gives the same model.
type plan struct {
	from, until int64 // Unix milliseconds; a tick at until is left out
	roads       *store.Roads
	quantity    forecast.Quantity
}

// planAt returns the plan of the model for the tick at t. Its from and until are the
// same if there is too little history for one.
func (f *Forecaster) planAt(t time.Time, roads *store.Roads, q forecast.Quantity) (plan, error) {
	until := midnight(t)
	first, err := f.history.Times(until.Add(-longestPast), t, 1)
	if err != nil || len(first) == 0 {
		return plan{}, err
	}
	from := first[0]
	switch age := until.Sub(from); {
	case age < youngHistory:
		until = until.Add(t.Sub(until).Truncate(youngModel))
	case age > 7*day && !from.Equal(midnight(from)):
		// Start with a whole day, so that a retention that deletes the oldest ticks one hour after
		// another calls for a new model only once a day.
		from = midnight(midnight(from).Add(day + day/2))
	}
	if until.Sub(from) < shortestPast {
		return plan{}, nil
	}
	return plan{from.UnixMilli(), until.UnixMilli(), roads, q}, nil
}

// midnight returns the start of t's day in its zone, even if the clocks change then.
func midnight(t time.Time) time.Time {
	start := t.Truncate(15 * time.Minute) // every zone's offset is a multiple of this
	for start.Add(-time.Nanosecond).Day() == t.Day() {
		start = start.Add(-15 * time.Minute)
	}
	return start
}
