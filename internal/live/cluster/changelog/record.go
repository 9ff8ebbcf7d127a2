package changelog

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/tailback/tailback/internal/store"
)

// docs/guides/cluster.md describes the format.
const (
	version  = 1
	partSize = 512 << 10
)

type kind byte

const (
	tombstone kind = iota // has no value, and lets compaction drop its key
	claim                 // starts the term of its token
	put                   // a part of a stored record
	remove                // deletes a stored record
	seal                  // confirms its commit, and those before it
)

var errBadRecord = errors.New("a record is damaged, or was not written by this version of Tailback")

// id is a record's Kafka key. None is used twice, not even to send the same
// thing again: compaction keeps the later of two, which may be out of its term.
type id struct {
	token uint64 // random; names the owner
	n     uint64
}

// header is all of a record but its data.
type header struct {
	id
	kind   kind
	commit uint64 // counts from 1 in each term
	part   uint32
	sum    uint64 // a put's checksum; in a seal, the total of those of the whole history
	place  string
}

type record struct {
	header
	data []byte
}

// valueHeader is the start of a record's value. Its place and data follow.
type valueHeader struct {
	Version   byte
	Kind      kind
	Commit    uint64
	Part      uint32
	Sum       uint64
	PlaceSize uint16
}

func (r record) encode() (key, value []byte) {
	key = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, r.token), r.n)
	if r.kind == tombstone {
		return key, nil
	}
	// Append fails only on a type of no fixed size.
	value, _ = binary.Append(nil, binary.BigEndian, valueHeader{version, r.kind, r.commit, r.part, r.sum, uint16(len(r.place))})
	return key, append(append(value, r.place...), r.data...)
}

func decode(key, value []byte) (r record, err error) {
	if len(key) != 16 {
		return r, errBadRecord
	}
	r.id = id{binary.BigEndian.Uint64(key), binary.BigEndian.Uint64(key[8:])}
	if len(value) == 0 {
		return r, nil
	}
	var f valueHeader
	n, err := binary.Decode(value, binary.BigEndian, &f)
	end := n + int(f.PlaceSize)
	if err != nil || f.Version != version || f.Kind < claim || f.Kind > seal || end > len(value) {
		return r, errBadRecord
	}
	r = record{header{r.id, f.Kind, f.Commit, f.Part, f.Sum, string(value[n:end])}, value[end:]}
	if r.kind == put && r.sum != r.checksum() {
		return r, errBadRecord
	}
	return r, nil
}

func (r record) checksum() uint64 {
	h := sha256.New()
	h.Write(binary.BigEndian.AppendUint32([]byte(r.place), r.part))
	h.Write(r.data)
	return binary.BigEndian.Uint64(h.Sum(nil))
}

// split returns the records that carry a stored one, and the total of their
// checksums.
func split(stored store.Record) (parts []record, sum uint64) {
	if stored.Value == nil {
		return []record{{header: header{kind: remove, place: stored.Place}}}, 0
	}
	chunks := slices.Collect(slices.Chunk(stored.Value, partSize))
	if len(chunks) == 0 {
		chunks = [][]byte{nil}
	}
	for i, data := range chunks {
		r := record{header{kind: put, part: uint32(i), place: stored.Place}, data}
		r.sum = r.checksum()
		parts, sum = append(parts, r), sum+r.sum
	}
	return parts, sum
}
