package store

import "encoding/binary"

// ScanOutbox calls visit for the unpublished messages, oldest first, until it
// returns false. Key and Value are valid only during the call.
func (h *History) ScanOutbox(visit func(Outgoing) (more bool)) error {
	return h.file.view(func(r reader) error {
		return r.scan(outboxBucket, nil, func(key, value []byte) (bool, error) {
			d := decoder{rest: value}
			m := Outgoing{binary.BigEndian.Uint64(key), string(d.bytes()), d.bytes(), d.bytes()}
			if err := d.finish(); err != nil {
				return false, err
			}
			return visit(m), nil
		})
	})
}

// Forget removes the messages with these numbers from the outbox.
func (h *History) Forget(seqs []uint64) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	writes := make([]write, len(seqs))
	for i, seq := range seqs {
		writes[i] = write{outboxBucket, numberKey(seq), nil}
	}
	return h.file.apply(writes)
}
