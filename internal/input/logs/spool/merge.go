package spool

import (
	"bufio"
	"cmp"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Each calls visit once for every time, earliest first, up to the first error.
// The Moment's slices are reused. Each may be called any number of times.
func (s *Spool) Each(visit func(Moment) error) error {
	runs, err := s.runs()
	if err != nil {
		return err
	}
	var m Moment
	for len(runs) > 0 {
		m = Moment{runs[0].time, m.Keys[:0], m.Values[:0]}
		for len(runs) > 0 && runs[0].time == m.Time {
			if err := runs.take(&m); err != nil {
				return fmt.Errorf("reading the sorted log back from disk: %w", err)
			}
		}
		if err := visit(m); err != nil {
			return err
		}
	}
	return nil
}

// run is a series of buckets in order of time, on disk or in memory.
type run struct {
	order   int   // among the runs
	time    int64 // of the next bucket
	disk    *bufio.Reader
	buckets []*bucket
}

// advance learns the time of the next bucket, or returns io.EOF.
func (r *run) advance() (err error) {
	switch {
	case r.disk != nil:
		r.time, err = binary.ReadVarint(r.disk)
	case len(r.buckets) > 0:
		r.time = r.buckets[0].time
	default:
		err = io.EOF
	}
	return err
}

// read adds the next bucket to m.
func (r *run) read(m *Moment) error {
	if r.disk == nil {
		m.unpack(r.buckets[0].packed)
		r.buckets = r.buckets[1:]
		return nil
	}
	size, err := binary.ReadUvarint(r.disk)
	if err != nil {
		return err
	}
	packed := make([]byte, size)
	if _, err := io.ReadFull(r.disk, packed); err != nil {
		return err
	}
	m.unpack(packed)
	return nil
}

func (s *Spool) runs() (runHeap, error) {
	var runs runHeap
	var start int64
	for i, end := range s.ends {
		runs = append(runs, &run{order: i, disk: bufio.NewReaderSize(io.NewSectionReader(s.file, start, end-start), 32<<10)})
		start = end
	}
	if len(s.buckets) > 0 {
		runs = append(runs, &run{order: len(runs), buckets: s.sorted()})
	}
	for _, r := range runs {
		if err := r.advance(); err != nil {
			return nil, fmt.Errorf("reading the sorted log back from disk: %w", err)
		}
	}
	slices.SortFunc(runs, compare) // a sorted slice is a heap
	return runs, nil
}

func compare(a, b *run) int { return cmp.Or(cmp.Compare(a.time, b.time), a.order-b.order) }

// runHeap has the run with the earliest bucket on top.
type runHeap []*run

// take moves the earliest bucket into m.
func (h *runHeap) take(m *Moment) error {
	top := (*h)[0]
	if err := top.read(m); err != nil {
		return err
	}
	err := top.advance()
	if errors.Is(err, io.EOF) {
		heap.Pop(h)
		return nil
	}
	heap.Fix(h, 0)
	return err
}

func (h *runHeap) Len() int           { return len(*h) }
func (h *runHeap) Less(i, j int) bool { return compare((*h)[i], (*h)[j]) < 0 }
func (h *runHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *runHeap) Push(r any)         { *h = append(*h, r.(*run)) }

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
