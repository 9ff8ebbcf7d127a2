package rebuild

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Summary describes the history that a plan makes.
type Summary struct {
	Ticks       int
	First, Last time.Time
	Cut         bool // Plan.Until left out some of the source's ticks

	LevelsOnly int // ticks that are derived from stored levels, and have no values
	NotKept    int // readings in those ticks, which count for the levels but are not stored

	Late       int // readings that came too late to be tracked live
	LateUnused int // values of those that gave way to one which had come in time

	// Where a log and the source both have a segment's measure in a tick, the log wins.
	Same, Replaced int
	FirstReplaced  Replacement

	Unplaced    int             // values and levels of segments that the network lacks
	UnplacedIDs map[string]bool // those segments

	digest string // of all that decides the ticks, except the networks
}

// Replacement is a stored value for which a log has another.
type Replacement struct {
	Time        time.Time
	Segment     string
	Measure     road.Measure
	Stored, New float64
}

func (s *Summary) noteOverlap(r Replacement) {
	const roundingError = 1e-12 // a mean of means is not summed in the order of its readings
	if math.Abs(r.Stored-r.New) <= roundingError*r.New {
		s.Same++
		return
	}
	if s.Replaced == 0 {
		s.FirstReplaced = r
	}
	s.Replaced++
}

func (s *Summary) noteUnplaced(id string) {
	s.Unplaced++
	if s.UnplacedIDs == nil {
		s.UnplacedIDs = map[string]bool{}
	}
	s.UnplacedIDs[id] = true
}

// Survey reads all that the plan would track, and writes nothing. So a plan that cannot
// work is refused before it begins. It tells progress how many ticks it has read.
func (p *Plan) Survey(ctx context.Context, progress func(ticks int)) (s Summary, err error) {
	if err := CheckGrid(p.Source.Settings(), p.Settings); err != nil {
		return s, err
	}
	digest := sha256.New()
	_, _ = fmt.Fprintf(digest, "%+v %d %d %q", p.Settings, p.versions(), p.Until.UnixMilli(), p.Inputs)
	var encoded []byte
	var tracked bool
	var placed int
	err = p.merge(ctx, &s, func(t tick) error {
		s.Ticks, s.First, s.Last = s.Ticks+1, cmp.Or(s.First, t.start), t.start
		placed += len(t.input.Levels) + t.input.Readings.Count()
		tracked = tracked || len(t.input.Levels) > 0 || len(recorder.Tracked(t.input.Readings, p.network(t.version), p.Settings)) > 0
		encoded = appendTick(encoded[:0], t)
		_, _ = digest.Write(encoded)
		progress(s.Ticks)
		if len(t.input.Levels) == 0 {
			return nil
		}
		s.LevelsOnly, s.NotKept = s.LevelsOnly+1, s.NotKept+t.input.Readings.Count()
		return p.checkLevelsHold(t)
	})
	s.digest = fmt.Sprintf("%x", digest.Sum(nil))
	switch {
	case err != nil:
		return s, err
	case s.Ticks == 0 && !p.Until.IsZero():
		return s, p.Source.NoTick("at or before " + output.TimeIn(p.Until, p.Source.Zone()))
	case s.Ticks == 0:
		return s, errors.New("there is no tick to build a history from")
	case placed == 0 && s.Unplaced > 0:
		return s, errors.New("--network has none of the segments that the history has measured; they are matched by id")
	case !tracked && p.Settings.Measure != p.Source.Settings().Measure:
		return s, p.missingMeasure()
	}
	return s, nil
}

func (p *Plan) missingMeasure() error {
	hint := ""
	if p.Settings.Measure == road.Density {
		hint = "; to derive it takes volume, speed, and a network with lanes"
	}
	return fmt.Errorf("--measure: there is no value of %s, only of %v%s", p.Settings.Measure, p.Source.Measures(), hint)
}

// CheckGrid refuses ticks that would divide those of the source.
func CheckGrid(source, s tracker.Settings) error {
	const why = "a stored tick holds one mean for each segment and cannot be divided, so for other ticks, replay the logs"
	switch {
	case s.Interval%source.Interval != 0:
		return fmt.Errorf("--interval: %v is not a multiple of the history's %v; %s", s.Interval, source.Interval, why)
	case (s.Offset-source.Offset)%source.Interval != 0:
		return fmt.Errorf("--tick-offset: %v is not the history's %v plus a multiple of %v; %s", s.Offset, source.Offset, source.Interval, why)
	}
	return nil
}

// checkLevelsHold refuses settings under which a tick's stored levels mean something else.
func (p *Plan) checkLevelsHold(t tick) error {
	was, is := p.Source.Settings(), p.Settings
	var flag string
	switch {
	case is.Measure != was.Measure:
		flag = "--measure"
	case is.Measure == road.Volume && cmp.Or(is.CountPeriod, is.Interval) != cmp.Or(was.CountPeriod, was.Interval):
		flag = "--count-period"
	default:
		return nil
	}
	return fmt.Errorf("%s cannot change, because tick %s has no values, only levels that came from %s (first: segment %q); "+
		"name the original logs too, which gives such ticks their values",
		flag, output.TimeIn(t.start, p.Source.Zone()), was.Measure, p.network(t.version).SegmentIDs[t.input.Levels[0].Segment])
}

// appendTick encodes a tick for the digest.
func appendTick(b []byte, t tick) []byte {
	add := binary.LittleEndian.AppendUint64
	b = fmt.Appendf(b, "%d %d %v %d;", t.start.UnixMilli(), t.version, t.input.Repeats, len(t.input.Levels))
	for _, g := range t.input.Levels {
		b = append(add(b, uint64(g.Segment)<<32|uint64(uint32(g.Level))), byte(g.Status))
	}
	for _, m := range values.Measures {
		b = add(b, uint64(len(t.input.Readings[m])))
		for _, r := range t.input.Readings[m] {
			b = add(add(b, uint64(r.Segment)<<32^uint64(r.Time-t.start.UnixMilli())), math.Float64bits(r.Value))
		}
	}
	return b
}
