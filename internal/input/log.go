package input

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/layout"
	"github.com/tailback/tailback/internal/input/spool"
	"github.com/tailback/tailback/internal/input/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// spoolMemory holds some twenty million readings before any go to disk.
const spoolMemory = 64 << 20

// pulseCells is how many cells are read between looks at the outside world.
const pulseCells = 1 << 14

// LogOptions say how to read a log. The zero value reads densities in UTC.
type LogOptions struct {
	Measure road.Measure   // decides which values are usable
	Zone    *time.Location // of times that give no offset

	// Progress, if set, is told now and then how many more cells were read.
	Progress func(cells int)
}

// Log holds the usable readings of some files, in order of time.
type Log struct {
	Report Report

	spool     *spool.Spool
	detectors []detector // by layout.Detector
	measure   road.Measure
}

type detector struct {
	key      string
	readings int         // that are usable
	first    table.Place // of those

	site, number, approach string
	point                  orb.Point
}

// ReadLog reads files to their ends, as one log. Close it when done.
func ReadLog(ctx context.Context, paths []string, o LogOptions) (*Log, error) {
	log := &Log{spool: spool.New(spoolMemory)}
	c := &collector{
		Log: log, measure: cmp.Or(o.Measure, road.Density), numbers: map[string]layout.Detector{},
		pulse: func() error {
			if o.Progress != nil {
				o.Progress(pulseCells)
			}
			return ctx.Err()
		},
	}
	for _, path := range paths {
		if err := c.readFile(path, layout.Options{Zone: cmp.Or(o.Zone, time.UTC)}); err != nil {
			log.Close()
			return nil, err
		}
	}
	if log.Report.Usable+log.Report.Unusable.Total() == 0 {
		log.Close()
		return nil, fmt.Errorf("%s: there are no readings", strings.Join(paths, ", "))
	}
	return log, nil
}

// Close frees the log's memory and disk.
func (l *Log) Close() { l.spool.Close() }

// Each calls visit with the detectors' keys and values at every time, earliest
// first, up to the first error. A key comes once a time, with its highest value,
// as it would count in a tick; Each returns how many repeats that left out. The
// slices are reused.
func (l *Log) Each(visit func(t time.Time, keys []string, values []float64) error) (repeats road.Repeats, err error) {
	var keys []string
	var values []float64
	places := make([]int, len(l.detectors)) // in keys; stale unless the key is there
	err = l.spool.Each(func(m spool.Moment) error {
		keys, values = keys[:0], values[:0]
		for i, d := range m.Keys {
			switch key, value, at := l.detectors[d].key, m.Values[i], places[d]; {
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

// collector is the layout.Sink that fills a Log.
type collector struct {
	*Log
	measure road.Measure
	numbers map[string]layout.Detector
	pulse   func() error // called every pulseCells; an error ends the reading
	cells   int
}

func (c *collector) readFile(path string, o layout.Options) error {
	t, err := table.Open(path)
	if err != nil {
		return err
	}
	defer t.Close()
	return layout.Read(t, o, c)
}

func (c *collector) Detector(key string) layout.Detector {
	d, ok := c.numbers[key]
	if !ok {
		d, key = layout.Detector(len(c.detectors)), strings.Clone(key)
		c.numbers[key] = d
		c.detectors = append(c.detectors, detector{key: key, point: road.Nowhere()})
	}
	return d
}

func (c *collector) Add(at table.Place, r layout.Reading) error {
	if c.cells++; c.cells%pulseCells == 0 {
		if err := c.pulse(); err != nil {
			return err
		}
	}
	report, d := &c.Report, &c.detectors[r.Detector]
	if r.Value == "" {
		report.Missing++
		return nil
	}
	value := table.Number(r.Value)
	if reason := c.fault(d, r.Time, value); reason != "" {
		report.Unusable.add(reason, 1, at, r.Value)
		return nil
	}
	if r.Time.Kind != stamp.Absolute {
		report.Local.add(1, at)
	}
	if r.Time.Kind == stamp.Repeated {
		report.Ambiguous.add(1, at)
	}
	if d.readings == 0 {
		d.first = at
	}
	d.readings++
	report.Usable++
	return c.spool.Add(r.Time.Milli, int32(r.Detector), value)
}

// fault returns the reason why a reading is unusable, or "".
func (c *collector) fault(d *detector, t stamp.Time, value float64) string {
	switch err := c.measure.Check(value); {
	case err != nil:
		return err.Error()
	case d.key == "":
		return "no segment id"
	case t.Kind == stamp.Skipped:
		return "time skipped when the clocks went forward"
	default:
		return ""
	}
}
