package spool

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/tailback/tailback/internal/graph/minheap"
)

// Each calls visit once for every time, earliest first, up to the first error.
// The Moment's slices are reused. Each may be called any number of times.
func (s *Spool) Each(visit func(Moment) error) error { return EachOf([]*Spool{s}, visit) }

// Empty reports whether nothing has been added.
func (s *Spool) Empty() bool { return len(s.buckets) == 0 && len(s.ends) == 0 }

// EachOf is Each for the readings of several spools together.
func EachOf(spools []*Spool, visit func(Moment) error) error {
	var m merger
	for _, s := range spools {
		m.runs = append(m.runs, s.runs()...)
	}
	for i := range m.runs {
		m.enqueue(int32(i))
	}
	var moment Moment
	for len(m.queue) > 0 && m.err == nil {
		m.takeEarliest(&moment)
		if m.err != nil {
			break
		}
		if err := visit(moment); err != nil {
			return err
		}
	}
	if m.err != nil {
		return fmt.Errorf("reading the sorted log back from disk: %w", m.err)
	}
	return nil
}

// merger reads several runs in order of time. At equal times the earlier run
// comes first, which keeps readings in the order in which they were added.
type merger struct {
	runs  []run
	queue minheap.Heap // of runs, by the time of their next bucket
	err   error        // the first failure to read
}

// enqueue queues a run by the time of its next bucket, if it has one.
func (m *merger) enqueue(i int32) {
	switch r := &m.runs[i]; {
	case len(r.buckets) > 0:
		m.queue.Push(float64(r.buckets[0].time), i) // exact for any time within 285,000 years of 1970
	case r.disk != nil:
		if time, err := binary.ReadVarint(r.disk); err == nil {
			m.queue.Push(float64(time), i)
		} else if !errors.Is(err, io.EOF) {
			m.err = cmp.Or(m.err, err)
		}
	}
}

// takeEarliest fills a Moment with all the buckets of the earliest time.
func (m *merger) takeEarliest(into *Moment) {
	*into = Moment{int64(m.queue[0].Key), into.Keys[:0], into.Values[:0]}
	for m.err == nil && len(m.queue) > 0 && int64(m.queue[0].Key) == into.Time {
		i := m.queue.Pop().ID
		m.err = m.runs[i].read(into)
		m.enqueue(i)
	}
}

// run is a series of buckets in order of time, on disk or in memory.
type run struct {
	disk    *bufio.Reader
	buckets []*bucket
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

// runs returns the runs on disk, oldest first, and then the buckets in memory.
func (s *Spool) runs() (runs []run) {
	var start int64
	for _, end := range s.ends {
		runs = append(runs, run{disk: bufio.NewReaderSize(io.NewSectionReader(s.file, start, end-start), 32<<10)})
		start = end
	}
	return append(runs, run{buckets: s.sorted()})
}
