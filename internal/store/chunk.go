package store

import (
	"encoding/binary"
	"time"
)

// Ticks are stored one by one, which suits a question about a moment. For questions
// about a segment, they are later gathered into chunks of consecutive ticks, with a
// record for each group of segments. A chunk has one version of the network.
const (
	// A chunk has about chunkCells segments × ticks, which take about 40 MB while it is made.
	chunkCells    = 1 << 20
	minChunkTicks = 8
	maxChunkTicks = 256
	// A group has about groupCells. To read one segment, a whole group is decoded; in
	// smaller ones, the compressor's tables would take over 3% of the room.
	groupCells = 1 << 13
)

// chunk is the header of a chunk.
type chunk struct {
	times     []time.Time
	hasValues []bool
	measured  []int // by tick: the segments with a level or a failed detector
	groupSize int   // in segments
}

func (c *chunk) last() time.Time { return c.times[len(c.times)-1] }

// groupKey returns the key of the group that starts with segment lo. The header has
// the time of the last tick alone, so it comes just before the groups.
func (c *chunk) groupKey(lo int) []byte {
	return binary.BigEndian.AppendUint32(timeKey(c.last()), uint32(lo))
}

func (c *chunk) encode() []byte {
	var rows table
	for i, t := range c.times {
		var hasValues int64
		if c.hasValues[i] {
			hasValues = 1
		}
		rows.add(c.times[min(i+1, len(c.times)-1)].UnixMilli()-t.UnixMilli(), hasValues, int64(c.measured[i]))
	}
	return rows.append(binary.AppendUvarint(binary.AppendUvarint(nil, uint64(c.groupSize)), uint64(len(c.times))))
}

// chunkAt returns the chunk that holds the tick at t, or nil if none does.
func (h *History) chunkAt(r reader, t time.Time) (c *chunk, err error) {
	err = r.scan(valuesBucket, timeKey(t), func(key, value []byte) (bool, error) {
		if len(key) != 8 {
			return false, errPreviousMissing
		}
		d := newDecoder(value)
		groupSize, ticks := int(d.Uint()), int(d.Uint())
		if groupSize < 1 || ticks < 1 || ticks > maxChunkTicks {
			return false, errMalformed
		}
		rows := readTable(d, 3, ticks)
		c = &chunk{make([]time.Time, ticks), make([]bool, ticks), make([]int, ticks), groupSize}
		at := keyTime(key).UnixMilli()
		for i := ticks - 1; i >= 0; i-- {
			at -= rows[0][i]
			c.times[i], c.hasValues[i], c.measured[i] = time.UnixMilli(at).In(h.zone), rows[1][i] == 1, int(rows[2][i])
		}
		return false, d.finish()
	})
	if err != nil || c == nil || c.times[0].After(t) {
		return nil, err
	}
	return c, nil
}
