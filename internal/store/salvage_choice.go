package store

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
)

// recordChoice decides which of the copies that a scan found are used.
type recordChoice struct {
	scan    *recordScan
	remains *Remains

	format   uint32
	versions int // of the network after the first, up to one that is lost
}

// networksInDoubt reports whether a version of the network may be lost. Format 1 has no
// bucket of them, but its record of the format may be older than an upgrade.
func (c *recordChoice) networksInDoubt() bool {
	whole, listed := c.scan.whole[networksBucket]
	return !whole && (listed || !c.scan.rootWhole)
}

// hasLastTick reports whether the last tick is surely left. The tracker's state and the
// stream's offsets would be ahead of any other.
func (c *recordChoice) hasLastTick() bool { return c.scan.whole[ticksBucket] && !c.networksInDoubt() }

// putAll puts the records of a history that opens: all those found if none is lost, and
// otherwise those that ticks are derived from, with empty ones in place of the rest.
func (c *recordChoice) putAll(put func(Record) error) error {
	var writes []write
	if c.scan.isWhole() {
		writes = makeBuckets(slices.Collect(maps.Keys(c.scan.whole)))
	} else {
		var err error
		if writes, err = c.frame(); err != nil {
			return err
		}
	}
	for _, w := range writes {
		if err := put(Record{w.bucket + "/" + string(w.key), w.value}); err != nil {
			return err
		}
	}
	inOrder := func(a, b place) int { return cmp.Or(cmp.Compare(a.bucket, b.bucket), cmp.Compare(a.key, b.key)) }
	for _, at := range slices.SortedFunc(maps.Keys(c.scan.copies), inOrder) {
		if !c.scan.isWhole() && !c.isUsed(at) {
			continue
		}
		value, err := c.scan.value(at, c.scan.copies[at][0])
		if err == nil {
			err = put(Record{at.bucket + "/" + at.key, value})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isUsed reports whether a record is used although others are lost. Only a commit that
// failed can leave two contents for the record of a tick, and then neither is trusted.
func (c *recordChoice) isUsed(at place) bool {
	switch at.bucket {
	case metaBucket:
		return at.key != string(formatKey)
	case networksBucket:
		return at.key <= string(numberKey(uint64(c.versions)))
	case lateBucket, learntBucket:
		values := c.values(at)
		return len(values) == 1 && int(newDecoder(values[0]).Uint()) <= c.versions // the version of their network
	case stateBucket, sourceBucket:
		return c.hasLastTick()
	case summaryBucket, outboxBucket, serialBucket, jamsBucket, aliveBucket, typicalBucket, markBucket:
		return false
	}
	return len(c.scan.copies[at]) == 1
}

// frame returns the records that every history needs. Those that were found replace them.
func (c *recordChoice) frame() ([]write, error) {
	for _, key := range [][]byte{networkKey, settingsKey, formatKey} {
		if len(c.scan.copies[place{metaBucket, string(key)}]) == 0 {
			return nil, fmt.Errorf("%w: the record of its %s is lost, and no tick can be read without that; restore a backup, or replay the logs", ErrDamaged, key)
		}
	}
	for _, value := range c.values(place{metaBucket, string(formatKey)}) {
		c.format = max(c.format, binary.BigEndian.Uint32(value[len(magic):]))
	}
	if c.format > version {
		return nil, fmt.Errorf("%w %d; use a newer Tailback", ErrVersion, c.format)
	}
	c.countVersions()
	c.noteLosses()
	return slices.Concat(makeBuckets(format1Lists), upgrade(), []write{
		{summaryBucket, currentKey, summary{versions: c.versions}.encode()},
		{stateBucket, currentKey, appendPacked(nil, nil)},
		{sourceBucket, currentKey, appendPacked(nil, nil)},
	}), nil
}

// values returns the contents that a record has had.
func (c *recordChoice) values(at place) (all [][]byte) {
	for _, found := range c.scan.copies[at] {
		if value, err := c.scan.value(at, found); err == nil {
			all = append(all, value)
		}
	}
	return all
}

func (c *recordChoice) countVersions() {
	for len(c.scan.copies[place{networksBucket, string(numberKey(uint64(c.versions + 1)))}]) == 1 {
		c.versions++
	}
}

func (c *recordChoice) noteLosses() {
	if !c.scan.whole[sourceBucket] || !c.hasLastTick() {
		c.remains.lose("any Kafka offsets and open ticks are lost, so serve will read its topic from the start")
	}
	if whole, listed := c.scan.whole[networksBucket]; listed && !whole {
		c.remains.lose("a later version of the network is lost; give it again with --update-network")
	}
	// Every history starts with empty inputs, so such a copy says nothing.
	at, empty := place{inputsBucket, string(currentKey)}, uint64(len(appendPacked(nil, nil)))
	if c.format > 1 && !c.scan.whole[inputsBucket] {
		c.scan.copies[at] = slices.DeleteFunc(c.scan.copies[at], func(found recordCopy) bool { return found.size == empty })
		c.remains.lose("the latest record of how logs are read and joined is lost, so give those flags again with the next log")
	}
}
