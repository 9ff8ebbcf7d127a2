package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"time"
)

// The ways in which a history can fail to open or to be read. Errors wrap them
// and add the place.
var (
	ErrNoHistory = errors.New("no history")
	ErrLocked    = errors.New("in use by another process")
	ErrMagic     = errors.New("not a Tailback history")
	ErrVersion   = errors.New("unknown format version")
	ErrChecksum  = errors.New("bad checksum: the file is damaged")
	ErrDamaged   = errors.New("the file is damaged")
)

// docs/internals/storage.md describes the format.
const (
	fileName = "history.db"
	magic    = "TAILBACK"
	version  = 1

	metaBucket    = "meta"
	ticksBucket   = "ticks"
	changesBucket = "changes"
	jamsBucket    = "jams"
	aliveBucket   = "alive"
	stateBucket   = "state"
	sourceBucket  = "source"
	outboxBucket  = "outbox"
	serialBucket  = "serial"
)

var (
	formatKey   = []byte("format")
	settingsKey = []byte("settings")
	networkKey  = []byte("network")
	// currentKey names the only record of the alive, state, source and serial buckets.
	// bbolt rewrites a record's neighbours with it, so these have none.
	currentKey = []byte("current")
)

// checkFormat reads the magic and the version before any checksum, since
// another version may sum differently.
func checkFormat(r reader) error {
	var format []byte
	if meta := r.tx.Bucket([]byte(metaBucket)); meta != nil {
		format = meta.Get(formatKey)
	}
	rest, ok := bytes.CutPrefix(format, []byte(magic))
	if !ok || len(rest) < 4 {
		return fmt.Errorf("%s: %w", r.path, ErrMagic)
	}
	if found := binary.BigEndian.Uint32(rest); found != version {
		return fmt.Errorf("%s: %w %d; this build reads version %d, so use a newer Tailback", r.path, ErrVersion, found, version)
	}
	_, err := r.verify(metaBucket, formatKey, format)
	return err
}

func numberKey(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

// timeKey flips the sign bit, so that times before 1970 sort first.
func timeKey(t time.Time) []byte { return numberKey(uint64(t.UnixMilli()) ^ 1<<63) }

func keyTime(key []byte) time.Time {
	return time.UnixMilli(int64(binary.BigEndian.Uint64(key) ^ 1<<63))
}

func describeKey(bucket string, key []byte) string {
	switch {
	case len(key) == 8 && (bucket == ticksBucket || bucket == changesBucket):
		return keyTime(key).UTC().Format(time.RFC3339Nano)
	case len(key) == 8 && (bucket == outboxBucket || bucket == jamsBucket):
		return strconv.FormatUint(binary.BigEndian.Uint64(key), 10)
	default:
		return fmt.Sprintf("%.32q", key)
	}
}
