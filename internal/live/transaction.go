package live

import (
	"fmt"
	"time"
)

// openTransaction is the transaction, if any, at which reading has stopped. Its messages
// and all that were recorded later wait for it to end, and so does the clock. Thus they
// are judged as a reader of the backlog would judge them.
type openTransaction struct {
	waiting   bool // it is what the last round of work stopped at
	partition int
	offset    int64
	since     time.Time // when reading first stopped there
}

// waitsAt reports whether the partition that is next has no message yet, because a
// transaction is open there.
func (t *intake) waitsAt(partition int) bool {
	if partition < 0 || len(t.queues[partition].Messages) > 0 {
		return false
	}
	open, offset := &t.transaction, t.queues[partition].Next
	if open.since.IsZero() || open.partition != partition || open.offset != offset {
		*open = openTransaction{partition: partition, offset: offset, since: time.Now()}
	}
	open.waiting = true
	return true
}

// err says so if the transaction has held up reading for longer than the grace period.
func (o openTransaction) err(grace time.Duration) error {
	if !o.waiting || time.Since(o.since) <= grace {
		return nil
	}
	return fmt.Errorf("waiting for a sender's open transaction, at offset %d of partition %d of the readings topic", o.offset, o.partition)
}
