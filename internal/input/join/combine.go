package join

import (
	"slices"

	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/road"
)

// Pooling counts the irregular cases met while combining the detectors that share a
// segment.
type Pooling struct {
	Repeats road.Repeats // of one detector and time

	// When a detector that usually has traffic gives no reading in a tick, the
	// count of its segment is either scaled or withheld.
	Scaled   int // counts scaled up by that detector's usual share
	Withheld int // counts left out, as the missing detectors usually carry most of the traffic

	// ZeroSpeeds counts those left out of a mean, as other detectors of the segment timed
	// vehicles. An empty lane reads zero.
	ZeroSpeeds int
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

// combiner combines, a tick at a time, the detectors that share a segment.
type combiner struct {
	*ties
	pooling      *Pooling
	minDetectors int            // a segment with fewer detectors is not combined
	meanCounts   []float64      // by source: its usual count; only for volumes
	readingsOf   []tickReadings // by source
	reporting    []int32        // the sources that have readings in this tick
	touched      []road.Segment
	marked       []bool // by segment: it is in touched
}

// tickReadings sums one source's readings. The last is kept out of the sum until a
// later time comes, as a higher value of the same time would replace it.
type tickReadings struct {
	count     int
	zeros     int // among those in the sum
	time      int64
	sum, last float64
}

func (t *tickReadings) add(time int64, value float64, repeats *road.Repeats) {
	switch {
	case t.count == 0 || t.time != time:
		*t = tickReadings{t.count + 1, t.countZeros(), time, t.sum + t.last, value}
	case t.last == value:
		repeats.Same++
	default:
		repeats.Conflicting++
		t.last = max(t.last, value)
	}
}

func (t tickReadings) countZeros() int {
	if t.count > 0 && t.last == 0 {
		return t.zeros + 1
	}
	return t.zeros
}

func (t tickReadings) mean() float64 { return (t.sum + t.last) / float64(max(t.count, 1)) }

func (t *ties) newCombiner(minDetectors int, pooling *Pooling) *combiner {
	return &combiner{ties: t, pooling: pooling, minDetectors: minDetectors, readingsOf: make([]tickReadings, len(t.sourceOf)), marked: make([]bool, len(t.members))}
}

// newCombiner takes the usual counts from the whole log.
func (j *Log) newCombiner(minDetectors int) (*combiner, error) {
	j.Pooling = Pooling{}
	c := j.ties.newCombiner(minDetectors, &j.Pooling)
	if j.measure != road.Volume || j.Summary.Shared == 0 {
		return c, nil
	}
	whole := make([]tickReadings, len(j.sourceOf))
	var repeats road.Repeats // they are counted in the main pass
	err := j.log.Moments(func(m spool.Moment) error {
		for i, d := range m.Keys {
			if len(j.segments[d]) > 0 {
				whole[j.sourceOf[d]].add(m.Time, m.Values[i], &repeats)
			}
		}
		return nil
	})
	for _, t := range whole {
		c.meanCounts = append(c.meanCounts, t.mean())
	}
	return c, err
}

// take appends a detector's reading for each of its segments that is not combined, and
// keeps it for the others. The readings of a tick must come in order of time.
func (c *combiner) take(readings []road.Reading, detector int32, time int64, value float64) []road.Reading {
	combined := false
	for _, s := range c.segments[detector] {
		if len(c.members[s]) >= c.minDetectors {
			combined = true
		} else {
			readings = append(readings, road.Reading{Time: time, Segment: s, Value: value})
		}
	}
	if combined {
		c.add(c.sourceOf[detector], time, value)
	}
	return readings
}

// alone returns for each detector the one segment to which take would pass its readings
// unchanged, or else -1.
func (c *combiner) alone() []road.Segment {
	alone := slices.Repeat([]road.Segment{-1}, len(c.segments))
	for detector, segments := range c.segments {
		if len(segments) == 1 && len(c.members[segments[0]]) < c.minDetectors {
			alone[detector] = segments[0]
		}
	}
	return alone
}

func (c *combiner) add(source int32, time int64, value float64) {
	if c.readingsOf[source].count == 0 {
		c.reporting = append(c.reporting, source)
	}
	c.readingsOf[source].add(time, value, &c.pooling.Repeats)
}

// drain appends a reading for each combined segment that had any in this tick, and
// resets the combiner for the next.
func (c *combiner) drain(readings []road.Reading, time int64) []road.Reading {
	for _, source := range c.reporting {
		for _, s := range c.segments[source] {
			if !c.marked[s] && len(c.members[s]) >= c.minDetectors {
				c.marked[s], c.touched = true, append(c.touched, s)
			}
		}
	}
	slices.Sort(c.touched)
	for _, s := range c.touched {
		if value, ok := c.combine(c.members[s]); ok {
			readings = append(readings, road.Reading{Time: time, Segment: s, Value: value})
		}
		c.marked[s] = false
	}
	for _, source := range c.reporting {
		c.readingsOf[source] = tickReadings{}
	}
	c.reporting, c.touched = c.reporting[:0], c.touched[:0]
	return readings
}

func (c *combiner) combine(members []int32) (value float64, ok bool) {
	var sum, highest, reporting float64
	for _, source := range members {
		if t := c.readingsOf[source]; t.count > 0 {
			sum, highest, reporting = sum+t.mean(), max(highest, t.mean()), reporting+1
		}
	}
	switch c.measure {
	case road.Volume:
		ok = true
		if int(reporting) < len(members) {
			sum, ok = c.scaleForMissing(sum, members)
		}
		return min(sum, road.MaxLevel.Float()), ok
	case road.Saturation, road.Index:
		return highest, true
	case road.Speed:
		return c.movingMean(members), true
	default:
		return sum / reporting, true
	}
}

// movingMean returns the mean of the speeds above zero, or zero if there are none.
func (c *combiner) movingMean(members []int32) float64 {
	var sum, moving float64
	zeros := 0
	for _, source := range members {
		t := c.readingsOf[source]
		zeros += t.countZeros()
		if n := t.count - t.countZeros(); n > 0 {
			sum, moving = sum+(t.sum+t.last)/float64(n), moving+1
		}
	}
	if moving == 0 {
		return 0
	}
	c.pooling.ZeroSpeeds += zeros
	return sum / moving
}

// scaleForMissing scales up the sum of the members that reported, by the share of the
// traffic that the others usually carry. It fails if that share is over half.
func (c *combiner) scaleForMissing(sum float64, members []int32) (value float64, ok bool) {
	var reporting, missing float64
	for _, source := range members {
		if c.readingsOf[source].count > 0 {
			reporting += c.meanCounts[source]
		} else {
			missing += c.meanCounts[source]
		}
	}
	switch {
	case missing == 0:
		return sum, true
	case missing > reporting:
		c.pooling.Withheld++
		return 0, false
	default:
		c.pooling.Scaled++
		return sum * (reporting + missing) / reporting, true
	}
}
