package stream

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/vmihailenco/msgpack/v5"
)

// Upper bounds on the bytes of a MessagePack readings message.
const (
	readingsFrame = 40 // all but the readings
	readingFrame  = 14 // one reading, without the text of its id
)

// encodeReadings returns one or more messages, each within MaxMessageSize.
func encodeReadings(t time.Time, ids []string, values []float64) ([][]byte, error) {
	if len(ids) != len(values) {
		return nil, fmt.Errorf("%d segment ids were given with %d values", len(ids), len(values))
	}
	if _, err := millis(t); err != nil {
		return nil, err
	}
	var messages [][]byte
	for len(ids) > 0 || messages == nil {
		n, size := 0, readingsFrame
		for ; n < len(ids) && size+readingFrame+len(ids[n]) <= MaxMessageSize; n++ {
			size += readingFrame + len(ids[n])
		}
		if n == 0 && len(ids) > 0 {
			return nil, fmt.Errorf("segment id %.40q is %d bytes long, too long for a message", ids[0], len(ids[0]))
		}
		buf := bytes.NewBuffer(make([]byte, 0, size))
		if err := packReadings(msgpack.NewEncoder(buf), t, ids[:n], values[:n]); err != nil {
			return nil, err
		}
		messages = append(messages, buf.Bytes())
		ids, values = ids[n:], values[n:]
	}
	return messages, nil
}

// packReadings writes the time as a timestamp, since a number early in 1970
// could be seconds or milliseconds.
func packReadings(e *msgpack.Encoder, t time.Time, ids []string, values []float64) error {
	err := errors.Join(e.EncodeMapLen(2), e.EncodeString("time"), e.EncodeTime(t), e.EncodeString("readings"), e.EncodeMapLen(len(ids)))
	for i := 0; i < len(ids) && err == nil; i++ {
		if err = e.EncodeString(ids[i]); err == nil {
			err = e.EncodeFloat64(values[i])
		}
	}
	return err
}

// splitReadings returns messages within MaxMessageSize that say what message
// says. They share no memory with it, as a write can outlive its caller.
func splitReadings(message []byte) ([][]byte, error) {
	if len(message) <= MaxMessageSize {
		return [][]byte{bytes.Clone(message)}, nil
	}
	var ids []string
	var values []float64
	ms, err := DecodeReadings(message, func(id []byte, value float64) {
		ids, values = append(ids, string(id)), append(values, value)
	})
	if err != nil {
		return nil, err
	}
	return encodeReadings(time.UnixMilli(ms), ids, values)
}
