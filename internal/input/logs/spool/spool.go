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
	packed      []byte // working memory of AddAll

	file *os.File // nil until the first spill
	ends []int64  // of each run in the file
}

// New returns a Spool that keeps about limit bytes in memory.
func New(limit int) *Spool {
	return &Spool{limit: limit, buckets: map[int64]*bucket{}}
}

// Add adds the value of the detector with this key at a time.
func (s *Spool) Add(time int64, key int32, value float64) error {
	b := s.bucketOf(time)
	return s.store(b, appendReading(b.packed, key-b.key, value), key)
}

// AddAll is a quicker way to Add each reading of a Moment, which must have some.
func (s *Spool) AddAll(m Moment) error {
	b := s.bucketOf(m.Time)
	packed, last := s.packed[:0], b.key
	for i, key := range m.Keys {
		packed, last = appendReading(packed, key-last, m.Values[i]), key
	}
	s.packed = packed
	return s.store(b, append(b.packed, packed...), last)
}

func (s *Spool) bucketOf(time int64) *bucket {
	if s.recent == nil || s.recent.time != time {
		s.recent = s.buckets[time]
		if s.recent == nil {
			s.recent = &bucket{time: time}
			s.buckets[time] = s.recent
			s.used += bucketCost
		}
	}
	return s.recent
}

// store gives a bucket its new content, and spills all buckets if they take too much memory.
func (s *Spool) store(b *bucket, packed []byte, lastKey int32) error {
	s.used += cap(packed) - cap(b.packed)
	b.packed, b.key = packed, lastKey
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
