package forecaster

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// town is a generated history of one road, which is slow at 08:00 local time on working days.
type town struct {
	*store.History
	t    *testing.T
	next time.Time
	// edit, if not nil, may change a reading of the segment with this number in its id, or make it NaN.
	edit       func(at time.Time, id int, value float64) float64
	levelsOnly bool
	free       map[int64][]float64 // the tracker's free speeds after each tick, by Unix second
}

var (
	berlin, _ = time.LoadLocation("Europe/Berlin")
	// The clocks go forward on the Sunday after this Monday.
	monday = time.Date(2026, 3, 23, 0, 0, 0, 0, berlin)
)

func at(days int, hours float64) time.Time {
	return time.Date(2026, 3, 23+days, 0, int(60*hours), 0, 0, berlin)
}

// chain returns a road whose segments are listed in this order. Each leads to that of the next number.
func chain(ids ...int) *road.Network {
	b := road.NewBuilder()
	for _, id := range ids {
		_, _ = b.Add(road.Link{ID: strconv.Itoa(id), From: b.Node(strconv.Itoa(id)), To: b.Node(strconv.Itoa(id + 1)), Length: 1000})
	}
	return b.Build(road.Unplaced)
}

func newTown(t *testing.T, m road.Measure, interval time.Duration) *town {
	settings := tracker.Defaults(m)
	settings.Interval, settings.Timezone, settings.K = interval, berlin.String(), 2
	h, err := store.Create(t.TempDir(), chain(0, 1, 2, 3, 4, 5), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	return &town{History: h, t: t, next: monday, free: map[int64][]float64{}}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// reading returns what a detector gives, before any edit.
func (w *town) reading(at time.Time, id int) float64 {
	noise := rand.New(rand.NewPCG(uint64(at.Unix()), uint64(id))).NormFloat64()
	local := at.In(berlin)
	rush := max(0, 1-math.Abs(float64(local.Hour())+float64(local.Minute())/60-8)/2)
	if local.Weekday() == time.Saturday || local.Weekday() == time.Sunday {
		rush = 0
	}
	speed := (60 + 10*float64(id)) * (1 - 0.7*rush) * (1 + 0.02*noise)
	switch w.Settings().Measure {
	case road.Speed:
		return speed
	case road.TravelTime:
		return 3600 / speed
	}
	return max(0, 60*rush+2*noise)
}

// track commits the ticks up to and including one time.
func (w *town) track(until time.Time) *town {
	if w.next.After(until) {
		return w
	}
	state, options, err := w.TrackerState()
	check(w.t, err)
	tr, err := tracker.Resume(w.Network(), w.Settings(), state, options)
	check(w.t, err)
	var commit store.Commit
	net, m := w.Network(), w.Settings().Measure
	for ; !w.next.After(until); w.next = w.next.Add(w.Settings().Interval) {
		var readings []road.Reading
		for s, name := range net.SegmentIDs {
			id, _ := strconv.Atoi(name)
			value := w.reading(w.next, id)
			if w.edit != nil {
				value = w.edit(w.next, id, value)
			}
			if !math.IsNaN(value) {
				readings = append(readings, road.Reading{Segment: road.Segment(s), Value: value})
			}
		}
		before := options.Typical.Newest().At
		tick, err := tr.Step(w.next, readings)
		check(w.t, err)
		commit.Ticks = append(commit.Ticks, tick)
		if row := options.Typical.Newest(); row.At != before {
			commit.Typical = append(commit.Typical, row)
		}
		if !w.levelsOnly {
			commit.Values = append(commit.Values, values.Readings{m: readings}.Average(net.NumSegments()))
		}
		for s := range road.Segment(net.NumSegments()) {
			w.free[w.next.Unix()] = append(w.free[w.next.Unix()], tr.FreeSpeed(s))
		}
	}
	commit.State, err = tr.State()
	check(w.t, err)
	check(w.t, w.Commit(commit))
	check(w.t, w.Compact())
	return w
}

func issueAt(t *testing.T, f *Forecaster, when time.Time, ahead ...time.Duration) Issue {
	t.Helper()
	issue, err := f.At(t.Context(), when, ahead...)
	check(t, err)
	return issue
}

// score returns the error of an hour's forecast beside that of the last reading, and the share of
// outcomes in the range. It checks what must hold of every forecast.
func (w *town) score(f *Forecaster, from, to time.Time) (ratio, covered float64) {
	w.t.Helper()
	var ours, last, count float64
	unit := 1.0
	if w.Settings().Measure == road.Volume {
		unit = 1 / w.Settings().Interval.Hours()
	}
	for issue, err := range f.Walk(w.t.Context(), from, to, time.Hour) {
		check(w.t, err)
		c := issue.Forecasts[0]
		for s, name := range issue.Roads.Network().SegmentIDs {
			if !(0 <= c.Low[s] && c.Low[s] <= c.Values[s] && c.Values[s] <= c.High[s]) || !c.Has(road.Segment(s)) || issue.Method != Model {
				w.t.Fatalf("%v, segment %s: %s gives %v from %v to %v", issue.Issued, name, issue.Method, c.Values[s], c.Low[s], c.High[s])
			}
			id, _ := strconv.Atoi(name)
			outcome := unit * w.reading(c.Time, id)
			ours, last, count = ours+math.Abs(c.Values[s]-outcome), last+math.Abs(unit*w.reading(issue.Issued, id)-outcome), count+1
			if c.Low[s] <= outcome && outcome <= c.High[s] {
				covered++
			}
		}
	}
	return ours / last, covered / count
}
