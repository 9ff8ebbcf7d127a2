package store

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/tracker"
)

// Report is what Verify found.
type Report struct {
	Readable []Run   // in order; a sound history with ticks has one
	Damage   []error // each says where
	Closed   bool    // the history does not open, so only Salvage can read those ticks
}

// Run is ticks that follow one another and can all be read.
type Run struct {
	First, Last time.Time
	Ticks       int
}

// IsDamage reports whether err says that a history's file is damaged.
func IsDamage(err error) bool { return errors.Is(err, ErrDamaged) || errors.Is(err, ErrChecksum) }

// Verify reads every page and record of the history in dir, and has checkState
// check the tracker's state. Of a file that is too damaged to open, it reports what
// Salvage finds. The error is for a history of which nothing can be read.
func Verify(dir string, checkState func(*History) error) (Report, error) {
	report, err := verify(filepath.Join(dir, fileName), checkState)
	if !IsDamage(err) {
		return report, advise(dir, err)
	}
	remains, failure := Salvage(dir)
	if failure != nil {
		return Report{Damage: []error{err}}, failure
	}
	return Report{Readable: remains.Readable, Damage: append([]error{err}, remains.Losses...), Closed: true}, remains.Close()
}

func verify(path string, checkState func(*History) error) (report Report, err error) {
	h, err := openPath(path, true, nil, checkBranches)
	if err != nil {
		return report, err
	}
	report.note(h.file.checkPages(checkHeaders))
	report.note(h.file.checkPages(checkBranches | checkLeaves))
	report.note(h.file.view(func(r reader) error {
		_, err := r.boundedRecords()
		return err
	}))
	report.note(h.file.view(func(r reader) error {
		return r.scan(jamsBucket, nil, func(_, value []byte) (bool, error) {
			d := newDecoder(value)
			h.decodeJams(d)
			return true, d.finish()
		})
	}))
	h.verifyTicks(&report)
	h.verifyValues(&report)
	report.note(h.file.view(func(r reader) error {
		return r.scan(lateBucket, nil, func(key, value []byte) (bool, error) {
			_, err := h.decodeLate(key, value)
			return true, err
		})
	}))
	report.note(h.verifyTypical())
	_, err = h.Inputs()
	report.note(err)
	_, err = h.Source()
	report.note(err)
	report.note(checkState(h))
	return report, h.Close()
}

func (r *Report) note(err error) {
	if err != nil && !slices.ContainsFunc(r.Damage, func(known error) bool { return known.Error() == err.Error() }) {
		r.Damage = append(r.Damage, err)
	}
}

// verifyValues reads the values and series of every tick that can be read.
func (h *History) verifyValues(report *Report) {
	for _, run := range report.Readable {
		for t := run.First; !t.After(run.Last); t = h.tickAfter(t) {
			report.note(h.file.view(func(r reader) error {
				c, err := h.chunkAt(r, t)
				if c == nil {
					if err == nil {
						_, err = h.recentValues(r, t, nil)
					}
					return err
				}
				t = c.last()
				for lo := 0; lo < h.segmentsAt(t) && err == nil; lo += c.groupSize {
					_, err = h.readGroup(r, c, lo, c.groupSize)
				}
				return err
			}))
		}
	}
}

// verifyTicks notes the error that ends each run, and looks for the next run.
func (h *History) verifyTicks(report *Report) {
	from, last, ok := h.Span()
	for broken := false; ok && !from.After(last); {
		run, err := h.readRun(from, last)
		if run.Ticks > 0 {
			report.Readable, from, broken = append(report.Readable, run), run.Last, false
		}
		if err == nil {
			return
		}
		if !broken {
			report.note(err)
		}
		from, broken = h.tickAfter(from), true
	}
}

func (h *History) readRun(from, to time.Time) (run Run, err error) {
	var mentioned []logical.JamID
	for tick, err := range h.Ticks(from, to) {
		if err == nil {
			mentioned = appendJamIDs(mentioned[:0], tick)
			_, err = h.Jams(mentioned)
		}
		if errors.Is(err, ErrNoJam) {
			err = fmt.Errorf("%s: %w: tick %s: %w", h.file.path, ErrDamaged, output.Time(tick.Time), err)
		}
		if err != nil {
			return run, err
		}
		if run.Ticks == 0 {
			run.First = tick.Time
		}
		run.Last, run.Ticks = tick.Time, run.Ticks+1
	}
	return run, nil
}

// appendJamIDs adds the jams that a tick's events name.
func appendJamIDs(ids []logical.JamID, t tracker.Tick) []logical.JamID {
	for _, e := range t.Jams.Events {
		ids = append(ids, e.Jam)
	}
	return ids
}

// tickAfter returns the next time at which either bucket has a key, damaged or
// not. If neither can say, it goes on by an interval.
func (h *History) tickAfter(t time.Time) time.Time {
	var found []time.Time
	for _, bucket := range []string{ticksBucket, changesBucket} {
		_ = h.file.view(func(r reader) error {
			c, err := r.cursor(bucket)
			if err != nil {
				return err
			}
			if key, _ := c.Seek(timeKey(t.Add(time.Millisecond))); len(key) == 8 && keyTime(key).After(t) {
				found = append(found, h.timeOf(key))
			}
			return nil
		})
	}
	if len(found) == 0 {
		return t.Add(h.settings.Interval)
	}
	return slices.MinFunc(found, time.Time.Compare)
}
