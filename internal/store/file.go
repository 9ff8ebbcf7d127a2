package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"runtime/debug"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	// lockWait covers a process that is just exiting, and no more.
	lockWait = 500 * time.Millisecond
	// growth is the room that the file takes beyond its pages. bbolt's own
	// 16 MB would dwarf a small history.
	growth = 4 << 10
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// file is a bbolt database of checksummed records.
type file struct {
	path string
	db   *bolt.DB

	mirror Mirror // may be nil
}

// write puts one record, or deletes it if value is nil. Every change to a
// history is a list of these.
type write struct {
	bucket     string
	key, value []byte
}

// openChecked opens a database whose pages pass a check. That is made read-only,
// since to open for writing bbolt already follows some of them.
func openChecked(path string, readOnly bool, level pageChecks) (*file, error) {
	f, err := openFile(path, true)
	if err != nil {
		return nil, err
	}
	if err = f.checkPages(level); err == nil && readOnly {
		return f, nil
	}
	if err := errors.Join(err, f.db.Close()); err != nil {
		return nil, err
	}
	return openFile(path, false)
}

// openFile opens a database that exists already.
func openFile(path string, readOnly bool) (*file, error) {
	f := &file{path: path}
	var handle *os.File
	options := &bolt.Options{
		Timeout: lockWait, ReadOnly: readOnly, NoStatistics: true,
		OpenFile: func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
			handle, err = os.OpenFile(name, flag&^os.O_CREATE, mode)
			return handle, err
		},
	}
	err := f.guard(func() (err error) {
		f.db, err = bolt.Open(path, 0, options)
		return err
	})
	switch {
	case err == nil:
		f.db.AllocSize = growth
		return f, nil
	case errors.Is(err, ErrDamaged):
		_ = handle.Close() // bbolt panicked, and left it open
		return nil, err
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("%s: %w; stop it, or if it is a server, ask it with --server", path, ErrLocked)
	case errors.Is(err, bolterrors.ErrInvalid):
		return nil, fmt.Errorf("%s: %w", path, ErrMagic)
	case errors.Is(err, bolterrors.ErrChecksum):
		return nil, fmt.Errorf("%s: first pages: %w", path, ErrChecksum)
	case errors.As(err, new(*fs.PathError)):
		return nil, err
	default:
		return nil, fmt.Errorf("%s: cannot be opened: %w", path, err)
	}
}

// guard turns into errors the panics and memory faults with which bbolt meets a
// damaged page.
func (f *file) guard(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: %w: %v", f.path, ErrDamaged, cause)
		}
	}()
	return do()
}

// view reads. What it reads is valid only until it returns. It must be brief,
// because a write that enlarges the mapping waits for it.
func (f *file) view(read func(reader) error) error {
	return f.guard(func() error {
		return f.db.View(func(tx *bolt.Tx) error { return read(reader{f.path, tx}) })
	})
}

// apply makes all of the writes durable, or none.
func (f *file) apply(writes []write) error {
	writes, err := f.writeAhead(writes)
	if err != nil {
		return err
	}
	return f.guard(func() error {
		err := f.db.Update(func(tx *bolt.Tx) error {
			for _, w := range writes {
				if err := w.apply(tx); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return fmt.Errorf("%s: cannot be written: %w; earlier commits are safe, so if the disk is full, make room and start again", f.path, err)
		}
		return nil
	})
}

func (w write) apply(tx *bolt.Tx) error {
	b, err := tx.CreateBucketIfNotExists([]byte(w.bucket))
	if err != nil {
		return err
	}
	b.FillPercent = 1 // keys only rise, so room left in a page would never be used
	if w.value == nil {
		return b.Delete(w.key)
	}
	stored := append(make([]byte, 0, len(w.value)+crc32.Size), w.value...)
	return b.Put(w.key, binary.BigEndian.AppendUint32(stored, checksum(w.bucket, w.key, w.value)))
}

// checksum covers a record's place too, so a damaged key does not pass.
func checksum(bucket string, key, value []byte) uint32 {
	sum := crc32.Checksum([]byte(bucket), castagnoli)
	return crc32.Update(crc32.Update(sum, castagnoli, key), castagnoli, value)
}
