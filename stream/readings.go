package stream

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"time"
)

// Limits on any message that is decoded.
const (
	maxDecodeSize = 16 << 20 // bytes
	maxDepth      = 32       // of maps and arrays within each other
)

// The times that a reading may have, in Unix milliseconds. Anything outside is
// a mistake, such as an unset clock or a count of microseconds.
const (
	earliestTime = -2208988800000 // 1900
	latestTime   = 7258118400000  // 2200

	// millisFrom separates Unix seconds from milliseconds. As milliseconds it is in
	// 1973, and as seconds it is far past latestTime.
	millisFrom = 1e11
)

var (
	errTooDeep     = fmt.Errorf("the message is nested more than %d deep", maxDepth)
	errNoTime      = errors.New(`the message has no "time"`)
	errNoReadings  = errors.New(`the message has no "readings"`)
	errTwice       = errors.New(`the message has "time" or "readings" twice`)
	errTimeType    = errors.New(`"time" must be RFC 3339 text, Unix seconds or milliseconds, or a MessagePack timestamp`)
	errCoarseTime  = errors.New(`"time" is a 32-bit float, which can be a minute out; send an integer or a 64-bit float`)
	errReadingsMap = errors.New(`"readings" must be a map from segment id to value`)
)

// DecodeReadings reads a message of the readings topic, in MessagePack or JSON,
// and returns its time in Unix milliseconds.
//
// It checks the whole message first, so each is never called for one that gives
// an error. Then it calls each for every reading, in the message's order. A null
// value is missing and skipped; any other that is not a number is passed as
// NaN. id is valid only during the call.
//
// It is safe on hostile input: no length that a message claims is allocated,
// and a message over 16 MiB or nested more than 32 deep is refused.
//
// It passes on only the field "readings"; see [DecodeMeasures].
func DecodeReadings(msg []byte, each func(id []byte, value float64)) (ms int64, err error) {
	return DecodeMeasures(msg, func(measure []byte) func([]byte, float64) {
		if measure != nil {
			return func([]byte, float64) {}
		}
		return each
	})
}

// DecodeMeasures is like DecodeReadings, but also reads the field "measures". It calls
// begin for each map of readings, with the name of its measure or with nil for the field
// "readings", and passes that map's readings to the function that begin returns.
//
// Where it expects a map within "measures" and finds another value but null, it passes
// one reading with an empty id and the value NaN.
func DecodeMeasures(msg []byte, begin func(measure []byte) (each func(id []byte, value float64))) (ms int64, err error) {
	encoding, msg, err := detect(msg)
	switch {
	case err != nil:
		return 0, err
	case encoding == JSON:
		return decodeJSONReadings(msg, begin)
	default:
		return decodePackedReadings(msg, begin)
	}
}

// measureReader is the argument of DecodeMeasures.
type measureReader = func(measure []byte) func(id []byte, value float64)

// detect tells the encoding of a message by its first byte, and returns it
// without any byte order mark. Every message is a map.
func detect(msg []byte) (Encoding, []byte, error) {
	switch {
	case len(msg) == 0:
		return "", nil, errors.New("the message is empty")
	case len(msg) > maxDecodeSize:
		return "", nil, fmt.Errorf("the message is %d bytes long; the limit is %d", len(msg), maxDecodeSize)
	case packedCodes[msg[0]].kind == packedMap:
		return MessagePack, msg, nil
	}
	text := bytes.TrimPrefix(msg, []byte("\ufeff"))
	if !bytes.HasPrefix(bytes.TrimLeft(text, " \t\r\n"), []byte("{")) {
		return "", nil, errors.New("the message is neither a JSON object nor a MessagePack map")
	}
	return JSON, text, nil
}

func millis(t time.Time) (int64, error) {
	if s := t.Unix(); s < earliestTime/1000 || s >= latestTime/1000 {
		return 0, fmt.Errorf(`"time" %s is not between the years 1900 and 2200`, t.UTC().Format(time.RFC3339))
	}
	return t.UnixMilli(), nil
}

func millisOfText(text []byte) (int64, error) {
	// RFC 3339 allows lower case, and a space for the T. Go's parser does not.
	s := text
	if len(s) > 10 && len(s) < 64 && (s[10] != 'T' || s[len(s)-1] == 'z') {
		s = bytes.Replace(bytes.ToUpper(s), []byte(" "), []byte("T"), 1)
	}
	var t time.Time
	if len(s) >= 64 || t.UnmarshalText(s) != nil {
		return 0, fmt.Errorf(`"time" %.40q is not RFC 3339 with a zone, such as 2026-03-02T08:00:00+11:00`, text)
	}
	return millis(t)
}

func millisOfNumber(x float64) (int64, error) {
	ms := math.Floor(x)
	if math.Abs(x) < millisFrom {
		// Rounding to microseconds first undoes the error of a binary fraction.
		ms = math.Floor(math.Round(x*1e6) / 1e3)
	}
	if ms >= earliestTime && ms < latestTime {
		return int64(ms), nil
	}
	return 0, fmt.Errorf(`"time" %v is not between the years 1900 and 2200 as Unix seconds or milliseconds`, x)
}
