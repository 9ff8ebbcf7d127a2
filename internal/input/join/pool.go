package join

import (
	"slices"

	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/road"
)

// Pooling counts what was out of the ordinary when the detectors of shared
// segments were combined.
type Pooling struct {
	Repeats road.Repeats // of one detector and time

	// Of the counts of segments to which a detector with traffic gave nothing:
	Scaled   int // up by that detector's usual share
	Withheld int // because the silent detectors usually carry most of the traffic
}

// Rule says in words how the detectors of one segment combine.
func (j *Log) Rule() string {
	switch j.measure {
	case road.Volume:
		return "their counts are added"
	case road.Saturation, road.Index:
		return "the highest counts"
	default:
		return "their mean counts"
	}
}

// pool combines, a tick at a time, the detectors that share a segment.
type pool struct {
	*Log
	from    int       // the number of detectors from which a segment is pooled
	usual   []float64 // each source's mean over the whole log; only for counts
	tallies []tally   // by source
	heard   []int32   // the sources that have a tally
	touched []road.Segment
	marked  []bool // by segment: it is in touched
}

// tally holds one source's readings. The last is kept apart until it is known to
// be the highest of its time.
type tally struct {
	count     int
	time      int64
	sum, last float64
}

func (t *tally) add(time int64, value float64, repeats *road.Repeats) {
	switch {
	case t.count == 0 || t.time != time:
		*t = tally{t.count + 1, time, t.sum + t.last, value}
	case t.last == value:
		repeats.Same++
	default:
		repeats.Conflicting++
		t.last = max(t.last, value)
	}
}

func (t tally) mean() float64 { return (t.sum + t.last) / float64(max(t.count, 1)) }

func (j *Log) newPool(from int) (*pool, error) {
	j.Pooling = Pooling{}
	p := &pool{Log: j, from: from, tallies: make([]tally, len(j.sources)), marked: make([]bool, len(j.members))}
	if j.measure != road.Volume || j.Summary.Shared == 0 {
		return p, nil
	}
	whole := make([]tally, len(j.sources))
	var repeats road.Repeats // they are counted when they are played
	err := j.log.Moments(func(m spool.Moment) error {
		for i, d := range m.Keys {
			if len(j.segments[d]) > 0 {
				whole[j.sources[d]].add(m.Time, m.Values[i], &repeats)
			}
		}
		return nil
	})
	for _, t := range whole {
		p.usual = append(p.usual, t.mean())
	}
	return p, err
}

func (p *pool) add(source int32, time int64, value float64) {
	if p.tallies[source].count == 0 {
		p.heard = append(p.heard, source)
	}
	p.tallies[source].add(time, value, &p.Pooling.Repeats)
}

// drain appends a reading for each pooled segment that was heard, and starts anew.
func (p *pool) drain(readings []road.Reading, time int64) []road.Reading {
	for _, source := range p.heard {
		for _, s := range p.segments[source] {
			if !p.marked[s] && len(p.members[s]) >= p.from {
				p.marked[s], p.touched = true, append(p.touched, s)
			}
		}
	}
	slices.Sort(p.touched)
	for _, s := range p.touched {
		if value, ok := p.combine(p.members[s]); ok {
			readings = append(readings, road.Reading{Time: time, Segment: s, Value: value})
		}
		p.marked[s] = false
	}
	for _, source := range p.heard {
		p.tallies[source] = tally{}
	}
	p.heard, p.touched = p.heard[:0], p.touched[:0]
	return readings
}

func (p *pool) combine(members []int32) (value float64, ok bool) {
	var sum, highest, heard float64
	for _, source := range members {
		if t := p.tallies[source]; t.count > 0 {
			sum, highest, heard = sum+t.mean(), max(highest, t.mean()), heard+1
		}
	}
	switch p.measure {
	case road.Volume:
		ok = true
		if int(heard) < len(members) {
			sum, ok = p.makeUp(sum, members)
		}
		return min(sum, road.MaxLevel.Float()), ok
	case road.Saturation, road.Index:
		return highest, true
	default:
		return sum / heard, true
	}
}

// makeUp makes up for the silent members in the sum of the others' counts.
func (p *pool) makeUp(sum float64, members []int32) (value float64, ok bool) {
	var heard, silent float64
	for _, source := range members {
		if p.tallies[source].count > 0 {
			heard += p.usual[source]
		} else {
			silent += p.usual[source]
		}
	}
	switch {
	case silent == 0:
		return sum, true
	case silent > heard:
		p.Pooling.Withheld++
		return 0, false
	default:
		p.Pooling.Scaled++
		return sum * (heard + silent) / heard, true
	}
}
