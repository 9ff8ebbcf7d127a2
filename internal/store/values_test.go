package store

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func sameFloats(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return floatBits(x) == floatBits(y) || math.IsNaN(x) && math.IsNaN(y) })
}

func TestValuesComeBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tenths := func() float64 { return float64(500+random.IntN(100)) / 10 }
	for name, c := range map[string]struct {
		value func() float64
		bytes float64 // the most that each may take
	}{
		"tenths":        {tenths, 1.2},
		"mph":           {func() float64 { return tenths() * 1.609344 }, 1.2},
		"means of 3":    {func() float64 { return (tenths() + tenths() + tenths()) / 3 }, 2},
		"mostly zero":   {func() float64 { return tenths() * float64(random.IntN(20)/19) }, 0.7},
		"any float":     {func() float64 { return math.Exp(random.NormFloat64() * 5) }, 10},
		"the extremes":  {func() float64 { return []float64{0, math.Copysign(0, -1), 5e-324, 1e7, 1e300}[random.IntN(5)] }, 10},
		"none measured": {math.NaN, 0.01},
	} {
		for _, ticks := range []int{1, 7, 200} {
			cells := make([]float64, 4200)
			for i := range cells {
				cells[i] = math.NaN()
				if random.IntN(10) > 0 {
					cells[i] = c.value()
				}
			}
			stored := new(cellEncoder).append(nil, cells, ticks)
			d := newDecoder(stored)
			if got := readCells(d, len(cells), ticks); !sameFloats(got, cells) || d.finish() != nil {
				t.Errorf("%s in %d ticks: the values differ", name, ticks)
			}
			if size := float64(len(stored)) / float64(len(cells)); size > c.bytes {
				t.Errorf("%s in %d ticks: %.2f bytes a value", name, ticks, size)
			}
		}
	}
}

// commitValues tracks ticks of patchy speeds and volumes, in commits of random sizes.
// The first ten have levels only.
func commitValues(t *testing.T, h *History, from, to int) (ticks []tracker.Tick, sets []values.Set) {
	tr, err := resume(h)
	check(t, err)
	random, segments, measure := rand.New(rand.NewPCG(3, uint64(from))), h.Network().NumSegments(), h.Settings().Measure
	var c Commit
	for i := from; i < to; i++ {
		readings := values.Readings{}
		for s := range road.Segment(segments) {
			if (int(s)+i/9)%7 > 0 {
				readings[measure] = append(readings[measure], road.Reading{Segment: s, Value: float64(1+(int(s)/5+i/20)%6*200+random.IntN(30)) / 10})
			}
			if i%3 > 0 && s%2 == 0 {
				readings[road.Index] = append(readings[road.Index], road.Reading{Segment: s, Value: float64(random.IntN(90))})
			}
		}
		set := readings.Average(segments)
		if i < 10 {
			set = nil
		}
		tick, err := tr.Step(minute(i), readings[measure])
		check(t, err)
		ticks, sets, c.Ticks, c.Values = append(ticks, tick), append(sets, set), append(c.Ticks, tick), append(c.Values, set)
		if random.IntN(40) == 0 || i == to-1 {
			c.State, err = tr.State()
			check(t, err)
			check(t, h.Commit(c))
			check(t, h.Compact())
			c = Commit{}
		}
	}
	return ticks, sets
}

// checkValues compares ValueTicks and Series with the ticks as the tracker gave them.
func checkValues(t *testing.T, h *History, ticks []tracker.Tick, sets []values.Set) {
	t.Helper()
	from, to, i := ticks[0].Time, ticks[len(ticks)-1].Time, 0
	for got, err := range h.ValueTicks(from, to) {
		check(t, err)
		if !got.Time.Equal(ticks[i].Time) || (got.Values == nil) != (sets[i] == nil) || !maps.EqualFunc(got.Values, sets[i], sameFloats) {
			t.Fatalf("the values of %v differ", got.Time)
		}
		i++
	}
	ids, seen := []string{"s1", "absent", "s33", "s34", "s90"}, 0
	for part, err := range h.Series(ids, from, to) {
		check(t, err)
		for j, at := range part.Times {
			want := SeriesPart{}
			for _, id := range ids {
				want.Segments = append(want.Segments, nil)
				if s, ok := h.RoadsAt(at).Network().Segment(id); ok {
					want.Segments[len(want.Segments)-1] = &Series{Segment: s, Values: map[road.Measure][]float64{}}
				}
			}
			want.fillFromTick(newWholeTick(ticks[seen], sets[seen]))
			if !at.Equal(want.Times[0]) || part.HasValues[j] != want.HasValues[0] || part.Measured[j] != want.Measured[0] {
				t.Fatalf("the header of %v differs", at)
			}
			for k, got := range part.Segments {
				if describeSeries(got, j) != describeSeries(want.Segments[k], 0) {
					t.Fatalf("%s at %v: got %s, want %s", ids[k], at, describeSeries(got, j), describeSeries(want.Segments[k], 0))
				}
			}
			seen++
		}
	}
	if i != len(ticks) || seen != len(ticks) {
		t.Errorf("%d ticks of values and %d of series; want %d", i, seen, len(ticks))
	}
}

func describeSeries(s *Series, i int) string {
	if s == nil {
		return "none"
	}
	text := fmt.Sprint(s.Levels[i], s.Blocks[i], s.Partitions[i], s.Jams[i], s.Faults[i])
	for _, m := range values.Measures {
		if s.Values[m] != nil && !math.IsNaN(s.Values[m][i]) {
			text += fmt.Sprint(" ", m, s.Values[m][i])
		}
	}
	return text
}

func countRecords(t *testing.T, h *History, bucket string) (n int) {
	check(t, h.file.view(func(r reader) error {
		return r.scan(bucket, nil, func(_, _ []byte) (bool, error) { n++; return true, nil })
	}))
	return n
}

func TestChunksChangeNoAnswer(t *testing.T) {
	for _, measure := range []road.Measure{road.Density, road.Speed, road.TravelTime, road.Volume} {
		dir := t.TempDir()
		h, err := Create(dir, fixtures.NewCity(100, 1).Network, tracker.Defaults(measure))
		check(t, err)
		ticks, sets := commitValues(t, h, 0, 2*maxChunkTicks+30)
		if n := countRecords(t, h, recentBucket); n != 30 {
			t.Errorf("%s: %d ticks are in no chunk; want 30", measure, n)
		}
		checkValues(t, h, ticks, sets)
		checkValues(t, h, ticks[200:300], sets[200:300])
		if want := []road.Measure{measure, road.Index}; !slices.Equal(h.Measures(), want) {
			t.Errorf("the measures are %v; want %v", h.Measures(), want)
		}

		copied := t.TempDir()
		_, err = Receive(copied, checkState, func(w io.Writer) error { return h.Backup(t.Context(), w) })
		check(t, errors.Join(err, h.Close()))
		h, err = OpenReadOnly(copied)
		check(t, err)
		checkValues(t, h, ticks, sets)
		check(t, h.Close())
	}
}

func TestKeptTicksAndShortChunksChangeNoAnswer(t *testing.T) {
	h, _ := create(t, fixtures.NewCity(100, 1).Network)
	ticks, sets := commitValues(t, h, 0, 40)
	checkValues(t, h, ticks[10:20], sets[10:20])
	checkValues(t, h, ticks, sets) // decoded, then kept, then decoded again
	if len(h.recent.ticks) != 40 {
		t.Errorf("%d ticks are kept; want 40", len(h.recent.ticks))
	}
	for _, c := range []struct{ end, left int }{{40, 0}, {40 + minChunkTicks - 1, minChunkTicks - 1}, {60, 0}} {
		more, moreSets := commitValues(t, h, len(ticks), c.end)
		ticks, sets = append(ticks, more...), append(sets, moreSets...)
		check(t, h.CompactRest())
		checkValues(t, h, ticks, sets)
		if n := countRecords(t, h, recentBucket); n != c.left || len(h.recent.ticks) != c.left {
			t.Errorf("of %d ticks, %d are in no chunk and %d are kept; want %d", c.end, n, len(h.recent.ticks), c.left)
		}
	}
}

func TestRetentionDeletesValues(t *testing.T) {
	h, _ := create(t, fixtures.NewCity(100, 1).Network)
	h.SetRetention(Retention{Keep: 5 * time.Hour, Now: time.Now})
	ticks, sets := commitValues(t, h, 0, 5*maxChunkTicks)
	first, _, _ := h.Span()
	kept := int(first.Sub(start) / time.Minute)
	checkValues(t, h, ticks[kept:], sets[kept:])
	for _, bucket := range bucketsByTime {
		check(t, h.file.view(func(r reader) error {
			old, err := appendDeletes(nil, r, bucket, first)
			if len(old) > 0 || kept == 0 {
				t.Errorf("%s has %d records from before tick %d", bucket, len(old), kept)
			}
			return err
		}))
	}
}

func TestLostValuesAreNoticed(t *testing.T) {
	for _, bucket := range []string{recentBucket, valuesBucket, seriesBucket} {
		h, dir := create(t, fixtures.NewCity(100, 1).Network)
		commitValues(t, h, 0, maxChunkTicks+5)
		var deletes []write
		check(t, h.file.view(func(r reader) (err error) {
			deletes, err = appendDeletes(nil, r, bucket, minute(1000))
			return err
		}))
		check(t, errors.Join(h.file.apply(deletes), h.Close()))
		report, err := Verify(dir, checkState)
		if err != nil || len(report.Damage) == 0 {
			t.Errorf("without the records of %s: %v, %v", bucket, report, err)
		}
	}
}
