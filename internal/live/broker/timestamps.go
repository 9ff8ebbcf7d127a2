package broker

import (
	"encoding/binary"
	"hash/crc32"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// Places in the header of a record batch.
const (
	magicAt          = 16
	checksumAt       = 17
	checkedFrom      = 21
	attributesLowAt  = 22
	firstTimestampAt = 27
	maxTimestampAt   = 35
	headerSize       = 61

	appendTimeBit = 0x08
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// setTimestamps gives every batch of a produce request the broker's time, and leaves the
// request to be handled as usual. kfake accepts message.timestamp.type=LogAppendTime, but
// does not act on it.
func setTimestamps(request kmsg.Request) (kmsg.Response, error, bool) { //nolint:revive // kfake's order
	now := uint64(time.Now().UnixMilli())
	for _, topic := range request.(*kmsg.ProduceRequest).Topics {
		for _, partition := range topic.Partitions {
			batch := partition.Records
			if len(batch) < headerSize || batch[magicAt] != 2 || binary.BigEndian.Uint32(batch[checksumAt:]) != checksum(batch) {
				continue // kfake refuses it
			}
			batch[attributesLowAt] &^= appendTimeBit // with it, kfake changes the header and leaves a wrong checksum
			binary.BigEndian.PutUint64(batch[firstTimestampAt:], now)
			binary.BigEndian.PutUint64(batch[maxTimestampAt:], now)
			binary.BigEndian.PutUint32(batch[checksumAt:], checksum(batch))
		}
	}
	return nil, nil, false
}

func checksum(batch []byte) uint32 { return crc32.Checksum(batch[checkedFrom:], castagnoli) }
