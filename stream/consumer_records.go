package stream

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	fetchSize        = 1 << 20 // bytes, as the broker stores them
	maxFetchMessages = 1 << 15

	// Places in a record batch, Kafka's unit of storage and compression.
	batchLengthEnd = 12
	batchMagicAt   = 16
	batchCRCEnd    = 21

	// Its attributes.
	codecBits      = 0x07
	appendTimeBit  = 0x08
	transactionBit = 0x10
	controlBit     = 0x20
)

var (
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	errBadRecord = errors.New("a record is longer than its batch, or out of place")
)

// read adds the messages of the fetched record batches. It stops early if they
// are many or unpack to much; the next fetch goes on from there.
func (b *Batch) read(partition int, raw []byte, aborted *abortedTransactions) {
	for unpacked := 0; len(raw) > batchMagicAt && unpacked <= 4*fetchSize && len(b.Messages) < maxFetchMessages; {
		size := batchLengthEnd + int64(binary.BigEndian.Uint32(raw[batchLengthEnd-4:]))
		if size > int64(len(raw)) || size <= batchMagicAt {
			return // a fetch may end within a batch
		}
		before := *b
		n, last, err := b.readBatch(partition, raw[:size], aborted)
		if err != nil {
			*b = before
			offset := max(b.Next, int64(binary.BigEndian.Uint64(raw)))
			err = fmt.Errorf("a Kafka record batch cannot be read: %w", err)
			b.Messages = append(b.Messages, Message{Partition: partition, Offset: offset, Value: raw[:size:size], Err: err})
			b.Stamps, b.Next = append(b.Stamps, time.Unix(0, 0)), max(offset, last)+1
		}
		raw, unpacked = raw[size:], unpacked+n
	}
}

// readBatch returns the size of a record batch when unpacked and, if its header
// can be trusted, its last offset.
func (b *Batch) readBatch(partition int, raw []byte, aborted *abortedTransactions) (size int, last int64, err error) {
	var head kmsg.RecordBatch
	switch {
	case raw[batchMagicAt] != 2:
		return 0, 0, errors.New("its format is older than Kafka 0.11")
	case head.ReadFrom(raw) != nil || uint32(head.CRC) != crc32.Checksum(raw[batchCRCEnd:], castagnoli):
		return 0, 0, errors.New("its checksum is wrong")
	}
	last = head.FirstOffset + int64(head.LastOffsetDelta)
	wasAborted := aborted.next(&head)
	if wasAborted || head.Attributes&controlBit != 0 || last < b.Next { // a transaction's marker takes an offset and is no message
		b.Next = max(b.Next, last+1)
		return 0, last, nil
	}
	rest, err := unpack(head.Attributes&codecBits, head.Records)
	if err != nil {
		return maxDecodeSize, last, err
	}
	size = len(rest)
	for count := int32(0); len(rest) > 0 || count < head.NumRecords; count++ {
		if len(b.Messages) == maxFetchMessages {
			return size, last, nil
		}
		var r record
		r, rest = nextRecord(rest)
		if r.bad || r.offsetDelta < 0 || r.offsetDelta > int64(head.LastOffsetDelta) {
			return size, last, errBadRecord
		}
		if offset := head.FirstOffset + r.offsetDelta; offset >= b.Next { // a fetch starts where its batch does
			stamp := head.FirstTimestamp + r.timeDelta
			// The embedded broker sets the times in the header, and leaves each record's difference.
			if head.Attributes&appendTimeBit != 0 || head.FirstTimestamp == head.MaxTimestamp && r.timeDelta > 0 {
				stamp = head.MaxTimestamp
			}
			b.Messages = append(b.Messages, Message{Partition: partition, Offset: offset, Value: r.value})
			b.Stamps, b.Next = append(b.Stamps, time.UnixMilli(stamp)), offset+1
		}
	}
	b.Next = last + 1 // compaction may have removed the last records
	return size, last, nil
}

// record is one record of a batch, without its key and headers.
type record struct {
	timeDelta, offsetDelta int64
	value                  []byte

	unread []byte
	bad    bool
}

func nextRecord(records []byte) (r record, rest []byte) {
	r.unread = records
	body := r.bytes()
	if len(body) == 0 {
		return record{bad: true}, nil
	}
	rest, r.unread = r.unread, body[1:] // after the attributes
	r.timeDelta, r.offsetDelta = r.number(), r.number()
	r.bytes()
	r.value = r.bytes()
	return r, rest
}

func (r *record) number() int64 {
	x, n := binary.Varint(r.unread)
	r.bad = r.bad || n <= 0
	r.unread = r.unread[max(n, 0):]
	return x
}

func (r *record) bytes() (field []byte) {
	n := r.number()
	r.bad = r.bad || n > int64(len(r.unread))
	if r.bad || n < 0 {
		return nil
	}
	field, r.unread = r.unread[:n:n], r.unread[n:]
	return field
}
