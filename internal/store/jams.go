package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// chunkIDs is how many ids share a record of the jams bucket. Jams that have
// ended lie there, and the rest in the one record of the alive bucket.
const chunkIDs = 512

// ErrNoJam is wrapped by the error for an id that no stored jam has.
var ErrNoJam = errors.New("no jam")

func byID(a, b logical.Jam) int { return cmp.Compare(a.ID, b.ID) }

// Jams returns the summary of each of these jams, from its start to its end, as last committed.
// A jam's Origin is a segment of the network that the history had at its Start.
func (h *History) Jams(ids []logical.JamID) ([]logical.Jam, error) {
	jams, order := make([]logical.Jam, len(ids)), make([]int, len(ids))
	for i, id := range ids {
		jams[i].ID, order[i] = id, i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(ids[a], ids[b]) })
	err := h.file.view(func(r reader) error {
		alive, err := h.readJams(r, aliveBucket, currentKey)
		if err != nil {
			return err
		}
		var ended []logical.Jam
		for _, i := range order {
			if at, ok := slices.BinarySearchFunc(alive, jams[i], byID); ok {
				jams[i] = alive[at]
				continue
			}
			if chunk := ids[i] / chunkIDs; len(ended) == 0 || ended[0].ID/chunkIDs != chunk {
				if ended, err = h.readChunk(r, chunk); err != nil {
					return err
				}
			}
			at, ok := slices.BinarySearchFunc(ended, jams[i], byID)
			if !ok {
				return h.noJam(ids[i], r.path)
			}
			jams[i] = ended[at]
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return jams, nil
}

// noJam is also an ErrNoTick where jams expire, for a query may have met this one
// in a tick that has gone since.
func (h *History) noJam(id logical.JamID, path string) error {
	err := fmt.Errorf("%w %d in %s", ErrNoJam, id, path)
	if h.expired.Load() {
		return fmt.Errorf("%w: %w", err, h.NoTick("holds it any more"))
	}
	return err
}

// readChunk returns nothing if none of the chunk's jams has ended.
func (h *History) readChunk(r reader, chunk logical.JamID) ([]logical.Jam, error) {
	key := numberKey(uint64(chunk))
	if found, err := r.floor(jamsBucket, key, anyRecord); !slices.Equal(found, key) {
		return nil, err
	}
	return h.readJams(r, jamsBucket, key)
}

func (h *History) readJams(r reader, bucket string, key []byte) (jams []logical.Jam, err error) {
	err = r.get(bucket, key, func(value []byte) error {
		d := newDecoder(value)
		jams = h.decodeJams(d)
		return d.finish()
	})
	return jams, err
}

// recordJams returns the writes that bring the jams' summaries up to the last of these
// ticks. Unless first is zero, they also forget the jams that ended before it.
func (h *History) recordJams(r reader, ticks []tracker.Tick, first time.Time) ([]write, error) {
	var alive []logical.Jam
	for _, jam := range ticks[len(ticks)-1].Jams.Alive {
		alive = append(alive, jam.Jam)
	}
	writes := []write{{aliveBucket, currentKey, encodeJams(h.originLength, alive)}}
	ended := map[logical.JamID][]logical.Jam{}
	if !first.IsZero() {
		old, err := chunksBefore(r, first)
		if err != nil {
			return nil, err
		}
		for _, chunk := range old {
			ended[chunk] = nil
		}
	}
	for _, t := range ticks {
		for _, jam := range t.Jams.Ended {
			ended[jam.ID/chunkIDs] = append(ended[jam.ID/chunkIDs], jam.Jam)
		}
	}
	for _, chunk := range slices.Sorted(maps.Keys(ended)) {
		jams, err := h.readChunk(r, chunk)
		if err != nil {
			return nil, err
		}
		jams = slices.DeleteFunc(append(jams, ended[chunk]...), func(j logical.Jam) bool { return !first.IsZero() && j.End.Before(first) })
		slices.SortFunc(jams, byID)
		writes = append(writes, write{jamsBucket, numberKey(uint64(chunk)), h.encodeChunk(jams)})
	}
	return writes, nil
}

// encodeChunk returns nil for no jams, since such a chunk has no record.
func (h *History) encodeChunk(jams []logical.Jam) []byte {
	if len(jams) == 0 {
		return nil
	}
	return encodeJams(h.originLength, jams)
}

// encodeJams stores jams that are in order of id. Most jams never leave their
// first segment, so lengths are stored as how far they are from that guess.
func encodeJams(originLength func(logical.Jam) float64, jams []logical.Jam) []byte {
	var ids []logical.JamID
	var origins []road.Segment
	var summaries table
	var relativeSteps []uint32
	var first int64
	if len(jams) > 0 {
		first = jams[0].Start.UnixMilli()
	}
	previous := first
	for _, j := range jams {
		start, lasted := j.Start.UnixMilli(), int64(0)
		if !j.End.IsZero() {
			lasted = j.End.UnixMilli() - start
		}
		ids, origins = append(ids, j.ID), append(origins, j.Origin)
		summaries.add(start-previous, lasted, int64(j.Ending), j.PeakTime.UnixMilli()-start, int64(j.PeakSize), j.SegmentTicks,
			floatBits(j.PeakLength)-floatBits(originLength(j)), floatBits(j.MetreTicks)-floatBits(guessMetreTicks(j)),
			int64(len(j.Parents)), int64(len(j.Children)))
		for _, other := range slices.Concat(j.Parents, j.Children) {
			relativeSteps = append(relativeSteps, zigzag(int32(other-j.ID)))
		}
		previous = start
	}
	b := appendSteps(appendGaps(binary.AppendUvarint(nil, uint64(first)), ids), origins)
	return appendColumn(summaries.append(b), relativeSteps)
}

func (h *History) decodeJams(d *decoder) []logical.Jam {
	start := int64(d.Uint())
	ids, origins := readGaps[logical.JamID](d, nil), readSteps[road.Segment](d, nil)
	summaries, relativeSteps := readTable(d, 10, len(ids)), readColumn[uint32](d, nil)
	after := func(ms int64) time.Time { return time.UnixMilli(start + ms).In(h.zone) }
	relatives := func(of logical.JamID, count int64) (others []logical.JamID) {
		for ; count > 0 && d.Require(len(relativeSteps) > 0); count, relativeSteps = count-1, relativeSteps[1:] {
			others = append(others, of+logical.JamID(unzigzag(relativeSteps[0])))
		}
		return others
	}
	jams := make([]logical.Jam, len(ids))
	for i, id := range ids {
		if !d.Require(len(origins) == len(ids) && uint64(summaries[2][i]) <= uint64(logical.JamLost)) {
			return nil
		}
		start += summaries[0][i]
		if !d.Require(int(uint32(origins[i])) < h.segmentsAt(after(0))) {
			return nil
		}
		j := logical.Jam{
			ID: id, Start: after(0), Origin: origins[i], Ending: logical.JamChange(summaries[2][i]),
			PeakTime: after(summaries[3][i]), PeakSize: int(summaries[4][i]), SegmentTicks: summaries[5][i],
			Parents: relatives(id, summaries[8][i]), Children: relatives(id, summaries[9][i]),
		}
		if lasted := summaries[1][i]; lasted > 0 {
			j.End = after(lasted)
		}
		j.PeakLength = math.Float64frombits(uint64(summaries[6][i] + floatBits(h.originLength(j))))
		j.MetreTicks = math.Float64frombits(uint64(summaries[7][i] + floatBits(guessMetreTicks(j))))
		jams[i] = j
	}
	d.Require(len(relativeSteps) == 0)
	return jams
}

func (h *History) originLength(j logical.Jam) float64 {
	return h.RoadsAt(j.Start).Network().Lengths[j.Origin]
}

// guessMetreTicks is a jam's MetreTicks if its segments were always as long as at its peak.
func guessMetreTicks(j logical.Jam) float64 {
	return j.PeakLength * (float64(j.SegmentTicks) / float64(max(j.PeakSize, 1)))
}

func floatBits(x float64) int64 { return int64(math.Float64bits(x)) }
