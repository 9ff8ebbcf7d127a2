package store

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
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

// Compact gathers ticks into chunks, if there are enough of them. It changes no
// answer, and makes those about a segment quicker. Call it after a commit: it makes
// at most two chunks, and so catches up bit by bit with a history of format 1.
func (h *History) Compact() error { return h.compact(maxChunkTicks) }

// CompactRest is like Compact, but also makes a short chunk of the latest ticks, if
// they are not very few. Call it when no more are expected soon, as at the end of a log.
func (h *History) CompactRest() error { return h.compact(minChunkTicks) }

// compact makes chunks that are complete, or have at least enough ticks.
func (h *History) compact(enough int) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	for range 2 {
		times, err := h.nextChunk(enough)
		if err != nil || times == nil || h.copying.Load() {
			return err
		}
		if err := h.writeChunk(times); err != nil {
			return err
		}
	}
	return nil
}

// nextChunk returns the ticks of the next chunk, or nil if there are too few.
func (h *History) nextChunk(enough int) ([]time.Time, error) {
	from, last, ok := h.Span()
	if !ok || h.Format() == 1 {
		return nil, nil
	}
	err := h.file.view(func(r reader) error {
		key, err := r.floor(valuesBucket, numberKey(^uint64(0)), anyRecord)
		if key != nil {
			from = keyTime(key).Add(time.Millisecond)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	times, err := h.Times(from, last, maxChunkTicks)
	if err != nil || len(times) == 0 {
		return nil, err
	}
	roads := h.RoadsAt(times[0])
	size := min(max(chunkCells/roads.Network().NumSegments(), minChunkTicks), maxChunkTicks)
	times = slices.DeleteFunc(times, func(t time.Time) bool { return h.RoadsAt(t) != roads })
	if len(times) < min(size, enough) && roads == h.Latest() {
		return nil, nil
	}
	return times[:min(len(times), size)], nil
}

func (h *History) writeChunk(times []time.Time) error {
	c := &chunk{times: times, groupSize: max(1, groupCells/len(times))}
	segments := h.segmentsAt(c.last())
	derived := newDerived(segments, len(times))
	var sets []values.Set
	var writes []write
	for tick, err := range h.Ticks(times[0], c.last()) {
		var set values.Set
		if err == nil {
			err = h.file.view(func(r reader) (err error) {
				set, err = h.recentValues(r, tick.Time, nil)
				return err
			})
		}
		if err != nil {
			return err
		}
		derived.set(len(sets), tick)
		sets, c.hasValues, c.measured = append(sets, set), append(c.hasValues, set != nil), append(c.measured, measured(tick))
		if set != nil {
			writes = append(writes, write{recentBucket, timeKey(tick.Time), nil})
		}
	}
	writes = append(writes, write{valuesBucket, timeKey(c.last()), c.encode()})
	for lo := 0; lo < segments; lo += c.groupSize {
		hi := min(lo+c.groupSize, segments)
		writes = append(writes,
			write{valuesBucket, c.groupKey(lo), appendValues(nil, sets, lo, hi)},
			write{seriesBucket, c.groupKey(lo), derived.encode(lo, hi, h.settings.Measure, cellsOf(sets, h.settings.Measure, lo, hi))})
	}
	defer h.recent.forget()
	return h.file.apply(writes)
}

func measured(tick tracker.Tick) (segments int) {
	for _, l := range tick.Levels {
		if l.Known() {
			segments++
		}
	}
	for _, f := range tick.Faults {
		if !tick.Levels[f.Segment].Known() {
			segments++
		}
	}
	return segments
}

// derived holds what the tracker found in the ticks of a chunk, a segment at a time.
type derived struct {
	ticks  int
	levels []road.Level
	ids    [4][]uint32 // blocks, partitions, jams and the statuses of failed detectors
}

func newDerived(segments, ticks int) *derived {
	d := &derived{ticks: ticks, levels: make([]road.Level, segments*ticks)}
	for i := range d.ids {
		d.ids[i] = make([]uint32, segments*ticks)
	}
	return d
}

func (d *derived) set(t int, tick tracker.Tick) {
	for s, partition := range tick.Partitions() {
		at := s*d.ticks + t
		d.levels[at], d.ids[0][at], d.ids[1][at] = tick.Levels[s], uint32(tick.Blocks[s]), uint32(partition)
	}
	for _, jam := range tick.Jams.Alive {
		for _, s := range jam.Segments {
			d.ids[2][int(s)*d.ticks+t] = uint32(jam.ID)
		}
	}
	for _, f := range tick.Faults {
		d.ids[3][int(f.Segment)*d.ticks+t] = uint32(f.Status)
	}
}

// encode stores the segments from lo up to hi, and overwrites their levels.
func (d *derived) encode(lo, hi int, measure road.Measure, cells []float64) []byte {
	levels := d.levels[lo*d.ticks : hi*d.ticks]
	codeLevels(levels, cells, measure, d.ticks, false)
	b := appendColumn(nil, levels)
	for _, ids := range d.ids {
		b = appendRuns(b, ids[lo*d.ticks:hi*d.ticks])
	}
	return b
}
