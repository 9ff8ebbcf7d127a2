package store

import (
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/tracker"
)

// Compact gathers ticks into chunks, if there are enough of them. It changes no
// answer, and makes those about a segment quicker. Call it after a commit: it makes
// at most two chunks, and so catches up bit by bit with a history of format 1.
func (h *History) Compact() error { return h.compact(maxChunkTicks) }

// CompactRest is like Compact, but also makes a short chunk of the latest ticks, if
// they are not very few. Call it when no more are expected soon, as at the end of a log.
func (h *History) CompactRest() error { return h.compact(minChunkTicks) }

// ChunkRoom returns how many ticks make a chunk, and how many more would complete the
// next. See Commit.Chunk.
func (h *History) ChunkRoom() (size, room int, err error) {
	h.writing.Lock()
	defer h.writing.Unlock()
	size = chunkTicks(h.Latest())
	times, err := h.unchunked()
	times = slices.DeleteFunc(times, func(t time.Time) bool { return h.RoadsAt(t) != h.Latest() })
	return size, size - len(times)%size, err
}

func chunkTicks(roads *Roads) int {
	return min(max(chunkCells/roads.Network().NumSegments(), minChunkTicks), maxChunkTicks)
}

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

// unchunked returns the first ticks that are in no chunk, up to maxChunkTicks.
func (h *History) unchunked() ([]time.Time, error) {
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
	return h.Times(from, last, maxChunkTicks)
}

// nextChunk returns the ticks of the next chunk, or nil if there are too few.
func (h *History) nextChunk(enough int) ([]time.Time, error) {
	times, err := h.unchunked()
	if err != nil || len(times) == 0 {
		return nil, err
	}
	roads := h.RoadsAt(times[0])
	size := chunkTicks(roads)
	times = slices.DeleteFunc(times, func(t time.Time) bool { return h.RoadsAt(t) != roads })
	if len(times) < min(size, enough) && roads == h.Latest() {
		return nil, nil
	}
	return times[:min(len(times), size)], nil
}

// isNextChunk reports whether the ticks of a commit are to be stored as a chunk at once.
func (h *History) isNextChunk(c Commit) (bool, error) {
	if !c.Chunk || len(c.Ticks) != chunkTicks(h.Latest()) || h.Format() == 1 || h.copying.Load() {
		return false, nil
	}
	earlier, err := h.unchunked()
	return len(earlier) == 0, err
}

// writeChunk reads ticks back, and replaces their records of values with a chunk.
func (h *History) writeChunk(times []time.Time) error {
	var ticks []tracker.Tick
	var sets []values.Set
	var writes []write
	for tick, err := range h.Ticks(times[0], times[len(times)-1]) {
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
		ticks, sets = append(ticks, tick), append(sets, set)
		if set != nil {
			writes = append(writes, write{recentBucket, timeKey(tick.Time), nil})
		}
	}
	defer h.recent.forget()
	return h.file.apply(append(writes, chunkWrites(ticks, sets, h.settings.Measure)...))
}
