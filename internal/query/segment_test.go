package query

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

var midnight = time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)

func tickTime(i int) time.Time { return midnight.Add(time.Duration(i) * 5 * time.Minute) }

// streetOf returns a street with a segment for each letter, which lies at that letter's
// place in the alphabet. Each has two lanes.
func streetOf(t *testing.T, ids string) *road.Network {
	b := road.NewBuilder()
	for _, id := range ids {
		x := int(id - 'a')
		from, to := b.Node(strconv.Itoa(x)), b.Node(strconv.Itoa(x+1))
		b.Place(from, orb.Point{float64(x), 0})
		b.Place(to, orb.Point{float64(x + 1), 0})
		_, err := b.Add(road.Link{ID: string(id), From: from, To: to, Length: 500, FreeSpeed: 100, Lanes: 2, Name: "Road " + string(id)})
		check(t, err)
	}
	return b.Build(road.Degrees)
}

func emptyHistory(t *testing.T, m road.Measure, ids string) *store.History {
	settings := tracker.Defaults(m)
	settings.K, settings.Interval, settings.StaleAfter = 2, 5*time.Minute, 1
	h, err := store.Create(t.TempDir(), streetOf(t, ids), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	return h
}

// readingAt gives a segment's reading at a tick, or NaN.
type readingAt func(tick int, id string, m road.Measure) float64

// record adds the ticks from first up to end, with speeds and volumes.
func record(t *testing.T, h *store.History, first, end int, reading readingAt) {
	r, err := recorder.Start(h)
	check(t, err)
	for i := first; i < end; i++ {
		readings := values.Readings{}
		for s, id := range h.Network().SegmentIDs {
			for _, m := range []road.Measure{road.Speed, road.Volume} {
				if value := reading(i, id, m); !math.IsNaN(value) {
					readings[m] = append(readings[m], road.Reading{Segment: road.Segment(s), Value: value})
				}
			}
		}
		check(t, r.Add(tickTime(i), recorder.Input{Readings: readings}))
		if r.Full() || i == end-1 {
			check(t, r.Flush(recorder.Hooks{}))
		}
	}
	check(t, r.Close())
}

// recordLevels adds a tick without its values, as format 1 did.
func recordLevels(t *testing.T, h *store.History, i int) {
	tr, err := recorder.Resume(h)
	check(t, err)
	tick, err := tr.Step(tickTime(i), []road.Reading{{Segment: 0, Value: 80}})
	check(t, err)
	state, err := tr.State()
	check(t, err)
	check(t, h.Commit(store.Commit{Ticks: []tracker.Tick{tick}, State: state}))
}

// changeStreet moves a history to another network. No jam may be alive.
func changeStreet(t *testing.T, h *store.History, ids string) {
	check(t, h.ChangeNetwork(streetOf(t, ids), nil))
}

// tickByTick finds what query segment does by decoding each tick whole.
func tickByTick(t *testing.T, h *store.History, id string, k int) (lines []string) {
	first, last, _ := h.Span()
	for tick, err := range h.Ticks(first, last) {
		check(t, err)
		roads := h.RoadsAt(tick.Time)
		s, ok := roads.Network().Segment(id)
		if !ok {
			continue
		}
		statuses, jam := make([]health.Status, len(tick.Levels)), ""
		for u, level := range tick.Levels {
			if level.Known() {
				statuses[u] = health.OK
			}
		}
		for _, f := range tick.Faults {
			statuses[f.Segment] = f.Status
		}
		if unheard := len(slices.DeleteFunc(slices.Clone(statuses), func(s health.Status) bool { return s != health.Unheard })); statuses[s] == health.Unheard && 2*unheard <= len(statuses) {
			statuses[s] = health.Silent
		}
		for _, j := range tick.Jams.Alive {
			if slices.Contains(j.Segments, s) {
				jam = fmt.Sprint(j.ID)
			}
		}
		divided, err := (&Division{K: k}).Apply(h, tick)
		check(t, err)
		set, err := h.ValuesAt(tick.Time)
		check(t, err)
		congested := ""
		if tick.Levels[s].Known() {
			congested = fmt.Sprint(h.Settings().Congested(tick.Levels[s]))
		}
		lines = append(lines, strings.ReplaceAll(fmt.Sprintf("%s,%s,%s,%s,%d,%s,%s,%s,Road %[2]s,%[9]v,%v", tick.Time.Format(time.RFC3339), id, tick.Levels[s], congested, tick.Blocks[s],
			membershipOf(roads.Graph, s, divided.Assignment.Of(tick.Blocks[s])).label(), jam, statuses[s], set.Of(road.Speed, s), 12*set.Of(road.Volume, s)), "NaN", ""))
	}
	return lines
}

// csvRows returns the rows of a CSV answer, with the columns at these positions.
func csvRows(text []byte, columns ...int) (rows []string) {
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(line, ",")
		rows = append(rows, strings.Join(mapSlice(columns, func(i int) string { return cells[i] }), ","))
	}
	return rows
}

func TestSegmentIsWhatEachWholeTickSays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	traffic := func(slowest int) readingAt {
		return func(tick int, id string, m road.Measure) float64 {
			switch {
			case id == "c" || random.IntN(4) == 0:
				return math.NaN()
			case m == road.Speed && random.IntN(40) == 0:
				return 900
			case id == "d" && tick > 400:
				return 77 // stuck
			}
			return float64(slowest + random.IntN(100-slowest))
		}
	}
	h := emptyHistory(t, road.Speed, "abcdefz")
	recordLevels(t, h, 0)
	record(t, h, 1, 270, traffic(70))
	changeStreet(t, h, "zgfedcb")
	record(t, h, 270, 280, traffic(70))
	changeStreet(t, h, "bacdefg")
	record(t, h, 280, 560, traffic(10))

	for _, id := range strings.Split("abcdefgz", "") {
		for _, k := range []int{2, 1} {
			got := csvRows(ask(t, h, Segment, id, fmt.Sprintf("format=csv&with=speed,volume&k=%d", k)), 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11)
			want := tickByTick(t, h, id, k)
			if len(got) != len(want) {
				t.Fatalf("%s, k %d: got %d ticks, want %d", id, k, len(got), len(want))
			}
			for i := range want {
				if got[i] != want[i] {
					t.Fatalf("%s, k %d: got %s, want %s", id, k, got[i], want[i])
				}
			}
		}
	}
}

func TestSegmentSaysWhatBecameOfEachReading(t *testing.T) {
	none := math.NaN()
	speeds := []float64{1: 60, none, none, 62.7 * 1.609344, 900}
	for m, want := range map[road.Measure]string{
		road.Speed:   "not-stored,,, read,60,1200,10 held-over,,1200, none,,1200, read,100.9058688,1200,5.94613581088 withheld,900,1200,0.666666666667",
		road.Density: "not-stored,,, read,60,1200,10 held-over,,1200, none,,1200, read,100.9058688,1200,5.94613581088 read,900,1200,0.666666666667",
	} {
		h := emptyHistory(t, m, "ab")
		recordLevels(t, h, 0)
		record(t, h, 1, len(speeds), func(tick int, _ string, m road.Measure) float64 {
			return map[road.Measure]float64{road.Speed: speeds[tick], road.Volume: 100}[m]
		})
		if got := strings.Join(csvRows(ask(t, h, Segment, "a", "format=csv&with=speed,volume,density"), 9, 10, 11, 12), " "); got != want {
			t.Errorf("levels from %s: got\n%s\nwant\n%s", m, got, want)
		}
		answer := string(ask(t, h, Segment, "a", ""))
		for _, part := range []string{
			`"units":{"density":"veh/km/lane","speed":"km/h","volume":"veh/h"}`, `"reading":"not-stored","values":null`,
			`"values":{"speed":null,"volume":1200,"density":null}`, "no values, for 1 tick from 2026-03-02T00:00:00Z",
		} {
			if !strings.Contains(answer, part) {
				t.Errorf("no %s in %s", part, answer)
			}
		}
	}
}

// changingStreet has a in ticks 0 to 3, c from tick 4, and b and d throughout. The
// detector of b is silent from tick 2, and c has none.
func changingStreet(t *testing.T) *store.History {
	traffic := func(tick int, id string, _ road.Measure) float64 {
		if id == "c" || id == "b" && tick >= 2 && tick != 4 {
			return math.NaN()
		}
		return float64(80 + tick)
	}
	h := emptyHistory(t, road.Speed, "abd")
	record(t, h, 0, 4, traffic)
	changeStreet(t, h, "dcb")
	record(t, h, 4, 8, traffic)
	return h
}

func TestSegmentHasTicksOnlyWhileItExists(t *testing.T) {
	h := changingStreet(t)
	for parameters, want := range map[string]int{"": 4, "from=2026-03-02T00:10": 2, "at=2026-03-02T00:19": 1, "from=2026-03-02T00:20&limit=2": 0} {
		if got := len(csvRows(ask(t, h, Segment, "a", "format=csv&"+parameters), 0)); got != want {
			t.Errorf("%s: got %d ticks, want %d", parameters, got, want)
		}
	}
	if shapes := string(ask(t, h, Segment, "a", "format=geojson")); strings.Count(shapes, "[[[0,0],[1,0]]]") != 4 {
		t.Errorf("a is not drawn where it was: %s", shapes)
	}
	r, err := Segment.Parse("a", map[string][]string{"at": {"2026-03-02T00:20"}})
	check(t, err)
	if _, _, err := r.Answer(t.Context(), h, new(strings.Builder)); err == nil || !strings.Contains(err.Error(), "at other times") {
		t.Errorf("got %v for a segment that has gone", err)
	}
}

func TestHealthFollowsSegmentsByID(t *testing.T) {
	h := changingStreet(t)
	got := decode[HealthAnswer](t, ask(t, h, Health, "", "from=2026-03-02"))
	failures := mapSlice(got.Segments, func(f Failure) string { return fmt.Sprint(f.ID, f.Since.Format(" 15:04 "), f.Spells, f.Minutes) })
	if want := []string{"b 00:15 2 15", "c 00:20 1 20"}; !slices.Equal(failures, want) || got.Counts != (HealthCounts{OK: 2, NoData: 2}) || got.Unit != "km/h" {
		t.Errorf("got %q and %+v in %s, want %q", failures, got.Counts, got.Unit, want)
	}
	if last := decode[HealthAnswer](t, ask(t, h, Health, "", "")); !last.Segments[1].Since.Equal(tickTime(4)) {
		t.Errorf("c has had no reading since %v, which is not when it was added", last.Segments[1].Since)
	}
	if early := decode[HealthAnswer](t, ask(t, h, Health, "", "at=2026-03-02T00:15")); len(early.Segments) != 1 || early.Segments[0].ID != "b" {
		t.Errorf("before the change, got %+v", early.Segments)
	}
}
