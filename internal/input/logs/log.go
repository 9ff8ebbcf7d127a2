// Package logs reads traffic logs as users have them.
//
// A log reaches the tracker in three steps. The first finishes before anything
// is tracked, so a fault anywhere in the files is found while nothing has changed:
//
//  1. [Read] has a layout turn each file into readings of detectors, and sorts
//     those by time.
//  2. join.New says which segments each detector measures.
//  3. join.Log.Ticks hands out the readings a tick at a time.
package logs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/road"
)

// spoolMemory holds some twenty million readings before any go to disk. It trades
// memory for disk traffic, and changes no result.
const spoolMemory = 64 << 20

// Options say how to read a log. The zero value reads times in UTC, and
// values as the files name them.
type Options struct {
	// Options.Measure, if set, overrules what the files say that their values are.
	layout.Options
	// Remembered says that the measure comes from an existing history and not from a flag.
	// A file of another measure is then an error.
	Remembered bool

	Missing   []string  // cells that mean "no reading"
	SpeedUnit float64   // in km/h; 0 leaves it to the files
	Stdin     io.Reader // what the path "-" reads

	// Progress, if set, is told now and then how many more cells were read.
	Progress func(cells int)
}

// Log holds the usable readings of some files, in order of time.
type Log struct {
	Report Report
	Files  []*layout.Description

	spool     *spool.Spool
	detectors []detector // by layout.Detector
	measure   road.Measure
}

// Read reads files, folders and archives to their ends, as one log. Close it
// when done.
func Read(ctx context.Context, paths []string, o Options) (*Log, error) {
	set, err := source.Expand(paths, o.Stdin)
	if err != nil {
		return nil, err
	}
	defer set.Close()
	o.Zone = cmp.Or(o.Zone, time.UTC)
	log := &Log{spool: spool.New(spoolMemory)}
	err = newCollector(ctx.Err, log, o).read(set.Files)
	if r := log.Report; err == nil && r.Usable+r.Unusable.Total() == 0 {
		err = fmt.Errorf("%s: there are no readings", strings.Join(paths, ", "))
		if r.Missing > 0 {
			err = fmt.Errorf("%w: all %d values are missing", err, r.Missing)
		}
	}
	if err != nil {
		log.Close()
		return nil, err
	}
	return log, nil
}

// read reads each file. One that was found in a folder or archive and is not a log is
// skipped with a warning.
func (c *collector) read(files []source.File) error {
	var skipped error
	for _, f := range files {
		about, err := c.layouts.Read(f)
		switch {
		case err == nil:
			c.end(about)
		case f.Listed && (errors.Is(err, layout.ErrUnknown) || errors.Is(err, layout.ErrNoTime) || errors.Is(err, source.ErrBinary)):
			skipped = cmp.Or(skipped, err)
			c.Report.warnf("%s is not a log, and was not read", f.Name)
		default:
			return err
		}
	}
	if len(c.Files) == 0 {
		return skipped
	}
	c.nameVariants()
	c.warnOfSuspects()
	return nil
}

// Close frees the log's memory and disk.
func (l *Log) Close() { l.spool.Close() }

// NumDetectors returns how many detectors the log has.
func (l *Log) NumDetectors() int { return len(l.detectors) }

// Moments calls visit with the readings of every time, earliest first, up to the
// first error. Its keys are values of Detector.Index, and repeats are left in.
func (l *Log) Moments(visit func(spool.Moment) error) error { return l.spool.Each(visit) }

// Each calls visit with the detectors' keys and values at every time, earliest first,
// up to the first error. If a detector has several values at one time, visit gets only
// the highest, as a tick would; Each returns how many were left out. The slices are
// reused.
func (l *Log) Each(visit func(t time.Time, keys []string, values []float64) error) (repeats road.Repeats, err error) {
	var keys []string
	var values []float64
	places := make([]int, len(l.detectors)) // of each detector in keys; valid only if keys has its key there
	err = l.spool.Each(func(m spool.Moment) error {
		keys, values = keys[:0], values[:0]
		for i, d := range m.Keys {
			switch key, value, at := l.detectors[d].Key, m.Values[i], places[d]; {
			case at >= len(keys) || keys[at] != key:
				places[d] = len(keys)
				keys, values = append(keys, key), append(values, value)
			case values[at] == value:
				repeats.Same++
			default:
				repeats.Conflicting++
				values[at] = max(values[at], value)
			}
		}
		return visit(time.UnixMilli(m.Time).UTC(), keys, values)
	})
	return repeats, err
}
