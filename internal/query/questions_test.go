package query

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// mornings tracks a one-way street of 500 m segments in Melbourne, whose last
// segment is a point. Each day is "date readings", with a character a segment:
// # is jammed, . free and ? silent. They hold from 08:00 to 08:25.
func mornings(t *testing.T, days ...string) *store.History {
	const size = 6
	b := road.NewBuilder()
	for i := range size {
		from, to := b.Node(strconv.Itoa(i)), b.Node(strconv.Itoa(i+1))
		b.Place(from, orb.Point{float64(i), 0})
		b.Place(to, orb.Point{float64(min(i+1, size-1)), 0})
		_, err := b.Add(road.Link{ID: "s" + strconv.Itoa(i), From: from, To: to, Length: 500})
		check(t, err)
	}
	settings := tracker.Defaults(road.Density)
	settings.K, settings.Interval, settings.Timezone = 2, 5*time.Minute, "Australia/Melbourne"
	h, err := store.Create(t.TempDir(), b.Build(road.Degrees), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	addMornings(t, h, days...)
	return h
}

func addMornings(t *testing.T, h *store.History, days ...string) {
	tr, err := recorder.Resume(h)
	check(t, err)
	var c store.Commit
	for _, day := range days {
		date, street, _ := strings.Cut(day, " ")
		start, err := time.ParseInLocation(time.DateTime, date+" 08:00:00", h.Zone())
		check(t, err)
		for i := range 8 {
			var readings []road.Reading
			for s, mark := range street {
				value := float64(5 + i)
				if mark == '#' && i < 6 {
					value += 70
				}
				if mark != '?' {
					readings = append(readings, road.Reading{Segment: road.Segment(s), Value: value})
				}
			}
			tick, err := tr.Step(start.Add(time.Duration(i)*h.Settings().Interval), readings)
			check(t, err)
			c.Ticks = append(c.Ticks, tick)
		}
	}
	c.State, err = tr.State()
	check(t, err)
	check(t, h.Commit(c))
}

// ask returns the answer to a question, with the parameters of a query string.
func ask(t *testing.T, h *store.History, q *Question, argument, parameters string) []byte {
	t.Helper()
	values, err := url.ParseQuery(parameters)
	check(t, err)
	r, err := q.Parse(argument, values)
	check(t, err)
	var out bytes.Buffer
	_, _, err = r.Answer(t.Context(), h, &out)
	check(t, err)
	return out.Bytes()
}

func decode[T any](t *testing.T, text []byte) (value T) {
	t.Helper()
	check(t, json.Unmarshal(text, &value))
	return value
}

func TestPatternUsesOnlyLikeDaysWithReadings(t *testing.T) {
	// The clocks go back on Sunday the 5th.
	h := mornings(t,
		"2026-03-31 ##...?", "2026-04-01 ##...?", "2026-04-02 ##....", "2026-04-03 ...#..",
		"2026-04-04 ##.#..", "2026-04-05 ...#..", "2026-04-06 ##.#.#", "2026-04-11 ...#..", "2026-04-12 ##.#..")
	for date, want := range map[string]string{
		"2026-04-02": "s1 unknown",                     // only two earlier days
		"2026-04-03": "s3 unusual",                     // three are enough
		"2026-04-04": "s1 unknown s3 unknown",          // weekdays say nothing of a Saturday
		"2026-04-06": "s1 usual s3 unusual s5 unknown", // weekends and days without readings say nothing of a Monday
		"2026-04-12": "s1 unusual s3 usual",
	} {
		var got []string
		for _, j := range decode[JamsAnswer](t, ask(t, h, Jams, "", "at="+date+"T08:15")).Jams {
			got = append(got, j.Head.Segment, j.Pattern)
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("%s: got %s, want %s", date, got, want)
		}
	}
}

func TestPlacesRecurThoughTheOriginShifts(t *testing.T) {
	h := mornings(t, "2026-03-02 ##..#.", "2026-03-03 ###...", "2026-03-04 .#....")
	p := decode[JamsAnswer](t, ask(t, h, Jams, "", "from=2026-03-02&top=1"))
	if len(p.Recurring) != 1 || len(p.Jams) != 1 || p.Total != 4 {
		t.Fatalf("got %+v", p)
	}
	r := p.Recurring[0]
	// Six segments of 500 m, each jammed for six ticks of five minutes.
	if got := fmt.Sprint(r.Segment, " ", r.Jams, r.Days, *r.Impact); got != "s2 3 3 90" {
		t.Errorf("got %s", got)
	}
}

func TestGeoJSONIsFlatAndHasNoLineWithoutLength(t *testing.T) {
	text := ask(t, mornings(t, "2026-03-02 ##...#"), Jams, "", "from=2026-03-02&format=geojson")
	collection, err := geojson.UnmarshalFeatureCollection(text)
	check(t, err)
	var types []string
	for _, f := range collection.Features {
		types = append(types, f.Geometry.GeoJSONType())
		for name, value := range f.Properties {
			switch value.(type) {
			case []any, map[string]any:
				t.Errorf("%s is not flat: %v", name, value)
			}
		}
	}
	if got := strings.Join(types, " "); got != "MultiLineString MultiPoint" {
		t.Errorf("got %s", got)
	}
}

func TestSegmentsWithoutReadingsAreListedOnlyWhereMostAreMeasured(t *testing.T) {
	for street, want := range map[string]HealthCounts{"....??": {OK: 4, NoData: 2}, "..????": {OK: 2, Unmeasured: 4}} {
		h := mornings(t, "2026-03-02 "+street)
		got := decode[HealthAnswer](t, ask(t, h, Health, "", ""))
		if got.Counts != want || len(got.Segments) != want.NoData {
			t.Errorf("%s: got %+v, want %+v", street, got.HealthReport, want)
		}
		if status := decode[SegmentSeries](t, ask(t, h, Segment, "s5", "")).Ticks[0].Health; (status == "no-data") != (want.NoData > 0) {
			t.Errorf("%s: the segment's own health is %s", street, status)
		}
	}
}

func TestEvolutionPagesJoinUp(t *testing.T) {
	h := mornings(t, "2026-03-02 ###...", "2026-03-03 ....##")
	whole := decode[EvolutionGraph](t, ask(t, h, Evolution, "", "from=2026-03-02")).Ticks
	var paged []EvolutionTick
	for from := whole[0].Time; !from.IsZero(); {
		page := decode[EvolutionGraph](t, ask(t, h, Evolution, "", "limit=3&from="+url.QueryEscape(output.Time(from))))
		paged, from = append(paged, page.Ticks...), page.Next
	}
	if len(whole) != 16 || fmt.Sprint(paged) != fmt.Sprint(whole) {
		t.Errorf("pages give\n%v\nand the window\n%v", paged, whole)
	}
}
