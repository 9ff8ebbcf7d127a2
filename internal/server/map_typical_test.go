package server

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/server/frame"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// mornings serves an hour of each day from Monday 2 March to Thursday, on four segments of 1 km.
// They run at 40, 80, 100 and 80 km/h on those days. But on Thursday b runs at 20 and c has no
// reading, and d has none before Thursday.
func mornings(t *testing.T) func(route string) []byte {
	b := road.NewBuilder()
	for i, id := range []string{"a", "b", "c", "d"} {
		_, err := b.Add(road.Link{ID: id, From: b.Node(id), To: b.Node(string(rune('b' + i))), Length: 1000, FreeSpeed: 100})
		check(t, err)
	}
	settings := tracker.Defaults(road.Speed)
	settings.Name, settings.K, settings.Interval, settings.TrustDetectors = "n", 1, 5*time.Minute, true
	h, err := store.Create(t.TempDir(), b.Build(road.Degrees), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	r, err := recorder.Start(h)
	check(t, err)
	for day, speed := range []float64{40, 80, 100, 80} {
		readings := []road.Reading{{Segment: 0, Value: speed}, {Segment: 1, Value: speed}, {Segment: 2, Value: speed}}
		if day == 3 {
			readings[1].Value, readings[2].Segment = 20, 3
		}
		for minute := 0; minute < 60; minute += 5 {
			check(t, r.Add(time.Date(2026, 3, 2+day, 8, minute, 0, 0, time.UTC), recorder.Input{Readings: values.Readings{road.Speed: readings}}))
		}
	}
	check(t, r.Flush(recorder.Hooks{}))
	check(t, r.Close())
	s := New(zerolog.Nop())
	s.Add(Network{History: h})
	return func(route string) []byte { return call(s, "GET", "/v1/networks/n/"+route, "").Body.Bytes() }
}

// near allows for the typical being kept in one byte.
func near(got *query.Typical, usual, low, high float64) bool {
	return got != nil && max(math.Abs(got.Usual/usual-1), math.Abs(got.Low/low-1), math.Abs(got.High/high-1)) < 0.03
}

func TestTypicalIsServedForDrawing(t *testing.T) {
	get := mornings(t)
	var series struct {
		Ticks []struct{ Typical *query.Typical }
	}
	check(t, json.Unmarshal(get("segments/b?from=2026-03-04T08:55&to=2026-03-05T08:00"), &series))
	if ticks := series.Ticks; ticks[0].Typical != nil || !near(ticks[1].Typical, 80, 40, 100) {
		t.Errorf("after two days and three, a segment's typical is %v and %v", ticks[0].Typical, ticks[1].Typical)
	}
	check(t, json.Unmarshal(get("forecast/segments/b?at=2026-03-05T08:10"), &series))
	if ticks := series.Ticks; len(ticks) != 12 || !near(ticks[0].Typical, 80, 40, 100) || ticks[11].Typical != nil {
		t.Errorf("the forecast should have a typical only for the hour that has history: %+v", ticks)
	}

	body := get("frame?with=speed,usual")
	code := func(s int) int { return int(binary.LittleEndian.Uint16(body[len(body)-8+2*s:])) }
	if code(0) != 1000 || code(1) < 240 || code(1) > 260 || code(2) != math.MaxUint16 || code(3) != 0 {
		t.Errorf("got %d, %d, %d and %d; want as usual, four times as slow, no reading and no history", code(0), code(1), code(2), code(3))
	}

	var line frame.TypicalTimeline
	check(t, json.Unmarshal(get("timeline/typical?from=2026-03-04T08:55&to=2026-03-05T08:30"), &line))
	last := len(line.Times) - 1
	if metres := line.CongestedMetres; metres[0] != nil || metres[last-12] != nil || *metres[last] != (query.Typical{High: 3000}) || line.MeanLevel[last].Usual != 20 {
		t.Errorf("the timeline's typical starts with %v, and ends with %v", metres[0], metres[last])
	}

	for day, want := range map[string]bool{"04": false, "05": true} {
		if picture := string(get("corridor?segments=a,b&format=svg&hours=08:00-09:00&from=2026-03-" + day + "&through=2026-03-" + day)); !strings.HasPrefix(picture, "<svg") || strings.Contains(picture, "usual, with range") != want {
			t.Errorf("on %s March, whether the picture has the usual should be %t: %.300s", day, want, picture)
		}
	}
}

func TestDrawnForecastAgreesWithTheQuery(t *testing.T) {
	get := mornings(t)
	var drawn frame.Forecast
	var want query.ForecastAnswer
	var own frame.SegmentForecast
	check(t, json.Unmarshal(get("forecast/drawing?ahead=10m"), &drawn))
	check(t, json.Unmarshal(get("forecast?ahead=10m"), &want))
	check(t, json.Unmarshal(get("forecast/segments/b"), &own))
	b, tick := want.Segments[1], own.Ticks[1]
	if !drawn.Time.Equal(want.Time) || drawn.Total != want.Total || drawn.Levels[1] != b.Level || *drawn.Speeds[1] != *b.Value {
		t.Errorf("drawn: %+v, want %+v", drawn, want)
	}
	if !tick.Time.Equal(want.Time) || tick.Level != b.Level || *tick.Low != *b.Low || *tick.High != *b.High {
		t.Errorf("for one segment: %+v, want %+v", tick, b)
	}
	if refusal := string(get("forecast/segments/z")); !strings.Contains(refusal, `no segment \"z\"`) {
		t.Errorf("for an unknown segment: %s", refusal)
	}
}
