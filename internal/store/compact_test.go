package store

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

func TestAChunkMadeAtOnceIsThatMadeLater(t *testing.T) {
	net := fixtures.NewCity(60, 1).Network
	later, _ := create(t, net)
	atOnce, _ := create(t, net)
	ticks, random := turmoil(t, later, 2*maxChunkTicks+1), rand.New(rand.NewPCG(1, 2))
	sets := make([]values.Set, len(ticks))
	for i := 5; i < len(sets); i++ {
		sets[i] = values.Readings{[]road.Measure{road.Density, road.Speed}[i%2]: {{Segment: road.Segment(i % 50), Value: random.Float64()}}}.Average(net.NumSegments())
	}
	// The last commit has the size of a chunk, but starts a tick after one does.
	for _, c := range []struct{ from, to, recent, room int }{{0, 256, 0, 256}, {256, 257, 1, 255}, {257, 513, 257, 255}} {
		check(t, later.Commit(Commit{Ticks: ticks[c.from:c.to], Values: sets[c.from:c.to]}))
		check(t, atOnce.Commit(Commit{Ticks: ticks[c.from:c.to], Values: sets[c.from:c.to], Chunk: true}))
		if n := countRecords(t, atOnce, recentBucket); n != c.recent {
			t.Errorf("after %d ticks, %d are in no chunk; want %d", c.to, n, c.recent)
		}
		check(t, later.Compact())
		check(t, atOnce.Compact())
		if size, room, err := atOnce.ChunkRoom(); size != maxChunkTicks || room != c.room || err != nil {
			t.Errorf("after %d ticks, a chunk of %d has room for %d, error %v; want %d", c.to, size, room, err, c.room)
		}
		for _, bucket := range []string{ticksBucket, recentBucket, valuesBucket, seriesBucket} {
			if !maps.Equal(recordsOf(t, atOnce, bucket), recordsOf(t, later, bucket)) {
				t.Errorf("after %d ticks, the records of %s differ", c.to, bucket)
			}
		}
	}
}

func recordsOf(t *testing.T, h *History, bucket string) map[string]string {
	records := map[string]string{}
	check(t, h.file.view(func(r reader) error {
		return r.scan(bucket, nil, func(key, value []byte) (bool, error) {
			records[string(key)] = string(value)
			return true, nil
		})
	}))
	return records
}
