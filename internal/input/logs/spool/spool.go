// Package spool sorts readings by time in bounded memory.
//
// Readings are packed as they arrive, a few bytes each, into one bucket for
// each time, so only the distinct times are ever sorted. When the buckets
// outgrow the memory allowed, they go to a temporary file as one sorted run.
// Reading merges the runs.
package spool

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
)

// bucketCost is about what an empty bucket and its map entry take.
const bucketCost = 96

// Spool holds readings until they are wanted in order of time.
type Spool struct {
	limit, used int // bytes of memory
	buckets     map[int64]*bucket
	recent      *bucket

	file *os.File // nil until the first spill
	ends []int64  // of each run in the file
}

// New returns a Spool that keeps about limit bytes in memory.
func New(limit int) *Spool {
	return &Spool{limit: limit, buckets: map[int64]*bucket{}}
}

// Add adds the value of the detector with this key at a time.
func (s *Spool) Add(time int64, key int32, value float64) error {
	b := s.recent
	if b == nil || b.time != time {
		b = s.buckets[time]
		if b == nil {
			b = &bucket{time: time}
			s.buckets[time] = b
			s.used += bucketCost
		}
		s.recent = b
	}
	before := cap(b.packed)
	b.add(key, value)
	s.used += cap(b.packed) - before
	if s.used < s.limit {
		return nil
	}
	if err := s.spill(); err != nil {
		return fmt.Errorf("sorting the log on disk (TMPDIR says where): %w", err)
	}
	return nil
}

// spill writes the buckets as a run: for each, its time, size and bytes.
func (s *Spool) spill() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "tailback-spool-"); err != nil {
			return err
		}
		// On systems that can remove an open file, even a killed process then leaves
		// nothing behind. On others, Close removes it.
		_ = os.Remove(s.file.Name())
	}
	w := bufio.NewWriterSize(s.file, 1<<20)
	for _, b := range s.sorted() {
		head := binary.AppendUvarint(binary.AppendVarint(w.AvailableBuffer(), b.time), uint64(len(b.packed)))
		_, _ = w.Write(head) // Flush reports any failure
		_, _ = w.Write(b.packed)
	}
	if err := w.Flush(); err != nil {
		return err
	}
	end, err := s.file.Seek(0, io.SeekCurrent)
	s.ends = append(s.ends, end)
	clear(s.buckets)
	s.recent, s.used = nil, 0
	return err
}

func (s *Spool) sorted() []*bucket {
	return slices.SortedFunc(maps.Values(s.buckets), func(a, b *bucket) int { return cmp.Compare(a.time, b.time) })
}

// Close frees the memory and the temporary file.
func (s *Spool) Close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted
		_ = os.Remove(s.file.Name())
	}
	*s = Spool{}
}

// bucket holds the packed readings of one time. A reading is two varints: its key
// minus the key before it, and 1 + its value in hundredths. If hundredths cannot
// hold the value exactly, the second is 0, and the eight bytes of the float follow.
type bucket struct {
	time   int64
	key    int32 // the last added
	packed []byte
}

func (b *bucket) add(key int32, value float64) {
	b.packed = binary.AppendVarint(b.packed, int64(key)-int64(b.key))
	b.key = key
	if n := math.Round(value * 100); n >= 0 && n < 1<<48 && n/100 == value {
		b.packed = binary.AppendUvarint(b.packed, uint64(n)+1)
	} else {
		b.packed = binary.LittleEndian.AppendUint64(append(b.packed, 0), math.Float64bits(value))
	}
}

// Moment holds the readings of one time, in the order in which they were added.
type Moment struct {
	Time   int64
	Keys   []int32
	Values []float64
}

// unpack appends the readings of a bucket.
func (m *Moment) unpack(packed []byte) {
	var key int64
	for len(packed) > 0 {
		step, n := binary.Varint(packed)
		code, k := binary.Uvarint(packed[n:])
		packed, key = packed[n+k:], key+step
		value := float64(code-1) / 100
		if code == 0 {
			value, packed = math.Float64frombits(binary.LittleEndian.Uint64(packed)), packed[8:]
		}
		m.Keys, m.Values = append(m.Keys, int32(key)), append(m.Values, value)
	}
}
