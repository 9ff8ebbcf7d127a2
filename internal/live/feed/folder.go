package feed

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/rs/zerolog"
)

const (
	// midLineFactor is how many times longer a file waits if it ends in the middle of a
	// line, where its last number may lack digits. Some finished files end so too.
	midLineFactor = 5
	// busyPolls is for how many polls in a row a file may be changing before that is logged.
	busyPolls = 10
)

// Folder is the Source for files that are dropped into a folder, or into those below it.
// It gives each version of a file once, the oldest first.
type Folder struct {
	Dir    string
	Settle time.Duration // for which a file must be seen not to change
	Limit  int64         // in bytes
	Log    zerolog.Logger

	present map[fileID]bool // at the last listing
	given   map[fileID]bool // by this Folder. One that could not be used is tried again after a restart.
	busy    map[string]int  // by path, the polls in a row at which it was changing
	queue   []file
	listed  time.Time // when the queue was made
}

// Waiting reports whether files of the last listing are left.
func (f *Folder) Waiting() bool { return len(f.queue) > 0 }

// Redact returns the message: a folder has no secrets.
func (f *Folder) Redact(message string) string { return message }

// Next returns the oldest file that is new and has stopped changing.
func (f *Folder) Next(ctx context.Context, after *Position) (*Snapshot, error) {
	if len(f.queue) == 0 {
		if err := f.refill(after); err != nil {
			return nil, &Failure{Outcome: Unreachable, Err: err}
		}
	}
	for len(f.queue) > 0 {
		next := f.queue[0]
		f.queue = f.queue[1:]
		data, settled, err := f.readSettled(ctx, next)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			return nil, &Failure{Outcome: Unreachable, Err: err} // it is tried again at the next poll
		case !settled:
			f.noteBusy(next.path)
			continue
		}
		f.given[next.id] = true
		delete(f.busy, next.path)
		if int64(len(data)) > f.Limit {
			return nil, OverLimit(next.path, f.Limit)
		}
		return &Snapshot{Name: next.path, Data: data, Time: next.modified, Advance: func(p *Position) { f.advance(p, next.id) }}, nil
	}
	return nil, nil
}

// refill lists the folder, and queues the files that are new. It forgets those that are gone.
func (f *Folder) refill(after *Position) error {
	files, err := listFiles(f.Dir)
	if err != nil {
		return err
	}
	sent := map[fileID]bool{}
	for id := range slices.Chunk(after.Files, fileIDSize) {
		sent[fileID(binary.BigEndian.Uint64(id))] = true
	}
	present, given, busy := map[fileID]bool{}, map[fileID]bool{}, map[string]int{}
	for _, one := range files {
		present[one.id] = true
		if f.given[one.id] {
			given[one.id] = true
		} else if !sent[one.id] {
			f.queue, busy[one.path] = append(f.queue, one), f.busy[one.path]
		}
	}
	f.present, f.given, f.busy, f.listed = present, given, busy, time.Now()
	return nil
}

// advance adds a file to a position, and takes out those that have left the folder.
func (f *Folder) advance(p *Position, sent fileID) {
	var kept []byte
	for id := range slices.Chunk(p.Files, fileIDSize) {
		if f.present[fileID(binary.BigEndian.Uint64(id))] {
			kept = append(kept, id...)
		}
	}
	p.Files = binary.BigEndian.AppendUint64(kept, uint64(sent))
}

// readSettled reads a file, up to a byte more than the limit, if it stays as it was listed.
func (f *Folder) readSettled(ctx context.Context, one file) (data []byte, settled bool, err error) {
	if !sleep(ctx, f.Settle-time.Since(f.listed)) || !one.unchanged() {
		return nil, false, nil
	}
	opened, err := os.Open(one.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, false, nil
	} else if err != nil {
		return nil, false, err
	}
	data, err = io.ReadAll(io.LimitReader(opened, f.Limit+1))
	if err = errors.Join(err, opened.Close()); err != nil {
		return nil, false, err
	}
	if endsMidLine(data) {
		sleep(ctx, midLineFactor*f.Settle-time.Since(f.listed))
	}
	return data, one.unchanged(), nil
}

// endsMidLine reports whether data may be a text table that is cut short. JSON, XML, gzip
// and zip files show that by themselves, when they are read.
func endsMidLine(data []byte) bool {
	packed := bytes.HasPrefix(data, []byte("\x1f\x8b")) || bytes.HasPrefix(data, []byte("PK\x03\x04"))
	return !packed && (len(data) == 0 || !bytes.ContainsAny(data[len(data)-1:], "\n\r]}>"))
}

func (f *Folder) noteBusy(path string) {
	f.busy[path]++
	if f.busy[path] == busyPolls {
		f.Log.Warn().Msgf("%s keeps changing, and is not read until it stops; if it is whole each time, give a shorter --settle", path)
	}
}
