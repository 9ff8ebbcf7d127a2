package join

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailback/tailback/road"
)

// The reasons for which a Roster leaves readings out that callers tell from the rest.
const (
	UnknownID     = unknownSegment
	BetterMatched = betterMatched
)

// joined says what each sender of a measure stands for.
type joined struct {
	*combiner
	own     []road.Segment // by sender: the segment whose id it has, in any spelling, or noSegment
	reasons []string       // by sender: why it has no segment, if it has none
}

const noSegment road.Segment = -1

// join matches the senders that are part of the feed, unless nothing has changed.
func (m *measureRoster) join() *joined {
	if m.joined != nil && len(m.joined.own) >= len(m.Ages) {
		return m.joined
	}
	j := &joined{own: slices.Repeat([]road.Segment{noSegment}, len(m.Ages)), reasons: make([]string, len(m.Ages))}
	var detectors []detector
	for sender := range road.Segment(len(m.Ages)) {
		if m.has(sender) && m.isSegment(sender, m.Meaning) {
			j.own[sender] = sender
		} else if m.has(sender) {
			d := m.describe(m.ID(sender))
			d.Index = int(sender)
			detectors = append(detectors, d)
		}
	}
	slices.SortStableFunc(detectors, func(a, b detector) int { return strings.Compare(a.Key, b.Key) })
	matches := m.match(detectors, m.Meaning, m.Measure)
	for i, d := range detectors {
		if found := matches[i]; found.way == BySegmentID && len(found.candidates) == 1 && canonicalID(m.net.SegmentIDs[found.candidates[0].segment]) == d.canonical {
			j.own[d.Index], matches[i] = found.candidates[0].segment, match{}
		}
	}
	// The ids of segments keep worse matches off them, as in a log, but are never pooled.
	for _, s := range j.own {
		if s != noSegment {
			matches = append(matches, matchTo(BySegmentID, []road.Segment{s}))
		}
	}
	m.needMatcher().keepBest(matches)
	t := newTies(m.Measure, len(m.Ages), m.net.NumSegments())
	t.tie(detectors, matches)
	for i, d := range detectors {
		j.reasons[d.Index] = matches[i].reason
	}
	j.combiner, m.joined = t.newCombiner(2, &m.Pooling), j
	return j
}

// isDetector reports whether a sender of the feed matches a segment whose id it does not have.
func (m *measureRoster) isDetector(sender road.Segment) bool {
	if m.isSegment(sender, m.Meaning) {
		return false
	}
	j := m.join()
	return len(j.segments[sender]) > 0 || j.reasons[sender] == betterMatched
}

// MeaningOf returns what the plain ids of a measure were last taken to name.
func (r *Roster) MeaningOf(measure road.Measure) Meaning { return r.of(measure).Meaning }

// Pool turns the readings of one tick and measure, by sender, into readings by segment. It
// may reorder or return the list that it is given. leaveOut is told of each reading that
// has no segment.
//
// A reading under a segment's own id always stands, and that segment's detectors are then not used.
func (r *Roster) Pool(measure road.Measure, start int64, readings []road.Reading, leaveOut func(sender road.Segment, reason string)) []road.Reading {
	m := r.of(measure)
	m.hear(readings)
	if m.onlySegments() {
		return readings
	}
	if now := m.meaningWith(nil, nil); now != m.Meaning {
		m.Meaning, m.joined = now, nil
	}
	if !slices.ContainsFunc(readings, func(reading road.Reading) bool { return !r.isSegment(reading.Segment, m.Meaning) }) {
		return readings
	}

	j, named := m.join(), make([]bool, r.net.NumSegments())
	j.meanCounts = m.meanCounts(j)
	pooled := make([]road.Reading, 0, len(readings))
	for _, reading := range readings {
		if s := j.own[reading.Segment]; s != noSegment {
			pooled, named[s] = append(pooled, road.Reading{Time: reading.Time, Segment: s, Value: reading.Value}), true
		}
	}
	numOwn := len(pooled)
	slices.SortStableFunc(readings, func(a, b road.Reading) int { return cmp.Compare(a.Time, b.Time) })
	for _, reading := range readings {
		switch sender := reading.Segment; {
		case j.own[sender] != noSegment:
		case len(j.segments[sender]) == 0:
			leaveOut(sender, j.reasons[sender])
		case !slices.ContainsFunc(j.segments[sender], func(s road.Segment) bool { return !named[s] }):
			leaveOut(sender, betterMatched)
		default:
			pooled = j.take(pooled, int32(sender), reading.Time, reading.Value)
		}
	}
	pooled = j.drain(pooled, start)
	kept := slices.DeleteFunc(pooled[numOwn:], func(reading road.Reading) bool { return named[reading.Segment] })
	return pooled[:numOwn+len(kept)]
}

// meanCounts returns the mean count so far of each source, or nil for another measure.
func (m *measureRoster) meanCounts(j *joined) []float64 {
	if m.Measure != road.Volume {
		return nil
	}
	means, counts := make([]float64, len(j.own)), make([]int64, len(j.own))
	for sender, total := range m.Totals[:min(len(m.Totals), len(j.own))] {
		if len(j.segments[sender]) > 0 {
			means[j.sourceOf[sender]] += total.Sum
			counts[j.sourceOf[sender]] += total.Count
		}
	}
	for source, count := range counts {
		means[source] /= float64(max(count, 1))
	}
	return means
}
