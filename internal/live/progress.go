package live

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// progressVersion 1 had another form of Assembler.
const progressVersion = 2

// progress is how far the source has been read. It is stored with each commit, as
// a version byte and a gob.
type progress struct {
	// Either Assembler is set, or Unfinished is all that there is to carry on from.
	Assembler  []byte
	Unfinished eventtime.Unfinished
	Roster     join.RosterState // it numbers the detectors that these name
	Roads      int              // the version of the network whose segments these name

	TopicID string
	Counts  map[string]int64
}

func (p progress) encode() ([]byte, error) {
	b := bytes.NewBuffer([]byte{progressVersion})
	err := gob.NewEncoder(b).Encode(p)
	return b.Bytes(), err
}

// loadProgress returns that of a history's last commit.
func loadProgress(h *store.History) (p progress, err error) {
	b, err := h.Source()
	switch {
	case err != nil || len(b) == 0:
		return p, err
	case b[0] > progressVersion:
		err = fmt.Errorf("%w %d; use a newer Tailback", store.ErrVersion, b[0])
	default:
		err = gob.NewDecoder(bytes.NewReader(b[1:])).Decode(&p)
	}
	if err == nil && b[0] == 1 {
		p.Unfinished, err = eventtime.ReadVersion1(p.Assembler, h.Settings().Measure)
		p.Assembler = nil
	}
	if err == nil && (p.Roads >= len(h.Versions()) || !p.Roster.Fits(h.Versions()[p.Roads].Network())) {
		err = store.ErrDamaged
	}
	if err != nil {
		return p, fmt.Errorf("the history's Kafka offsets: %w", err)
	}
	return p, nil
}

// reduce keeps of the assembler only its offsets and open ticks.
func (p *progress) reduce(h *store.History) error {
	if p.Assembler == nil {
		return nil
	}
	a, err := eventtime.New(eventtime.Config{Grid: h.Settings().Grid()}, p.Assembler)
	if err == nil {
		p.Assembler, p.Unfinished = nil, a.Unfinished()
	}
	return err
}

// renumber gives the senders of a history their numbers under another network. The
// readings of a segment which that lacks are rejected when their tick closes.
func (p *progress) renumber(h *store.History, to *store.Roads) error {
	if err := p.reduce(h); err != nil {
		return err
	}
	roster, renumber := p.Roster.Move(h.Versions()[p.Roads].Network(), to.Network())
	for _, m := range p.Unfinished.Messages {
		for _, list := range m.Lists {
			for i, r := range list.Readings {
				list.Readings[i].Segment = renumber(r.Segment)
			}
		}
	}
	p.Roster, p.Roads = *roster, to.Version
	return nil
}

func (p *progress) count(reason string, readings int) {
	if readings > 0 {
		p.Counts = maps.Collect(maps.All(p.Counts)) // it may be nil
		p.Counts[reason] += int64(readings)
	}
}

// ProgressAfterRebuild returns the Commit.Source with which a rebuilt history carries on
// reading where its source stopped, or nil if that was never live. Unless until is zero,
// the readings of open ticks after that time are left out, and counted as ahead.
func ProgressAfterRebuild(source, rebuilt *store.History, until time.Time) ([]byte, error) {
	if b, err := source.Source(); b == nil {
		return nil, err
	}
	p, err := loadProgress(source)
	if err == nil {
		err = p.renumber(source, rebuilt.Latest())
	}
	if err != nil {
		return nil, err
	}
	p.Unfinished.Messages = slices.DeleteFunc(p.Unfinished.Messages, func(m eventtime.Message) bool {
		after := !until.IsZero() && slices.ContainsFunc(m.Lists, func(l eventtime.List) bool {
			return len(l.Readings) > 0 && l.Readings[0].Time > until.UnixMilli()
		})
		if after {
			p.count(eventtime.Ahead, eventtime.Count(m.Lists))
		}
		return after
	})
	return p.encode()
}

// Offsets returns, by partition of the readings topic, the offset before which a
// history's last commit needs no message. It is -1 for one that was never read.
func Offsets(h *store.History) (map[int32]int64, error) {
	p, err := loadProgress(h)
	if err == nil {
		err = p.reduce(h)
	}
	offsets := map[int32]int64{}
	for partition, offset := range p.Unfinished.Offsets {
		offsets[int32(partition)] = offset
	}
	return offsets, err
}

// currentProgress returns a history's progress, under its latest network.
func currentProgress(h *store.History) (progress, error) {
	p, err := loadProgress(h)
	if err == nil && p.Roads != h.Latest().Version {
		err = p.renumber(h, h.Latest())
	}
	return p, err
}

// resumeAssembler returns an assembler that carries on from some progress. last is the
// history's last tick, or nil.
func resumeAssembler(c Config, p progress, roster *join.Roster, last *tracker.Tick, now time.Time) (*eventtime.Assembler, error) {
	h := c.History
	a, err := eventtime.New(eventtime.Config{
		Grid: h.Settings().Grid(), Segments: h.Network().NumSegments(), Grace: c.Grace, Lateness: c.Lateness, MaxAhead: c.MaxAhead,
	}, p.Assembler)
	if err != nil {
		return nil, err
	}
	if last != nil { // a replay may have added ticks
		senders := roster.Recent()
		if senders == nil {
			senders = measuredSegments(h, last)
		}
		a.Skip(last.Time, senders, now)
	}
	if p.Assembler == nil {
		a.Resume(p.Unfinished, now)
	}
	return a, nil
}

// measuredSegments returns a reading with no value for each segment of the latest network
// that has a level in a tick.
func measuredSegments(h *store.History, tick *tracker.Tick) (measured []road.Reading) {
	for s, match := range netdiff.Match(h.RoadsAt(tick.Time).Network(), h.Network()) {
		if tick.Levels[s].Known() && match != netdiff.None {
			measured = append(measured, road.Reading{Segment: match})
		}
	}
	return measured
}
