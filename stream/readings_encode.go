package stream

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/vmihailenco/msgpack/v5"
)

// Upper bounds on the bytes of a MessagePack readings message.
const (
	readingsFrame = 60 // all but the readings and the name of their measure
	readingFrame  = 14 // one reading, without the text of its id
)

// encodeReadings returns one or more messages, each within MaxMessageSize. With
// no measure, the values go in the field "readings".
func encodeReadings(t time.Time, measure string, ids []string, values []float64) ([][]byte, error) {
	if len(ids) != len(values) {
		return nil, fmt.Errorf("%d segment ids were given with %d values", len(ids), len(values))
	}
	if _, err := millis(t); err != nil {
		return nil, err
	}
	var messages [][]byte
	for len(ids) > 0 || messages == nil {
		n, size := 0, readingsFrame+len(measure)
		for ; n < len(ids) && size+readingFrame+len(ids[n]) <= MaxMessageSize; n++ {
			size += readingFrame + len(ids[n])
		}
		if n == 0 && len(ids) > 0 {
			return nil, fmt.Errorf("segment id %.40q is %d bytes long, too long for a message", ids[0], len(ids[0]))
		}
		buf := bytes.NewBuffer(make([]byte, 0, size))
		if err := packReadings(msgpack.NewEncoder(buf), t, measure, ids[:n], values[:n]); err != nil {
			return nil, err
		}
		messages = append(messages, buf.Bytes())
		ids, values = ids[n:], values[n:]
	}
	return messages, nil
}

// packReadings writes the time as a timestamp, since a number early in 1970
// could be seconds or milliseconds.
func packReadings(e *msgpack.Encoder, t time.Time, measure string, ids []string, values []float64) error {
	err := errors.Join(e.EncodeMapLen(2+min(len(measure), 1)), e.EncodeString("time"), e.EncodeTime(t), e.EncodeString("readings"))
	if measure != "" { // "readings" stays, empty, for the readers that require it
		err = errors.Join(err, e.EncodeMapLen(0), e.EncodeString("measures"), e.EncodeMapLen(1), e.EncodeString(measure))
	}
	err = errors.Join(err, e.EncodeMapLen(len(ids)))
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
	type list struct {
		ids    []string
		values []float64
	}
	lists := map[string]*list{"": {}} // by measure
	ms, err := DecodeMeasures(message, func(measure []byte) func([]byte, float64) {
		name := string(measure)
		if measure != nil && name == "" {
			name = "?" // so that it is not taken for the field "readings"
		}
		l := cmp.Or(lists[name], new(list))
		lists[name] = l
		return func(id []byte, value float64) { l.ids, l.values = append(l.ids, string(id)), append(l.values, value) }
	})
	if err != nil {
		return nil, err
	}
	var messages [][]byte
	for _, measure := range slices.Sorted(maps.Keys(lists)) {
		more, err := encodeReadings(time.UnixMilli(ms), measure, lists[measure].ids, lists[measure].values)
		if err != nil {
			return nil, err
		}
		messages = append(messages, more...)
	}
	return messages, nil
}
