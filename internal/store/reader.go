package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	bolt "go.etcd.io/bbolt"
)

// reader reads verified records within one transaction.
type reader struct {
	path string
	tx   *bolt.Tx
}

// fault says where a record lies, and what is wrong with it.
func (r reader) fault(bucket string, key []byte, err error) error {
	return fmt.Errorf("%s: %s record %s: %w", r.path, bucket, describeKey(bucket, key), err)
}

// verify checks a record and returns its value without the checksum.
func (r reader) verify(bucket string, key, sealed []byte) ([]byte, error) {
	end := len(sealed) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(sealed[end:]) != checksum(bucket, key, sealed[:end]) {
		return nil, r.fault(bucket, key, ErrChecksum)
	}
	return sealed[:end], nil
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
	found, sealed := c.Seek(key)
	if !bytes.Equal(found, key) {
		return r.fault(bucket, key, fmt.Errorf("%w: the record is missing", ErrDamaged))
	}
	value, err := r.verify(bucket, key, sealed)
	if err != nil {
		return err
	}
	if err := decode(value); err != nil {
		return r.fault(bucket, key, err)
	}
	return nil
}

// scan visits the records from a key on, until visit returns false.
func (r reader) scan(bucket string, from []byte, visit func(key, value []byte) (more bool, err error)) error {
	c, err := r.cursor(bucket)
	if err != nil {
		return err
	}
	for key, sealed := c.Seek(from); key != nil; key, sealed = c.Next() {
		value, err := r.verify(bucket, key, sealed)
		if err != nil {
			return err
		}
		more, err := visit(key, value)
		if err != nil {
			return r.fault(bucket, key, err)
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
	key, sealed := c.Seek(limit)
	if key == nil {
		key, sealed = c.Last()
	}
	for ; key != nil; key, sealed = c.Prev() {
		value, err := r.verify(bucket, key, sealed)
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
