package store

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// Learnt is the tracker's state after a tick that has levels only. It holds what cannot be
// derived from levels again, such as the free speeds that were learnt.
type Learnt struct {
	Roads *Roads // that the state is for
	State []byte
}

// keepLearnt returns the write that keeps the tracker's state, if a commit's first tick has
// values and the tick before it has none.
func (h *History) keepLearnt(r reader, c Commit) (writes []write, err error) {
	_, last, ok := h.Span()
	if !ok || c.valuesOf(0) == nil {
		return nil, nil
	}
	if _, hasValues, err := tickSection(r, last, valuesSection); hasValues || err != nil {
		return nil, err
	}
	err = r.get(stateBucket, currentKey, func(state []byte) error {
		writes = []write{{learntBucket, timeKey(last), append(binary.AppendUvarint(nil, uint64(h.Latest().Version)), state...)}}
		return nil
	})
	return writes, err
}

// readLearntInto sets the Learnt of a tick that has levels only, if one was kept or it is the
// last tick.
func (h *History) readLearntInto(r reader, to *Recorded) error {
	decode := func(roads *Roads, d *decoder) error {
		if state := d.packed(); len(state) > 0 {
			to.Learnt = &Learnt{roads, slices.Clone(state)}
		}
		return d.finish()
	}
	err := r.scan(learntBucket, timeKey(to.Time), func(key, value []byte) (bool, error) {
		if !bytes.Equal(key, timeKey(to.Time)) {
			return false, nil
		}
		d := newDecoder(value)
		version := d.Uint()
		if version >= uint64(len(h.Versions())) {
			return false, errMalformed
		}
		return false, decode(h.Versions()[version], d)
	})
	if _, last, _ := h.Span(); err != nil || to.Learnt != nil || !to.Time.Equal(last) {
		return err
	}
	return r.get(stateBucket, currentKey, func(value []byte) error { return decode(h.Latest(), newDecoder(value)) })
}
