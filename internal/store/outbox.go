package store

import "encoding/binary"

// Outgoing is a message that is committed with its tick, and kept until it is
// known to have been published.
type Outgoing struct {
	Seq        uint64 // set by the store; counts from 1 and is never used twice
	Topic      string
	Key, Value []byte
}

// enqueue returns the writes that number the messages and add them to the outbox.
func (h *History) enqueue(messages []Outgoing) ([]write, error) {
	if len(messages) == 0 {
		return nil, nil
	}
	var seq uint64
	err := h.file.view(func(r reader) error {
		return r.get(serialBucket, currentKey, func(value []byte) error {
			d := newDecoder(value)
			seq = d.Uint()
			return d.finish()
		})
	})
	if err != nil {
		return nil, err
	}
	var writes []write
	for _, m := range messages {
		seq++
		value := appendField(appendField(appendField(nil, []byte(m.Topic)), m.Key), m.Value)
		writes = append(writes, write{outboxBucket, numberKey(seq), value})
	}
	return append(writes, write{serialBucket, currentKey, binary.AppendUvarint(nil, seq)}), nil
}

// ScanOutbox calls visit for the unpublished messages, oldest first, until it
// returns false. Key and Value are valid only during the call.
func (h *History) ScanOutbox(visit func(Outgoing) (more bool)) error {
	return h.file.view(func(r reader) error {
		return r.scan(outboxBucket, nil, func(key, value []byte) (bool, error) {
			d := newDecoder(value)
			m := Outgoing{binary.BigEndian.Uint64(key), string(d.field()), d.field(), d.field()}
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
