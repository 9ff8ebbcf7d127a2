package store

import (
	"iter"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// SeriesPart is some segments through consecutive ticks that share a network.
type SeriesPart struct {
	Roads *Roads

	// One entry for each tick.
	Times     []time.Time
	HasValues []bool // false for a tick that has levels only
	Measured  []int  // the segments of the whole network that have a level or a failed detector

	Segments []*Series // one for each id that was asked for; nil if this network lacks it

	decodedTick bool // it is one tick, which the tick reader has just read
}

// Series is one segment through the ticks of a SeriesPart. Each slice has an entry for
// each tick.
type Series struct {
	Segment    road.Segment
	Levels     []road.Level
	Blocks     []road.Block
	Partitions []logical.Partition
	Jams       []logical.JamID // 0 for none
	Faults     []health.Status // 0 unless the detector has failed
	// Values holds NaN for no reading. A measure with no readings may be absent.
	Values map[road.Measure][]float64
}

// Series yields the history of the segments with these ids, from one time to another,
// both included. It stops at the first error. It reads only the groups that hold those
// segments, except in the latest ticks, which are not yet in a chunk.
func (h *History) Series(ids []string, from, to time.Time) iter.Seq2[SeriesPart, error] {
	return func(yield func(SeriesPart, error) bool) {
		readTick := h.tickReader()
		var previous time.Time
		for next := from; !next.After(to); next = previous.Add(time.Millisecond) {
			times, err := h.Times(next, to, 1)
			if !previous.IsZero() {
				err = h.explainExpired(previous, err) // or expiry could skip ticks unnoticed
			}
			var part SeriesPart
			if err == nil && len(times) == 0 {
				return
			} else if err == nil {
				part, err = h.seriesPart(ids, times[0], to, readTick)
				err = h.explainExpired(times[0], err)
			}
			if !yield(part, err) || err != nil {
				return
			}
			previous = part.Times[len(part.Times)-1]
			if !part.decodedTick {
				readTick = h.tickReader()
			}
		}
	}
}

// seriesPart reads the rest of the chunk that holds the tick at t or, if there is none, that tick.
func (h *History) seriesPart(ids []string, t, to time.Time, readTick func(time.Time) (tracker.Tick, error)) (SeriesPart, error) {
	part := SeriesPart{Roads: h.RoadsAt(t), Segments: make([]*Series, len(ids))}
	for i, id := range ids {
		if s, ok := part.Roads.Network().Segment(id); ok {
			part.Segments[i] = &Series{Segment: s, Values: map[road.Measure][]float64{}}
		}
	}
	if tick := h.recent.find(t); tick != nil {
		part.fillFromTick(tick)
		return part, nil
	}
	var set values.Set
	err := h.file.view(func(r reader) error {
		c, err := h.chunkAt(r, t)
		switch {
		case err != nil:
		case c != nil:
			err = h.fillFromChunk(r, c, t, to, &part)
		default:
			part.decodedTick = true
			set, err = h.recentValues(r, t, nil)
		}
		return err
	})
	if err != nil || !part.decodedTick {
		return part, err
	}
	tick, err := readTick(t)
	if err == nil {
		whole := newWholeTick(tick, set)
		h.recent.keep(whole)
		part.fillFromTick(whole)
	}
	return part, err
}

func (p *SeriesPart) fillFromTick(tick *wholeTick) {
	p.Times, p.HasValues, p.Measured = []time.Time{tick.Time}, []bool{tick.values != nil}, []int{tick.measured}
	for _, series := range p.Segments {
		if series == nil {
			continue
		}
		s := series.Segment
		series.Levels, series.Blocks = []road.Level{tick.Levels[s]}, []road.Block{tick.Blocks[s]}
		series.Partitions, series.Jams, series.Faults = []logical.Partition{tick.Assignment.Of(tick.Blocks[s])}, []logical.JamID{0}, []health.Status{0}
		for _, jam := range tick.Jams.Alive {
			if _, inside := slices.BinarySearch(jam.Segments, s); inside {
				series.Jams[0] = jam.ID
			}
		}
		if i := slices.IndexFunc(tick.Faults, func(f health.Fault) bool { return f.Segment == s }); i >= 0 {
			series.Faults[0] = tick.Faults[i].Status
		}
		for m, row := range tick.values {
			series.Values[m] = []float64{row[s]}
		}
	}
}

// group is the decoded records of one group of a chunk.
type group struct {
	cells  map[road.Measure][]float64
	levels []road.Level
	ids    [4]runs
}

func (h *History) fillFromChunk(r reader, c *chunk, from, to time.Time, p *SeriesPart) error {
	first, end, err := c.between(from, to)
	if err != nil {
		return err
	}
	p.Times, p.HasValues, p.Measured = c.times[first:end], c.hasValues[first:end], c.measured[first:end]
	groups, needed := map[int]*group{}, map[int]int{} // by a group's first segment
	for _, series := range p.Segments {
		if series != nil {
			place := int(series.Segment) % c.groupSize
			needed[int(series.Segment)-place] = max(needed[int(series.Segment)-place], place+1)
		}
	}
	for _, series := range p.Segments {
		if series == nil {
			continue
		}
		place := int(series.Segment) % c.groupSize
		start := int(series.Segment) - place
		if groups[start] == nil {
			groups[start], err = h.readGroup(r, c, start, needed[start])
		}
		if err != nil {
			return err
		}
		g, lo, hi := groups[start], place*len(c.times)+first, place*len(c.times)+end
		series.Levels, series.Blocks = slices.Clone(g.levels[lo:hi]), expand[road.Block](g.ids[0], lo, hi)
		series.Partitions, series.Jams = expand[logical.Partition](g.ids[1], lo, hi), expand[logical.JamID](g.ids[2], lo, hi)
		series.Faults = expand[health.Status](g.ids[3], lo, hi)
		for m, cells := range g.cells {
			series.Values[m] = slices.Clone(cells[lo:hi])
		}
	}
	return nil
}

// readGroup decodes the first few segments of the group that starts with segment lo.
func (h *History) readGroup(r reader, c *chunk, lo, first int) (*group, error) {
	g, size := &group{}, min(c.groupSize, h.segmentsAt(c.last())-lo)
	first = min(first, size)
	err := r.get(valuesBucket, c.groupKey(lo), func(value []byte) (err error) {
		g.cells, err = readFirstValues(value, nil, first, size, len(c.times))
		return err
	})
	if err != nil {
		return nil, err
	}
	return g, r.get(seriesBucket, c.groupKey(lo), func(value []byte) error {
		d := newDecoder(value)
		g.levels = readColumn[road.Level](d, nil)
		for i := range g.ids {
			g.ids[i] = readRuns(d)
		}
		if d.Require(len(g.levels) == size*len(c.times)) {
			g.levels = g.levels[:first*len(c.times)]
			codeLevels(g.levels, g.cells[h.settings.Measure], h.settings.Measure, len(c.times), true)
		}
		return d.finish()
	})
}
