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
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/road"
)

// spoolMemory holds some twenty million readings before any go to disk. It trades
// memory for disk traffic, and changes no result.
// Each further measure gets otherSpoolMemory.
const spoolMemory, otherSpoolMemory = 64 << 20, 16 << 20

// absenceMemory holds the times of a few million missing values.
const absenceMemory = 8 << 20

// Options say how to read a log. The zero value reads times in UTC, and
// values as the files name them.
type Options struct {
	// Options.Measure, if set, is the one that levels come from. If no file has it, it
	// overrules what the files say that their values are.
	layout.Options
	// Remembered says that the measure comes from an existing history and not from a flag.
	// A log that lacks it is then an error.
	Remembered bool
	// OrAnother, beside Remembered, has such a log read as the measures that it names.
	OrAnother bool

	Missing   []string // cells that mean "no reading": 255, or speed=255 for one measure
	SpeedUnit float64  // in km/h; 0 leaves it to the files
	// EarlierSpeedUnit is that of earlier logs. It applies to files that name none.
	EarlierSpeedUnit float64
	Stdin            io.Reader // what the path "-" reads

	// Progress, if set, is told now and then how many more cells were read.
	Progress func(cells int)
}

// Log holds the usable readings of one measure in some files, in order of time. The one
// that Read returns is of the measure that levels come from, and holds the others.
type Log struct {
	Report Report
	Files  []*layout.Description
	Places layout.Places // the same for all measures

	Holds   road.Measure // what the readings are of
	Columns []string     // that they come from, in a long table
	Hourly  bool         // they are vehicles per hour, and not counts; see Recount
	// Derived says that levels come from densities, which the files lack. The log then
	// holds volumes, and has speeds among the others.
	Derived bool

	Others     []*Log // the other measures that have readings
	FreeSpeeds *Log   // nil unless a column has that role

	spool     *spool.Spool
	absences  *spool.Spool // when detectors reported a missing value
	detectors []detector   // by layout.Detector; the same for all measures
	counts    []Count      // of each detector's usable readings
	measure   road.Measure
	from, to  time.Duration // see Recount
}

// Read reads files, folders and archives to their ends, as one log. Close it
// when done.
func Read(ctx context.Context, paths []string, o Options) (*Log, error) {
	set, err := source.Expand(paths, o.Stdin)
	if err != nil {
		return nil, err
	}
	defer set.Close()
	return ReadFiles(ctx, strings.Join(paths, ", "), set.Files, o)
}

// ErrNoReadings is wrapped by the error for a log that has no rows, or only missing values.
var ErrNoReadings = errors.New("there are no readings")

// ReadFiles is Read for files that are already found. There must be at least one. The name
// stands for all of them in errors.
func ReadFiles(ctx context.Context, name string, files []source.File, o Options) (*Log, error) {
	o.Zone = cmp.Or(o.Zone, time.UTC)
	o.Sites = withSitesIn(files, o.Sites)
	log, err := collect(ctx.Err, files, o, plan{main: o.Measure})
	if errors.Is(err, errNeedsSurvey) {
		log, err = collect(ctx.Err, files, o, survey(files, o))
	}
	if o.OrAnother && errors.As(err, new(otherMeasureError)) {
		o.Measure, o.Remembered = "", false
		log, err = collect(ctx.Err, files, o, survey(files, o))
	}
	if err != nil {
		return nil, err
	}
	if r := log.Report; r.Usable+r.Unusable.Total() == 0 {
		err = fmt.Errorf("%s: %w", name, ErrNoReadings)
		if r.Missing > 0 {
			err = fmt.Errorf("%w: all %d values are missing", err, r.Missing)
		}
		log.Close()
		return nil, err
	}
	return log, nil
}

// ByName returns the columns with each position replaced by the name that it had in the
// log. Unlike a position, a name shows whether it fits another file.
func (l *Log) ByName(columns layout.Columns) layout.Columns {
	named := maps.Clone(columns)
	for role, name := range columns {
		_, err := strconv.Atoi(name)
		at := slices.IndexFunc(l.Files, func(f *layout.Description) bool { return f.Columns[role] != "" })
		if err == nil && at >= 0 {
			named[role] = l.Files[at].Columns[role]
		}
	}
	return named
}

// CheckMeasure fails if the log would be taken as density only because the name of its
// value column is not understood.
func (l *Log) CheckMeasure() error {
	for _, f := range l.Files {
		if l.measure == "" && f.Unexplained != nil {
			return f.Unexplained
		}
	}
	return nil
}

// Close frees the log's memory and disk.
func (l *Log) Close() {
	for _, one := range l.All() {
		one.spool.Close()
		one.absences.Close()
	}
	if l.FreeSpeeds != nil {
		l.FreeSpeeds.Close()
	}
}

// All returns the log, and then its Others.
func (l *Log) All() []*Log { return append([]*Log{l}, l.Others...) }

// Of returns the one of All that holds a measure, or nil.
func (l *Log) Of(m road.Measure) *Log {
	for _, one := range l.All() {
		if one.Holds == m {
			return one
		}
	}
	return nil
}

// Recount makes the log give its volumes, which were counted over one period, as the
// counts of another at the same rate.
func (l *Log) Recount(from, to time.Duration) { l.from, l.to = from, to }

// NumDetectors returns how many detectors the log has.
func (l *Log) NumDetectors() int { return len(l.detectors) }

// Moments calls visit with the readings of every time, earliest first, up to the
// first error. Its keys are values of Detector.Index, and repeats are left in.
func (l *Log) Moments(visit func(spool.Moment) error) error {
	return l.spool.Each(func(m spool.Moment) error {
		if l.from != l.to {
			for i, count := range m.Values {
				m.Values[i] = min(count*l.to.Seconds()/l.from.Seconds(), road.MaxLevel.Float())
			}
		}
		return visit(m)
	})
}

// Each calls visit with the detectors' keys and values at every time, earliest first,
// up to the first error. If a detector has several values at one time, visit gets only
// the highest, as a tick would; Each returns how many were left out. The slices are
// reused.
func (l *Log) Each(visit func(t time.Time, keys []string, values []float64) error) (repeats road.Repeats, err error) {
	var keys []string
	var values []float64
	places := make([]int, len(l.detectors)) // of each detector in keys; valid only if keys has its key there
	err = l.Moments(func(m spool.Moment) error {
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
