package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/tailback/tailback/logical"
)

// copyBatch is the bytes that a backup reads in one transaction. A commit may
// have to wait for one, and this much takes a few milliseconds.
const copyBatch = 4 << 20

// ErrBusy is the error of a backup that is asked for while another is under way.
var ErrBusy = errors.New("another backup is under way; try again when it has ended")

// Backup writes the file of a history that ends at the last commit. Commits go
// on meanwhile, however slow w is: the copy is first made on disk, beside the
// history, so nothing is written to w unless all could be read.
func (h *History) Backup(ctx context.Context, w io.Writer) error {
	if !h.backingUp.TryLock() {
		return ErrBusy
	}
	defer h.backingUp.Unlock()
	dir := filepath.Dir(h.file.path)
	if h.file.db.IsReadOnly() {
		dir = os.TempDir()
	}
	temp, err := os.CreateTemp(dir, draftPrefix)
	if err != nil {
		return err
	}
	defer func() { _, _ = temp.Close(), os.Remove(temp.Name()) }()
	f, err := openFile(temp.Name(), false)
	if err != nil {
		return err
	}
	_ = os.Remove(temp.Name()) // where an open file may lose its name, a kill leaves nothing
	f.db.NoSync = true
	if err := errors.Join(h.copyTo(ctx, f), f.db.Close()); err != nil {
		return err
	}
	_, err = io.Copy(w, temp)
	return err
}

// copyTo copies the history in brief transactions, since a commit that enlarges
// the mapping waits for every reader. The first transaction copies every record
// that a commit may overwrite. Later ones leave out what is newer than the first.
func (h *History) copyTo(ctx context.Context, f *file) error {
	h.writing.Lock()
	h.copying.Store(true)
	defer h.copying.Store(false)
	_, last, ok := h.Span()
	var writes []write
	var lastRow []byte
	err := h.file.view(func(r reader) (err error) {
		if lastRow, err = r.lastTypicalKey(); err != nil {
			return err
		}
		writes, err = r.boundedRecords()
		return err
	})
	h.writing.Unlock()
	if err != nil {
		return err
	}
	if err := f.apply(writes); err != nil || !ok {
		return err
	}
	clone := func(value []byte) ([]byte, error) { return slices.Clone(value), nil }
	for _, bucket := range bucketsByTime {
		if err := h.copyBucket(ctx, f, bucket, timeKey(last), clone); err != nil {
			return err
		}
	}
	if lastRow != nil {
		if err := h.copyBucket(ctx, f, typicalBucket, lastRow, clone); err != nil {
			return err
		}
	}
	return h.copyBucket(ctx, f, jamsBucket, numberKey(^uint64(0)), func(value []byte) ([]byte, error) {
		d := newDecoder(value)
		jams := slices.DeleteFunc(h.decodeJams(d), func(j logical.Jam) bool { return j.End.After(last) })
		return h.encodeChunk(jams), d.finish()
	})
}

// boundedRecords returns the writes that make every bucket, and fill those that do not
// grow with the history.
func (r reader) boundedRecords() (writes []write, err error) {
	err = r.tx.ForEach(func(name []byte, _ *bolt.Bucket) error {
		bucket := string(name)
		writes = append(writes, write{bucket, currentKey, nil})
		if slices.Contains(bucketsByTime, bucket) || bucket == jamsBucket || bucket == typicalBucket {
			return nil
		}
		return r.scan(bucket, nil, func(key, value []byte) (bool, error) {
			writes = append(writes, write{bucket, slices.Clone(key), slices.Clone(value)})
			return true, nil
		})
	})
	return writes, err
}

// copyBucket copies the records up to a key, each as convert returns it.
func (h *History) copyBucket(ctx context.Context, f *file, bucket string, upTo []byte, convert func([]byte) ([]byte, error)) error {
	var from []byte
	for size := copyBatch; size >= copyBatch; {
		var writes []write
		size = 0
		if ctx.Err() != nil {
			return ctx.Err()
		}
		err := h.file.view(func(r reader) error {
			return r.scan(bucket, from, func(key, value []byte) (bool, error) {
				from = slices.Clone(key)
				if size >= copyBatch || bytes.Compare(key[:min(len(key), len(upTo))], upTo) > 0 {
					return false, nil
				}
				copied, err := convert(value)
				writes, size = append(writes, write{bucket, from, copied}), size+len(value)
				return true, err
			})
		})
		if err != nil {
			return err
		}
		if err := f.apply(writes); err != nil {
			return err
		}
	}
	return nil
}

// CheckNoHistory fails with fs.ErrExist if dir has a history, and so cannot take a backup.
func CheckNoHistory(dir string) error {
	if Exists(dir) {
		return fmt.Errorf("%s: %w; a backup never replaces a history, so choose another folder", filepath.Join(dir, fileName), fs.ErrExist)
	}
	return nil
}

// Receive makes a history in dir of the backup that send writes. The file takes
// its name only once it passes [Verify].
// It fails with fs.ErrExist if dir has a history.
func Receive(dir string, checkState func(*History) error, send func(io.Writer) error) (Report, error) {
	if err := CheckNoHistory(dir); err != nil {
		return Report{}, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Report{}, err
	}
	removeDrafts(dir)
	draft, err := os.Create(filepath.Join(dir, fmt.Sprint(draftPrefix, os.Getpid())))
	if err != nil {
		return Report{}, err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err := errors.Join(send(draft), draft.Sync(), draft.Close()); err != nil {
		return Report{}, err
	}
	report, err := verify(draft.Name(), checkState)
	if err == nil && len(report.Damage) > 0 {
		err = report.Damage[0]
	}
	if err != nil {
		return Report{}, fmt.Errorf("the backup did not verify, and was not kept: %w", err)
	}
	return report, nameDraft(draft.Name(), dir)
}
