package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// reader reads verified records within one transaction.
type reader struct {
	path string
	tx   *bolt.Tx
}

// errorAt says where a record lies, and what is wrong with it.
func (r reader) errorAt(bucket string, key []byte, err error) error {
	return fmt.Errorf("%s: %s record %s: %w", r.path, bucket, describeKey(bucket, key), err)
}

// verify checks a record and returns its value without the checksum.
func (r reader) verify(bucket string, key, stored []byte) ([]byte, error) {
	end := len(stored) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(stored[end:]) != checksum(bucket, key, stored[:end]) {
		return nil, r.errorAt(bucket, key, ErrChecksum)
	}
	return stored[:end], nil
}

// cursor walks a bucket. Create makes them all, so a missing one is damage.
func (r reader) cursor(bucket string) (*bolt.Cursor, error) {
	b := r.tx.Bucket([]byte(bucket))
	if b == nil {
		return nil, fmt.Errorf("%s: %w: it has no %s bucket", r.path, ErrDamaged, bucket)
	}
	return b.Cursor(), nil
}

// get passes the value of a record that must exist to decode.
func (r reader) get(bucket string, key []byte, decode func(value []byte) error) error {
	c, err := r.cursor(bucket)
	if err != nil {
		return err
	}
	found, stored := c.Seek(key)
	if !bytes.Equal(found, key) {
		return r.errorAt(bucket, key, fmt.Errorf("%w: the record is missing", ErrDamaged))
	}
	value, err := r.verify(bucket, key, stored)
	if err != nil {
		return err
	}
	if err := decode(value); err != nil {
		return r.errorAt(bucket, key, err)
	}
	return nil
}

// scan visits the records from a key on, until visit returns false.
func (r reader) scan(bucket string, from []byte, visit func(key, value []byte) (more bool, err error)) error {
	if slices.Contains(format2Lists, bucket) && r.format() == 1 {
		return nil
	}
	c, err := r.cursor(bucket)
	if err != nil {
		return err
	}
	for key, stored := c.Seek(from); key != nil; key, stored = c.Next() {
		value, err := r.verify(bucket, key, stored)
		if err != nil {
			return err
		}
		more, err := visit(key, value)
		if err != nil {
			return r.errorAt(bucket, key, err)
		}
		if !more {
			break
		}
	}
	return nil
}

// floor returns the greatest key, up to limit, of a record that accept takes,
// or nil. It verifies every record that it steps over, the first one past the
// limit included: with a damaged key, that could be the one wanted.
func (r reader) floor(bucket string, limit []byte, accept func(key, value []byte) bool) ([]byte, error) {
	c, err := r.cursor(bucket)
	if err != nil {
		return nil, err
	}
	key, stored := c.Seek(limit)
	if key == nil {
		key, stored = c.Last()
	}
	for ; key != nil; key, stored = c.Prev() {
		value, err := r.verify(bucket, key, stored)
		if err != nil {
			return nil, err
		}
		if bytes.Compare(key, limit) <= 0 && accept(key, value) {
			return key, nil
		}
	}
	return nil, nil
}

func anyRecord(_, _ []byte) bool { return true }
