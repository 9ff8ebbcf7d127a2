package input

import (
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/input/spool"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Joined is a log whose detectors are tied to the segments of a network. It is
// good until the Log is closed.
type Joined struct {
	// Report is that of the log, with the readings of detectors that have no
	// segment counted as unusable.
	Report Report

	spool    *spool.Spool
	segments [][]road.Segment // that each detector measures
}

// Join ties each detector to the segment whose id is its key. It fails if that
// leaves most readings unusable.
func (l *Log) Join(net *road.Network) (*Joined, error) {
	j := &Joined{Report: l.Report, spool: l.spool, segments: make([][]road.Segment, len(l.detectors))}
	j.Report.Unusable = slices.Clone(l.Report.Unusable)
	var unknown []string
	for i, d := range l.detectors {
		if s, ok := net.Segment(d.key); ok {
			j.segments[i] = []road.Segment{s}
		} else if d.readings > 0 {
			unknown = append(unknown, d.key)
			j.Report.Usable -= d.readings
			j.Report.Unusable.add("unknown segment id", d.readings, d.first, d.key)
		}
	}
	switch err := j.Report.Check(); {
	case err == nil:
		return j, nil
	case len(unknown) == 0:
		return nil, err
	default:
		return nil, fmt.Errorf("%w\n  the log has ids such as %s\n  the network has ids such as %s",
			err, table.QuoteSome(unknown), table.QuoteSome(net.SegmentIDs))
	}
}

// Ticks calls visit with the start and the readings of every tick that has
// any, earliest first, up to the first error. The slice is reused, and visit
// may reorder it.
func (j *Joined) Ticks(grid road.Grid, visit func(start time.Time, readings []road.Reading) error) error {
	var start int64
	var readings []road.Reading
	flush := func() error {
		if len(readings) == 0 {
			return nil
		}
		full := readings
		readings = readings[:0]
		return visit(time.UnixMilli(start).UTC(), full)
	}
	err := j.spool.Each(func(m spool.Moment) error {
		if tick := grid.Floor(m.Time); tick != start {
			if err := flush(); err != nil {
				return err
			}
			start = tick
		}
		for i, d := range m.Keys {
			for _, s := range j.segments[d] {
				readings = append(readings, road.Reading{Time: m.Time, Segment: s, Value: m.Values[i]})
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
