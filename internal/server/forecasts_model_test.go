package server

import (
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/query/accuracy"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
)

// dailyJam returns the roads of bypass from a Monday to noon on Friday. Each day the street
// crawls from 08:00 to 10:00, and the way round stays free.
func dailyJam(t *testing.T) *store.History {
	roads, _ := bypass(t, "n")
	settings := roads.Settings()
	settings.Interval = 5 * time.Minute
	h, err := store.Create(t.TempDir(), roads.Network(), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	r, err := recorder.Start(h)
	check(t, err)
	street, _ := h.Network().Segment("street")
	for i := range 4*288 + 144 {
		at := time.Date(2026, 3, 2, 0, 5*i, 0, 0, time.UTC)
		readings := []road.Reading{{Segment: 0, Value: 35 + float64(i%7)/10}, {Segment: 1, Value: 35 + float64(i%5)/10}}
		if at.Hour() == 8 || at.Hour() == 9 {
			readings[street].Value -= 30
		}
		check(t, r.Add(at, recorder.Input{Readings: map[road.Measure][]road.Reading{road.Speed: readings}}))
	}
	check(t, r.Flush(recorder.Hooks{}))
	check(t, r.Close())
	return h
}

func TestADailyJamIsForeseen(t *testing.T) {
	need.Time(t)
	s, h := New(zerolog.Nop()), dailyJam(t)
	s.Add(Network{History: h})
	defer s.Remove("n")
	const route, forecast = "/v1/networks/n/route?from=west&to=east&at=2026-03-06T", "/v1/networks/n/forecast?ahead=1h&at=2026-03-06T"
	expectAnswer(t, s, route+"07:45", 200, `"segment":"street"`)
	expectAnswer(t, s, route+"07:45&ahead=1h", 200, `"segment":"round"`, `"method":"model"`)
	expectAnswer(t, s, forecast+"07:45&format=table", 200, "1 jam expected: 1 new", "from about 08:", "worse", "trained on 1152 ticks")
	expectAnswer(t, s, forecast+"09:45&format=table&units=imperial", 200, "No jams expected", "1 jam expected to clear", "better", "(MPH)")

	report, err := accuracy.Score(t.Context(), h, func(int, int) {})
	check(t, err)
	if row := report.Rows[2]; row.Ahead != 60 || *row.Forecast > *row.Last/2 || *row.Typical > *row.Last/2 || report.Untrained > 0 {
		t.Errorf("at %v minutes the errors are %v, %v for the last reading and %v for the typical", row.Ahead, *row.Forecast, *row.Last, *row.Typical)
	}
}
