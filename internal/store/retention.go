package store

import (
	"bytes"
	"encoding/binary"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/logical"
)

// expiryStep is about how many more ticks a commit may delete than it adds, so
// that a retention that is newly set does not make one commit long.
const expiryStep = 1024

// Retention says how much of a history to keep.
type Retention struct {
	Keep    time.Duration    // zero keeps everything
	Now     func() time.Time // the clock
	Deleted func(Expired)    // if not nil, it is told of each commit that deleted ticks; it must not write to the history
}

// Expired is what one commit has deleted.
type Expired struct {
	Ticks       int
	First, Last time.Time
	LateBytes   int // of the late readings that went with them
}

// SetRetention has each commit of ticks delete the epochs that ended more than r.Keep
// before the earlier of the last tick and the clock, and the jams that ended in them.
// So neither a tick in the future nor a replay of old logs deletes too much.
func (h *History) SetRetention(r Retention) {
	h.writing.Lock()
	defer h.writing.Unlock()
	h.retention = r
}

// expire returns the writes that delete old epochs once added ticks have taken
// the history up to last, and the first tick that stays. That is zero if none go.
func (h *History) expire(r reader, last time.Time, added int) (writes []write, first time.Time, gone Expired, err error) {
	if h.retention.Keep <= 0 || h.copying.Load() {
		return nil, first, gone, nil
	}
	if now := h.retention.Now(); now.Before(last) {
		last = now
	}
	keep, err := r.floor(changesBucket, timeKey(last.Add(-h.retention.Keep)), func(_, value []byte) bool { return isFull(value) })
	if keep == nil {
		return nil, first, gone, err
	}
	err = r.scan(changesBucket, nil, func(key, value []byte) (bool, error) {
		if bytes.Compare(key, keep) >= 0 || isFull(value) && gone.Ticks >= added+expiryStep {
			if len(writes) > 0 {
				first = h.timeOf(key)
			}
			return false, nil
		}
		if gone.Ticks == 0 {
			gone.First = h.timeOf(key)
		}
		gone.Ticks, gone.Last = gone.Ticks+1, h.timeOf(key)
		key = slices.Clone(key)
		writes = append(writes, write{ticksBucket, key, nil}, write{changesBucket, key, nil})
		return true, nil
	})
	for _, bucket := range []string{recentBucket, valuesBucket, seriesBucket, queuesBucket} {
		if err == nil && len(writes) > 0 {
			writes, err = appendDeletes(writes, r, bucket, first)
		}
	}
	if err == nil && len(writes) > 0 {
		writes, err = appendDeletes(writes, r, typicalBucket, h.oldestTypicalFor(first))
	}
	return writes, first, gone, err
}

// appendDeletes adds writes that delete a bucket's records of the times before t.
func appendDeletes(writes []write, r reader, bucket string, t time.Time) ([]write, error) {
	err := r.scan(bucket, nil, func(key, _ []byte) (bool, error) {
		before := bytes.Compare(key, timeKey(t)) < 0
		if before {
			writes = append(writes, write{bucket, slices.Clone(key), nil})
		}
		return before, nil
	})
	return writes, err
}

// chunksBefore lists the chunks that hold a jam which started before t.
func chunksBefore(r reader, t time.Time) (chunks []logical.JamID, err error) {
	err = r.scan(jamsBucket, nil, func(key, value []byte) (bool, error) {
		d := newDecoder(value)
		earlier := int64(d.Uint()) < t.UnixMilli()
		if earlier {
			chunks = append(chunks, logical.JamID(binary.BigEndian.Uint64(key)))
		}
		return earlier, nil
	})
	return chunks, err
}

// explainExpired returns an ErrNoTick if the tick at t has expired, and otherwise err.
// A read that takes several transactions may find gone what it saw in the first.
func (h *History) explainExpired(t time.Time, err error) error {
	if first, _, ok := h.Span(); ok && t.Before(first) {
		return h.NoTick("at " + output.TimeIn(t, h.zone) + " any more")
	}
	return err
}
