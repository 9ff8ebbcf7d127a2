package store

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

// summary is what a history knows of itself as a whole.
type summary struct {
	format      int        // stored in the meta bucket, and not here
	measures    measureSet // those that any tick has had
	versions    int        // of the network, after the first; without it, the loss of the last would go unnoticed
	lateRecords int        // ever added
	lateBytes   int        // of those that are stored
}

// measureSet has a bit for each position in values.Measures.
type measureSet uint64

func (set measureSet) list() (measures []road.Measure) {
	for i, m := range values.Measures {
		if set&(1<<i) != 0 {
			measures = append(measures, m)
		}
	}
	return measures
}

func measuresOf(sets ...values.Set) (set measureSet) {
	for i, m := range values.Measures {
		if slices.ContainsFunc(sets, func(s values.Set) bool { return s[m] != nil }) {
			set |= 1 << i
		}
	}
	return set
}

func (s summary) encode() []byte {
	b := binary.AppendUvarint(nil, uint64(s.measures))
	for _, n := range []int{s.versions, s.lateRecords, s.lateBytes} {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func (h *History) loadSummary(r reader) error {
	s := &summary{format: int(r.format())}
	h.summary.Store(s)
	if s.format == 1 {
		return nil
	}
	return r.get(summaryBucket, currentKey, func(value []byte) error {
		d := newDecoder(value)
		s.measures, s.versions, s.lateRecords, s.lateBytes = measureSet(d.Uint()), int(d.Uint()), int(d.Uint()), int(d.Uint())
		if s.versions != len(h.Versions())-1 {
			return fmt.Errorf("%w: a version of the network is missing", ErrDamaged)
		}
		return d.finish()
	})
}

// Format returns the version of the stored format. A history of format 1 becomes
// format 2 with its next commit.
func (h *History) Format() int { return h.summary.Load().format }

// Measures returns those of which the history has ever stored a value.
func (h *History) Measures() []road.Measure { return h.summary.Load().measures.list() }

// write makes the writes durable together with the summary that change leaves. It
// upgrades a history of format 1 in the same transaction. The caller holds h.writing.
func (h *History) write(writes []write, change func(*summary)) error {
	before := *h.summary.Load()
	after := before
	after.format = version
	change(&after)
	if before.format == 1 {
		writes = append(upgrade(), writes...)
	}
	if after != before {
		writes = append(writes, write{summaryBucket, currentKey, after.encode()})
	}
	if err := h.file.apply(writes); err != nil {
		return err
	}
	h.summary.Store(&after)
	return nil
}
