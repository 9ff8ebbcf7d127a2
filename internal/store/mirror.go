package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	bolt "go.etcd.io/bbolt"
)

const (
	// markBucket holds the history's position in its mirror. It is not mirrored.
	markBucket = "mark"
	// restoreBytes bounds a transaction of Restore, which bbolt holds in memory.
	restoreBytes = 16 << 20
)

// Record is one record of a history, as a mirror sees it.
type Record struct {
	Place string // its bucket, a slash, and its key
	Value []byte // nil if the record is deleted
}

// Mirror makes a change durable elsewhere. It returns a mark, which says how far
// the mirror has come and is stored with the change. After an error the change is not made.
type Mirror func(change []Record) (mark []byte, err error)

// MirrorTo stores mark, and sends every later change through m before it is
// made. Call it before the history is shared.
func (h *History) MirrorTo(m Mirror, mark []byte) error {
	if err := h.file.apply([]write{{markBucket, currentKey, mark}}); err != nil {
		return err
	}
	h.file.mirror = m
	return nil
}

// writeAhead passes writes to the mirror, if there is one, and adds its mark.
func (f *file) writeAhead(writes []write) ([]write, error) {
	if f.mirror == nil {
		return writes, nil
	}
	change := make([]Record, len(writes))
	for i, w := range writes {
		change[i] = Record{w.bucket + "/" + string(w.key), w.value}
	}
	mark, err := f.mirror(change)
	return append(writes, write{markBucket, currentKey, mark}), err
}

// Mark returns the last mark of a mirror, or nil if there has been none.
func (h *History) Mark() (mark []byte, err error) {
	err = h.file.view(func(r reader) error {
		if r.tx.Bucket([]byte(markBucket)) == nil {
			return nil
		}
		return r.get(markBucket, currentKey, func(value []byte) error {
			mark = slices.Clone(value)
			return nil
		})
	})
	return mark, err
}

// Records visits every record, whose value is valid only during the visit. It
// holds up commits.
func (h *History) Records(visit func(Record) error) error {
	return h.file.view(func(r reader) error {
		return r.tx.ForEach(func(name []byte, _ *bolt.Bucket) (failure error) {
			bucket := string(name)
			if bucket == markBucket {
				return nil
			}
			err := r.scan(bucket, nil, func(key, value []byte) (bool, error) {
				failure = visit(Record{bucket + "/" + string(key), value})
				return failure == nil, nil
			})
			return errors.Join(err, failure)
		})
	})
}

// Restore makes the history in dir out of the records that fill puts. Only once it is
// whole does it take the place of old, the history that is open there, if any. That is
// moved into the new folder keepIn. Old may have been closed even if Restore fails.
func Restore(dir string, old *History, keepIn string, fill func(put func(Record) error) error) (*History, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	removeDrafts(dir)
	draft := filepath.Join(dir, fmt.Sprint(draftPrefix, os.Getpid()))
	defer func() { _ = os.Remove(draft) }()
	if err := writeDraft(draft, makeBuckets(slices.Concat(format1Lists, format2Lists))); err != nil {
		return nil, err
	}
	f, err := openFile(draft, false)
	if err != nil {
		return nil, err
	}
	if err = f.fill(fill); err == nil {
		err = f.view(checkFormat)
	}
	if err := errors.Join(err, f.db.Close()); err != nil {
		return nil, err
	}
	if old != nil {
		err = old.moveInto(keepIn)
	}
	if err == nil {
		err = nameDraft(draft, dir)
	}
	if err != nil {
		return nil, err
	}
	return Open(dir)
}

// moveInto closes the history, and moves it into a folder that must not exist yet.
func (h *History) moveInto(folder string) error {
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	if err := h.Close(); err != nil {
		return err
	}
	return os.Rename(h.file.path, filepath.Join(folder, fileName))
}

func (f *file) fill(fill func(put func(Record) error) error) error {
	var writes []write
	size := 0
	err := fill(func(r Record) (err error) {
		bucket, key, _ := strings.Cut(r.Place, "/")
		writes = append(writes, write{bucket, []byte(key), r.Value})
		size += len(r.Value)
		if size >= restoreBytes {
			err = f.apply(writes)
			writes, size = nil, 0
		}
		return err
	})
	if err != nil {
		return err
	}
	return f.apply(writes)
}
