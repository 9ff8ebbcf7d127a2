package stream

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
)

// Version is the version of the messages that this package writes and reads.
// Fields may be added within a version.
const Version = 1

// Encoding is the form in which messages are written. The zero Encoding is
// MessagePack.
type Encoding string

// The encodings. A message has the same fields in both, and times are RFC 3339
// text in both.
const (
	MessagePack Encoding = "msgpack"
	JSON        Encoding = "json"
)

// ParseEncoding returns the encoding of this name.
func ParseEncoding(name string) (Encoding, error) {
	if e := Encoding(name); e == MessagePack || e == JSON {
		return e, nil
	}
	return "", fmt.Errorf("%q is not an encoding; use msgpack or json", name)
}

// Marshal encodes a message, naming its fields by their json tags. The same
// value always gives the same bytes, and never more than [MaxMessageSize].
//
// For a [Partitions], an [Event] or a [Reject], it fills in Version and an empty ID.
func (e Encoding) Marshal(v any) (msg []byte, err error) {
	if m, ok := v.(interface{ sealed() (any, error) }); ok {
		if v, err = m.sealed(); err != nil {
			return nil, err
		}
	}
	switch e {
	case JSON:
		msg, err = json.Marshal(v)
	case MessagePack, "":
		msg, err = marshalPacked(v)
	default:
		_, err = ParseEncoding(string(e))
	}
	if len(msg) > MaxMessageSize {
		return nil, fmt.Errorf("a message of %d bytes is over the limit of %d", len(msg), MaxMessageSize)
	}
	return msg, err
}

// Unmarshal decodes a message in either encoding into v, as json.Unmarshal would
// decode its JSON form. It has the limits of [DecodeReadings].
func Unmarshal(msg []byte, v any) error {
	encoding, msg, err := detect(msg)
	if err != nil {
		return err
	}
	if encoding == JSON {
		err = checkJSON(msg)
	} else {
		msg, err = packedToJSON(msg)
	}
	if err != nil {
		return err
	}
	return json.Unmarshal(msg, v)
}

// packedToJSON lets encoding/json fill in the caller's value. Unlike msgpack, it
// refuses a number that does not fit and keeps the zone of a time.
func packedToJSON(msg []byte) ([]byte, error) {
	s := scanner{msg: msg}
	s.skip(0)
	if err := s.end(); err != nil {
		return nil, err
	}
	var v any
	if err := msgpack.Unmarshal(msg, &v); err != nil {
		return nil, fmt.Errorf("bad MessagePack: %w", err)
	}
	return json.Marshal(v)
}

// contentID returns an id that depends on nothing but v.
func contentID(v any) (string, error) {
	packed, err := marshalPacked(v)
	sum := sha256.Sum256(packed)
	return hex.EncodeToString(sum[:16]), err
}
