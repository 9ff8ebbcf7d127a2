package store

import (
	"encoding/binary"
	"slices"
)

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
			d := decoder{rest: value}
			seq = d.number()
			return d.finish()
		})
	})
	if err != nil {
		return nil, err
	}
	var writes []write
	for _, m := range messages {
		seq++
		value := appendBytes(appendBytes(appendBytes(nil, []byte(m.Topic)), m.Key), m.Value)
		writes = append(writes, write{outboxBucket, numberKey(seq), value})
	}
	return append(writes, write{serialBucket, currentKey, binary.AppendUvarint(nil, seq)}), nil
}

// Outbox returns up to limit of the oldest messages that have not been Sent.
// An empty Key or Value comes back nil.
func (h *History) Outbox(limit int) (messages []Outgoing, err error) {
	own := func(field []byte) []byte { return slices.Concat(field) }
	err = h.file.view(func(r reader) error {
		return r.scan(outboxBucket, nil, func(key, value []byte) (bool, error) {
			if len(messages) >= limit {
				return false, nil
			}
			d := decoder{rest: value}
			messages = append(messages, Outgoing{binary.BigEndian.Uint64(key), string(d.bytes()), own(d.bytes()), own(d.bytes())})
			return true, d.finish()
		})
	})
	if err != nil {
		return nil, err
	}
	return messages, nil
}

// Sent forgets the messages whose Seq is at most upTo.
func (h *History) Sent(upTo uint64) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	var writes []write
	err := h.file.view(func(r reader) error {
		return r.scan(outboxBucket, nil, func(key, _ []byte) (bool, error) {
			sent := binary.BigEndian.Uint64(key) <= upTo
			if sent {
				writes = append(writes, write{outboxBucket, slices.Clone(key), nil})
			}
			return sent, nil
		})
	})
	if err != nil || len(writes) == 0 {
		return err
	}
	return h.file.apply(writes)
}
