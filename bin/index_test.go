package bin

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

// memoryArchive is an Archive in memory.
type memoryArchive struct {
	mu     sync.Mutex
	deltas []Delta
	reads  int
	broken error
}

func (s *memoryArchive) put(deltas ...Delta) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.deltas = append(s.deltas, deltas...)
}

func (s *memoryArchive) Last() (time.Time, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.deltas) == 0 {
		return time.Time{}, false
	}
	return s.deltas[len(s.deltas)-1].Time, true
}

func (s *memoryArchive) Replay(t time.Time, visit func(Delta) bool) error {
	s.mu.Lock()
	deltas := s.deltas
	s.reads++
	s.mu.Unlock()
	i := sort.Search(len(deltas), func(i int) bool { return deltas[i].Time.After(t) }) - 1
	for i >= 0 && !deltas[i].Full {
		i--
	}
	for s.broken == nil && i >= 0 && i < len(deltas) && visit(deltas[i]) {
		i++
	}
	return s.broken
}

func minute(i int) time.Time { return time.Unix(int64(60*i), 0).UTC() }

// drift returns snapshots in which about a tenth of the segments move each tick.
func drift(seed uint64, segments, ticks int) [][]road.Block {
	r := rand.New(rand.NewPCG(seed, 0))
	blocks, size := make([]road.Block, segments), segments/200+3
	for s := range blocks {
		blocks[s] = road.Block(1 + s/size)
	}
	snapshots := make([][]road.Block, ticks)
	for i := range snapshots {
		for range r.IntN(segments/5 + 2) {
			s := r.IntN(segments)
			blocks[s] = road.Block(1 + s/size + r.IntN(3) + i/40)
		}
		snapshots[i] = slices.Clone(blocks)
	}
	return snapshots
}

func mustNew(t testing.TB, segments int, archive Archive) *Index {
	t.Helper()
	x, err := New(segments, archive)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func mustAppend(t testing.TB, x *Index, i int, blocks []road.Block) Delta {
	t.Helper()
	d, err := x.Append(minute(i), blocks)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func expect(t testing.TB, x *Index, at time.Time, i int, want []road.Block) {
	t.Helper()
	got, err := x.At(at)
	if err != nil || !got.Time.Equal(minute(i)) || !slices.Equal(got.Blocks, want) {
		t.Errorf("At(%v) = %v, %v; want tick %d: %v", at, got, err, i, want)
	}
}

func TestPapersThreeTimestamps(t *testing.T) {
	paper := [][][]int{
		{{12, 6, 1}, {4, 8, 7, 3, 2}, {11, 10, 5, 9}},
		{{11, 12, 6, 1}, {8, 7, 3, 2}, {4, 10, 5, 9}},
		{{10, 11, 12, 6, 1}, {5, 8, 7, 3, 2}, {9}, {4}},
	}
	x := mustNew(t, 12, nil)
	var snapshots [][]road.Block
	for i, sets := range paper {
		blocks := make([]road.Block, 12)
		for b, set := range sets {
			for _, v := range set {
				blocks[v-1] = road.Block(b + 1)
			}
		}
		snapshots = append(snapshots, blocks)
		mustAppend(t, x, i, blocks)
	}
	for i, want := range snapshots {
		expect(t, x, minute(i), i, want)
	}
	// The root, the inverted list, 12 + 2 + 3 entries, 4 branches and 3 stamps.
	if stored, plain := x.Items(); stored != 1+12+17+4+3 || plain != 36 {
		t.Errorf("Items() = %d, %d; want 37, 36", stored, plain)
	}
}

// The archive lags by up to several epochs, and restarts lose what it lacks.
func TestAgainstSnapshots(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 1))
		segments := 1 + r.IntN(60)
		snapshots := drift(seed, segments, 400)
		archive := &memoryArchive{}
		x, unbroken := mustNew(t, segments, archive), mustNew(t, segments, nil)
		var deltas []Delta
		for i, blocks := range snapshots {
			deltas = append(deltas, mustAppend(t, unbroken, i, blocks))
		}
		lag := 1 + r.IntN(100)
		for next := 0; next < len(snapshots) && !t.Failed(); {
			if d := mustAppend(t, x, next, snapshots[next]); !reflect.DeepEqual(d, deltas[next]) {
				t.Fatalf("seed %d: delta %d differs from that of an unbroken run", seed, next)
			}
			next++
			if r.IntN(lag) == 0 {
				archive.put(deltas[len(archive.deltas):next]...)
			}
			if r.IntN(150) == 0 {
				x, next = mustNew(t, segments, archive), len(archive.deltas)
			}
			for i := r.IntN(next + 1); i < next && r.IntN(4) > 0; i += r.IntN(3) {
				expect(t, x, minute(i).Add(time.Duration(r.IntN(2))*time.Second), i, snapshots[i])
			}
			if _, err := x.At(minute(-1)); !errors.Is(err, ErrNoTick) {
				t.Fatalf("seed %d: before the first tick: %v", seed, err)
			}
		}
	}
}

func TestCachedEpochIsNeverStale(t *testing.T) {
	snapshots, archive := drift(1, 40, 100), &memoryArchive{}
	writer, reader := mustNew(t, 40, nil), mustNew(t, 40, archive)
	for i, blocks := range snapshots {
		archive.put(mustAppend(t, writer, i, blocks))
		for range 3 {
			expect(t, reader, minute(1000), i, blocks)
		}
	}
}

func TestEpochsLeaveMemoryAndReturnToTheCache(t *testing.T) {
	snapshots, archive := drift(2, 40, 6*epochTicks), &memoryArchive{}
	x := mustNew(t, 40, archive)
	for i, blocks := range snapshots {
		archive.put(mustAppend(t, x, i, blocks))
	}
	for i, blocks := range snapshots {
		expect(t, x, minute(i), i, blocks)
	}
	if len(x.resident) != 1 || len(x.past.cache) != cachedEpochs || archive.reads > 3*5 {
		t.Errorf("%d resident and %d cached epochs, after %d reads of the archive", len(x.resident), len(x.past.cache), archive.reads)
	}
}

func TestReadsBesideAppend(t *testing.T) {
	snapshots, archive := drift(3, 300, 300), &memoryArchive{}
	x := mustNew(t, 300, archive)
	var readers sync.WaitGroup
	for i, blocks := range snapshots {
		archive.put(mustAppend(t, x, i, blocks))
		readers.Go(func() {
			expect(t, x, minute(i), i, blocks)
			expect(t, x, minute(i/2), i/2, snapshots[i/2])
		})
	}
	readers.Wait()
}

func TestRefusals(t *testing.T) {
	full := Delta{Time: minute(0), Full: true, Blocks: []road.Block{1, 1}}
	moves := func(segments ...road.Segment) Delta {
		return Delta{Time: minute(1), Segments: segments, Blocks: make([]road.Block, len(segments))}
	}
	for name, c := range map[string]struct {
		archive *memoryArchive
		at      int
		blocks  []road.Block
		want    string
	}{
		"wrong size":     {&memoryArchive{}, 0, []road.Block{1}, "for 1 segments, want 2"},
		"same time":      {&memoryArchive{deltas: []Delta{full}}, 0, full.Blocks, "is not after the last"},
		"out of range":   {&memoryArchive{deltas: []Delta{full, moves(2)}}, 2, full.Blocks, "does not fit"},
		"not rising":     {&memoryArchive{deltas: []Delta{full, moves(1, 1)}}, 2, full.Blocks, "does not fit"},
		"repeated time":  {&memoryArchive{deltas: []Delta{full, moves(0), moves(1)}}, 2, full.Blocks, "out of place"},
		"failed archive": {&memoryArchive{deltas: []Delta{full}, broken: errors.New("disk fault")}, 1, full.Blocks, "disk fault"},
	} {
		if _, err := mustNew(t, 2, c.archive).Append(minute(c.at), c.blocks); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}
