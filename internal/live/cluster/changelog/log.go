// Package changelog keeps a history in a compacted Kafka topic, so that another
// machine can take it over, and so that only one at a time can add to it.
//
// It needs no transactions. A new owner appends a claim, which cancels whatever
// earlier owners append after it. An owner reads each commit back, and so learns
// of a later claim before it stores or publishes anything.
package changelog

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/store"
)

// ErrFenced is wrapped by the error of a Log that has lost its claim. A new
// claim may succeed.
var ErrFenced = errors.New("this instance's claim has ended")

var (
	errTaken         = fmt.Errorf("%w: another has taken over", ErrFenced)
	errRecreated     = fmt.Errorf("%w: the topic is missing, or was recreated or cut short", ErrFenced)
	errLost          = errors.New("records are missing from it; stop the group, delete the topic, and start first the instance with the latest history")
	errTopicSettings = errors.New("it must have one partition and cleanup.policy=compact")
)

// batchSize bounds a write, to stay under the 1 MB that a default broker accepts.
const batchSize = 900_000

// orderedLog is where a changelog is kept. Its errors are temporary, unless
// isPermanent says otherwise.
type orderedLog interface {
	ensure(ctx context.Context) error
	// write appends all of the records or none. After an error they may yet land.
	write(ctx context.Context, records []record) error
	// read visits the records from an offset to the end.
	read(ctx context.Context, from int64, visit func(offset int64, r record) error) error
}

func isPermanent(err error) bool {
	return errors.Is(err, ErrFenced) || errors.Is(err, errBadRecord) || errors.Is(err, errTopicSettings) || errors.As(err, new(diskError))
}

// diskError is a failure of the local history in the course of a read.
type diskError struct{ error }

// Log is a changelog as one owner uses it. It is not safe for concurrent use.
type Log struct {
	*index
	orderedLog orderedLog
	name       string
	log        zerolog.Logger
	pause      time.Duration // before a retry

	token, sent uint64
	// lastOwn is the latest claim or seal of this owner. Nothing removes it, so if
	// it is not where it was, this is another log.
	lastOwn located
	next    int64 // the first offset that the index has not seen
	broken  error // after one failure, it is unknown what has been committed
}

// claim takes the log over and reads it.
func (l *Log) claim(ctx context.Context) error {
	err := l.retry(ctx, func() error {
		if err := l.orderedLog.ensure(ctx); err != nil {
			return err
		}
		l.token = rand.Uint64()
		return l.orderedLog.write(ctx, []record{{header: header{id: id{token: l.token}, kind: claim}}})
	})
	if err != nil {
		return err
	}
	found := fullScan{}
	err = l.retry(ctx, func() error {
		return l.orderedLog.read(ctx, l.next, func(offset int64, r record) error {
			found.add(offset, r.header)
			l.next = offset + 1
			return nil
		})
	})
	if err != nil {
		return err
	}
	l.index, l.lastOwn = found.index(), found[id{token: l.token}]
	return l.verify()
}

func (l *Log) verify() error {
	switch {
	case l.owner != l.token:
		return errTaken
	case l.sum != l.last.sum:
		return errLost
	}
	return nil
}

// commit returns nil once a change is confirmed. The change names no record twice.
func (l *Log) commit(ctx context.Context, change func(put func(store.Record) error) error) (err error) {
	if l.broken != nil {
		return l.broken
	}
	defer func() { l.broken = err }()
	number, sum := l.seals[l.token].commit+1, l.sum
	var batch []record
	size := 0
	add := func(r record) (err error) {
		const framing = 100
		need := framing + len(r.place) + len(r.data)
		size += need
		if size > batchSize {
			err = l.send(ctx, batch)
			batch, size = nil, need
		}
		r.commit = number
		batch = append(batch, r)
		return err
	}
	// The records that the last commit made obsolete get their tombstones in this one.
	for _, obsolete := range l.garbage {
		if err := add(record{header: header{id: obsolete}}); err != nil {
			return err
		}
	}
	l.garbage = nil
	err = change(func(stored store.Record) error {
		parts, added := split(stored)
		sum += added - l.live[stored.Place].sum
		for _, r := range parts {
			if err := add(r); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := add(record{header: header{kind: seal, sum: sum}}); err != nil {
		return err
	}
	if err := l.send(ctx, batch); err != nil {
		return err
	}
	return l.readBack(ctx, number)
}

func (l *Log) send(ctx context.Context, batch []record) error {
	return l.retry(ctx, func() error {
		for i := range batch {
			if batch[i].kind != tombstone {
				l.sent++
				batch[i].id = id{l.token, l.sent}
			}
		}
		return l.orderedLog.write(ctx, batch)
	})
}

func (l *Log) readBack(ctx context.Context, commit uint64) error {
	err := l.retry(ctx, func() error {
		lastOwn, sameLog := l.lastOwn, false
		return l.orderedLog.read(ctx, lastOwn.offset, func(offset int64, r record) error {
			sameLog = sameLog || (located{r.header, offset}) == lastOwn
			if !sameLog {
				return errRecreated
			}
			if offset >= l.next {
				l.add(r.header)
				l.next = offset + 1
				if r.kind == seal && r.header == l.last {
					l.lastOwn = located{r.header, offset}
				}
			}
			if l.owner != l.token {
				return errTaken
			}
			return nil
		})
	})
	if err != nil {
		return err
	}
	if l.seals[l.token].commit != commit {
		return errRecreated
	}
	return l.verify()
}

// retry waits out the failures of Kafka.
func (l *Log) retry(ctx context.Context, try func() error) error {
	var logged time.Time
	for {
		err := try()
		if err == nil || isPermanent(err) {
			return err
		}
		if ctx.Err() == nil && time.Since(logged) >= time.Minute {
			logged = time.Now()
			l.log.Warn().Err(err).Str("topic", l.name).Msg("using the changelog failed; trying again")
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(l.pause):
		}
	}
}

func (l *Log) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("changelog %s: %w", l.name, err)
}
