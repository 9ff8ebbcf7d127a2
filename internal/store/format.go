package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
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
	version  = 2

	metaBucket    = "meta"
	ticksBucket   = "ticks"
	changesBucket = "changes"
	jamsBucket    = "jams"
	aliveBucket   = "alive"
	stateBucket   = "state"
	sourceBucket  = "source"
	outboxBucket  = "outbox"
	serialBucket  = "serial"

	// Format 1 lacks these.
	networksBucket = "networks"
	recentBucket   = "recent"
	valuesBucket   = "values"
	seriesBucket   = "series"
	queuesBucket   = "queues"
	typicalBucket  = "typical"
	lateBucket     = "late"
	learntBucket   = "learnt"
	inputsBucket   = "inputs"
	summaryBucket  = "summary"
)

var (
	formatKey   = []byte("format")
	settingsKey = []byte("settings")
	networkKey  = []byte("network")
	// paddingKey names a record that gives the meta bucket pages of its own. bbolt keeps a
	// smaller bucket in its root page, which every commit moves, so a cut would lose it.
	paddingKey = []byte("padding")
	// currentKey names the only record of a bucket that has just one.
	// bbolt rewrites a record's neighbours with it, so these have none.
	currentKey = []byte("current")
)

// The buckets that are made empty: those of format 1, and those that format 2 adds.
var (
	format1Lists = []string{ticksBucket, changesBucket, jamsBucket, outboxBucket}
	format2Lists = []string{networksBucket, recentBucket, valuesBucket, seriesBucket, queuesBucket, typicalBucket, lateBucket, learntBucket}
)

// bucketsByTime are those whose keys start with the time of a tick.
var bucketsByTime = []string{ticksBucket, changesBucket, recentBucket, valuesBucket, seriesBucket, queuesBucket}

// makeBuckets returns writes that make the buckets which do not exist, by deleting
// a key that none of them has.
func makeBuckets(names []string) (writes []write) {
	for _, name := range names {
		writes = append(writes, write{name, currentKey, nil})
	}
	return writes
}

// upgrade returns the writes that turn format 1 into format 2. They rewrite no tick.
func upgrade() []write {
	return append(makeBuckets(format2Lists),
		write{metaBucket, formatKey, binary.BigEndian.AppendUint32([]byte(magic), version)},
		write{metaBucket, paddingKey, make([]byte, os.Getpagesize()/4)},
		write{inputsBucket, currentKey, appendPacked(nil, nil)},
		write{summaryBucket, currentKey, summary{}.encode()})
}

// format returns the file's format version, or 0 if it is not a history. It reads no
// checksum, since another version may sum differently.
func (r reader) format() uint32 {
	meta := r.tx.Bucket([]byte(metaBucket))
	if meta == nil {
		return 0
	}
	rest, ok := bytes.CutPrefix(meta.Get(formatKey), []byte(magic))
	if !ok || len(rest) < 4 {
		return 0
	}
	return binary.BigEndian.Uint32(rest)
}

func checkFormat(r reader) error {
	switch found := r.format(); {
	case found == 0:
		return fmt.Errorf("%s: %w", r.path, ErrMagic)
	case found > version:
		return fmt.Errorf("%s: %w %d; this build reads versions 1 to %d, so use a newer Tailback", r.path, ErrVersion, found, version)
	}
	return r.get(metaBucket, formatKey, func([]byte) error { return nil })
}

func numberKey(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

// timeKey flips the sign bit, so that times before 1970 sort first.
func timeKey(t time.Time) []byte { return numberKey(uint64(t.UnixMilli()) ^ 1<<63) }

func keyTime(key []byte) time.Time {
	return time.UnixMilli(int64(binary.BigEndian.Uint64(key) ^ 1<<63))
}

func describeKey(bucket string, key []byte) string {
	switch {
	case len(key) >= 8 && (slices.Contains(bucketsByTime, bucket) || bucket == lateBucket || bucket == learntBucket):
		return keyTime(key).UTC().Format(time.RFC3339Nano)
	case len(key) == 8 && bucket == typicalBucket:
		return keyTime(key).UTC().Format("2006-01-02T15:04")
	case len(key) == 8 && (bucket == outboxBucket || bucket == jamsBucket || bucket == networksBucket):
		return strconv.FormatUint(binary.BigEndian.Uint64(key), 10)
	default:
		return fmt.Sprintf("%.32q", key)
	}
}
