package store

import (
	"errors"
	"os"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// loop returns a function that tracks the next ticks of three hours of the city,
// over and over. Segment 0 is always jammed.
func loop(t testing.TB, h *History, city *fixtures.City) func(ticks int) Commit {
	var hours [][]road.Reading
	for _, readings := range city.Day(start, time.Minute) {
		readings = slices.DeleteFunc(slices.Clone(readings), func(r road.Reading) bool { return r.Segment == 0 })
		hours = append(hours, readings)
		if len(hours) == 192 {
			break
		}
	}
	tr, err := resume(h)
	check(t, err)
	var next int
	return func(ticks int) (c Commit) {
		for range ticks {
			tick, err := tr.Step(minute(next), append(slices.Clip(hours[next%len(hours)]), road.Reading{Segment: 0, Value: float64(100 + next%7)}))
			check(t, err)
			c.Ticks, next = append(c.Ticks, tick), next+1
		}
		c.State, err = tr.State()
		check(t, err)
		return c
	}
}

func fileSize(t testing.TB, h *History) int64 {
	info, err := os.Stat(h.file.path)
	check(t, err)
	return info.Size()
}

func jamsOf(tick tracker.Tick) []logical.JamID {
	ids := appendJamIDs(nil, tick)
	for _, jam := range tick.Jams.Alive {
		ids = append(ids, jam.ID)
	}
	return ids
}

func TestRetentionLevelsOffAndKeepsAnswers(t *testing.T) {
	t.Parallel()
	const ticks, kept = 1800, 150
	city := fixtures.NewCity(100, 1)
	whole, _ := create(t, city.Network)
	h, dir := create(t, city.Network)
	h.SetRetention(Retention{Keep: kept * time.Minute, Now: time.Now})
	next, early := loop(t, whole, city), int64(0)
	for done := 0; done < ticks; done += 40 {
		c := next(40)
		check(t, errors.Join(whole.Commit(c), h.Commit(c)))
		if done < ticks/3 {
			early = fileSize(t, h)
		}
	}
	size := fileSize(t, h)
	t.Logf("%d bytes after a third, %d at the end, %d with no retention", early, size, fileSize(t, whole))
	if size > early*5/4 || size > fileSize(t, whole)/3 {
		t.Error("the file's size does not level off")
	}
	first, last, _ := h.Span()
	if held := last.Sub(first) / time.Minute; held < kept || held >= kept+64 {
		t.Errorf("%d minutes are kept", held)
	}
	var older bool
	for got, err := range h.Ticks(start, last) {
		check(t, err)
		want, err := whole.At(got.Time)
		check(t, err)
		gotJams, err := h.Jams(jamsOf(got))
		check(t, err)
		wantJams, err := whole.Jams(jamsOf(want))
		check(t, err)
		if !same(got, want) || !reflect.DeepEqual(gotJams, wantJams) {
			t.Fatalf("tick %v differs", got.Time)
		}
		older = older || slices.ContainsFunc(gotJams, func(j logical.Jam) bool { return j.Start.Before(first) })
	}
	if !older {
		t.Error("no kept jam began before the first kept tick")
	}
	for tick, err := range whole.JamTicks(start, first.Add(-time.Minute)) {
		check(t, err)
		for _, e := range tick.Events {
			if _, err := h.Jams([]logical.JamID{e.Jam}); e.Change >= logical.JamMerged && !errors.Is(err, ErrNoJam) {
				t.Fatalf("jam %d ended at %v and has not expired: %v", e.Jam, tick.Time, err)
			}
		}
	}
	_, err := h.At(first.Add(-time.Second))
	wantError(t, err, ErrNoTick, "runs from "+output.TimeIn(first, h.zone)+" to "+output.TimeIn(last, h.zone))
	check(t, h.Close())
	wantSound(t, dir, first, last)
}

func TestReadsBesideExpiry(t *testing.T) {
	t.Parallel()
	city := fixtures.NewCity(100, 1)
	h, _ := create(t, city.Network)
	h.SetRetention(Retention{Keep: time.Hour, Now: time.Now})
	next := loop(t, h, city)
	want := next(1200).Ticks
	check(t, h.Commit(Commit{Ticks: want[:100]}))

	var overtaken error
	for tick, err := range h.Ticks(start, minute(500)) {
		overtaken = err
		if tick.Time.Equal(minute(3)) {
			check(t, h.Commit(Commit{Ticks: want[100:200]}))
		}
	}
	wantError(t, overtaken, ErrNoTick, "any more; the history runs from 2026-03-02T08:04:00Z")

	var writer sync.WaitGroup
	writer.Go(func() {
		for batch := range slices.Chunk(want[200:], 20) {
			if err := h.Commit(Commit{Ticks: batch}); err != nil {
				t.Error(err)
			}
		}
	})
	for first, last, _ := h.Span(); last.Before(minute(1199)) && !t.Failed(); first, last, _ = h.Span() {
		for got, err := range h.Ticks(first, first.Add(3*time.Minute)) {
			if err == nil {
				_, err = h.Jams(jamsOf(got))
			}
			if !errors.Is(err, ErrNoTick) && (err != nil || !same(got, want[got.Time.Sub(start)/time.Minute])) {
				t.Errorf("tick %v differs: %v", got.Time, err)
			}
		}
	}
	writer.Wait()
}

// Each figure should be the same at both lengths, but for opening.
func BenchmarkLongHistory(b *testing.B) {
	city := fixtures.NewCity(500, 1)
	for _, length := range []struct {
		name  string
		ticks int
	}{{"1x", 1280}, {"10x", 12800}} {
		h, dir := create(b, city.Network)
		next := loop(b, h, city)
		for range length.ticks / 64 {
			check(b, h.Commit(next(64)))
		}
		measure := func(name string, do func(at time.Time) error) {
			b.Run(name+"/"+length.name, func(b *testing.B) {
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					check(b, do(minute(i*7919%length.ticks)))
				}
			})
		}
		measure("query", func(at time.Time) error {
			tick, err := h.At(at)
			check(b, err)
			_, err = h.Jams(jamsOf(tick))
			return err
		})
		measure("sums", func(at time.Time) error {
			_, err := h.Sums(at)
			return err
		})
		h.SetRetention(Retention{Keep: time.Duration(length.ticks) * time.Minute, Now: time.Now})
		measure("commit", func(time.Time) error { return h.Commit(next(1)) })
		check(b, h.Close())
		for name, open := range map[string]func(string) (*History, error){"open": Open, "open-read-only": OpenReadOnly} {
			measure(name, func(time.Time) error {
				h, err := open(dir)
				check(b, err)
				return h.Close()
			})
		}
	}
}

func TestRetentionCountsBackFromTheClockIfThatIsEarlier(t *testing.T) {
	t.Parallel()
	city := fixtures.NewCity(100, 1)
	h, _ := create(t, city.Network)
	var deleted []Expired
	now, next := minute(100), loop(t, h, city)
	h.SetRetention(Retention{Keep: time.Hour, Now: func() time.Time { return now }, Deleted: func(e Expired) { deleted = append(deleted, e) }})
	check(t, h.Commit(next(100)))
	check(t, h.Commit(next(200)))
	check(t, h.Commit(next(1)))
	if first, _, _ := h.Span(); !first.Equal(minute(0)) || deleted != nil {
		t.Fatalf("ticks ahead of the clock deleted those before %v: %v", first, deleted)
	}
	now = minute(200)
	check(t, h.Commit(next(1)))
	first, _, _ := h.Span()
	if !first.Equal(minute(128)) || len(deleted) != 1 || deleted[0].Ticks != 128 || !deleted[0].First.Equal(minute(0)) || !deleted[0].Last.Equal(minute(127)) {
		t.Errorf("the history starts at %v, and %v was reported", first, deleted)
	}
}
