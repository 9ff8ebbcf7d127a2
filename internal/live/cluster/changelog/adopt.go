package changelog

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/store"
)

// mark is the last seal that a local history has taken in.
type mark struct{ Token, Commit, Sum uint64 }

func (l *Log) mark() []byte {
	b, _ := binary.Append(nil, binary.BigEndian, mark{l.last.token, l.last.commit, l.last.sum}) // its size is valueHeader
	return b
}

// Empty reports whether the changelog holds no history.
func (l *Log) Empty() bool { return len(l.live) == 0 }

// Adopt brings the changelog and the history in dir into agreement, or refuses
// if that would lose part of either. Local is that history, and may be nil
// unless the changelog is Empty. The result is local or takes its place, and the
// caller closes it even after an error.
//
// From then on, the history makes no change that is not confirmed in the
// changelog, and none once ctx has ended.
func (l *Log) Adopt(ctx context.Context, dir string, local *store.History) (*store.History, error) {
	behind, err := local == nil, error(nil)
	if local != nil {
		behind, err = l.reconcile(ctx, dir, local)
	}
	if err == nil && behind {
		local, err = l.fill(ctx, dir, local)
	}
	if err != nil {
		return local, l.explain(err)
	}
	return local, local.MirrorTo(func(change []store.Record) ([]byte, error) {
		err := l.commit(ctx, lastOfEach(change))
		return l.mark(), l.explain(err)
	}, l.mark())
}

// fill returns the changelog's history in the place of local, which it keeps in a dated
// folder: it may be a backup, with ticks that the changelog no longer has. After an error
// it returns local.
func (l *Log) fill(ctx context.Context, dir string, local *store.History) (*store.History, error) {
	l.log.Info().Str("topic", l.name).Msg("filling the history from the changelog")
	keepIn := filepath.Join(dir, "replaced-"+time.Now().UTC().Format("20060102T150405.000Z"))
	filled, err := store.Restore(dir, local, keepIn, func(put func(store.Record) error) error { return l.copy(ctx, put) })
	if err != nil {
		return local, err
	}
	if local != nil {
		l.log.Warn().Str("kept", keepIn).Msg("the history in this folder was older than the changelog's and has been replaced; delete the kept copy once it is not needed")
	}
	return filled, nil
}

// reconcile sends what only the local history has, or finds that it is behind.
func (l *Log) reconcile(ctx context.Context, dir string, local *store.History) (behind bool, err error) {
	var at mark
	saved, err := local.Mark()
	if saved != nil {
		_, err = binary.Decode(saved, binary.BigEndian, &at)
	}
	var sum uint64
	err = errors.Join(err, local.Records(func(r store.Record) error {
		_, added := split(r)
		sum += added
		return nil
	}))
	_, _, hasTicks := local.Span()
	switch {
	case err != nil || sum == l.sum:
		return false, err
	case l.Empty() && saved != nil:
		l.log.Error().Str("topic", l.name).Msg("the changelog is empty: it was recreated, or this is another cluster. Filling it from the local history")
	case l.Empty() || at.Sum == l.sum:
		l.log.Info().Str("topic", l.name).Msg("copying the local history to the changelog")
	case !hasTicks || at.Sum == sum && at.Commit <= l.seals[at.Token].commit:
		return true, nil
	default:
		return false, fmt.Errorf("the history in %s has diverged from it, and neither was changed. To go on from the changelog, move that folder away; "+
			"to go on from the folder, stop the group, delete the topic and start this instance first", dir)
	}
	return false, l.commit(ctx, l.difference(local))
}

// difference is the change that turns the changelog's history into local.
func (l *Log) difference(local *store.History) func(func(store.Record) error) error {
	return func(put func(store.Record) error) error {
		left := maps.Clone(l.live)
		err := local.Records(func(r store.Record) error {
			delete(left, r.Place)
			if _, sum := split(r); sum == l.live[r.Place].sum {
				return nil
			}
			return put(store.Record{Place: r.Place, Value: slices.Clone(r.Value)})
		})
		for place := range left {
			if err == nil {
				err = put(store.Record{Place: place})
			}
		}
		return err
	}
}

// lastOfEach leaves out the records of a change that it goes on to overwrite.
func lastOfEach(change []store.Record) func(func(store.Record) error) error {
	return func(put func(store.Record) error) error {
		last := map[string]int{}
		for i, r := range change {
			last[r.Place] = i
		}
		for i, r := range change {
			if last[r.Place] != i {
				continue
			}
			if err := put(r); err != nil {
				return err
			}
		}
		return nil
	}
}

// copy passes on every record of the changelog's history.
func (l *Log) copy(ctx context.Context, put func(store.Record) error) error {
	var from int64
	var sum uint64
	begun := map[string][]record{}
	err := l.retry(ctx, func() error {
		return l.orderedLog.read(ctx, from, func(offset int64, r record) error {
			from = offset + 1
			if !l.holds(r.header) {
				return nil
			}
			parts := append(begun[r.place], r)
			begun[r.place] = parts
			if len(parts) < len(l.live[r.place].parts) {
				return nil
			}
			delete(begun, r.place)
			slices.SortFunc(parts, func(a, b record) int { return int(a.part) - int(b.part) })
			value := []byte{}
			for _, p := range parts {
				value, sum = append(value, p.data...), sum+p.sum
			}
			if err := put(store.Record{Place: r.place, Value: value}); err != nil {
				return diskError{err}
			}
			return nil
		})
	})
	if err == nil && sum != l.sum {
		return errTaken // only a later owner can have removed records since the claim
	}
	return err
}
