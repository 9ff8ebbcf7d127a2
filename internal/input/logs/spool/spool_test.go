package spool

import (
	"cmp"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
)

type record struct {
	time  int64
	key   int32
	value float64
}

func TestAgreesWithAStableSort(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	for _, limit := range []int{1, 500, 20_000, 1 << 30} {
		random := rand.New(rand.NewPCG(1, uint64(limit)))
		s := New(limit)
		var want []record
		for range 1000 {
			values := []float64{0, float64(random.IntN(1e9)) / 100, random.NormFloat64(), 1e300, 0.1 + 0.7, 655.35, 655.36, 31.5}
			r := record{random.Int64N(300) - 150, random.Int32() >> []int{0, 22, 23}[random.IntN(3)], values[random.IntN(len(values))]}
			want = append(want, r)
			if err := s.Add(r.time, r.key, r.value); err != nil || s.used >= limit {
				t.Fatalf("limit %d: %d bytes in memory, error %v", limit, s.used, err)
			}
		}
		if spilled := len(s.ends) > 0; spilled != (limit < 1<<30) {
			t.Errorf("limit %d: %d runs on disk", limit, len(s.ends))
		}
		slices.SortStableFunc(want, func(a, b record) int { return cmp.Compare(a.time, b.time) })
		for pass := range 2 {
			if !slices.Equal(drain(t, s), want) {
				t.Errorf("limit %d, pass %d: the readings differ", limit, pass)
			}
		}
		s.Close()
	}
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func drain(t *testing.T, s *Spool) (got []record) {
	t.Helper()
	err := s.Each(func(m Moment) error {
		if len(got) > 0 && got[len(got)-1].time == m.Time {
			t.Errorf("time %d came twice", m.Time)
		}
		for i, key := range m.Keys {
			got = append(got, record{m.Time, key, m.Values[i]})
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return got
}
