package join

import (
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// How long a silent sender stays a part of the feed. Both are judgements.
const (
	// detectorMemory outlasts a weekend's roadworks. With more, a lane that was taken away
	// is made up for, or keeps other detectors off its segment, for longer.
	detectorMemory = 7 * 24 * time.Hour
	// segmentMemory, in ticks, is for the ids of segments, and is the least for detectors. It
	// is short so that a feed can change from segments to detectors.
	segmentMemory = 60
)

// Heard is what a Roster has learnt of the senders of one measure. Its lists are by
// sender, and may end early.
type Heard struct {
	Measure road.Measure
	Meaning
	Settled bool    // a tick has had the measure
	Ages    []int32 // 1 + the ticks that have ended since it was heard; 0 if it is not part of the feed
	Totals  []Total // only for volumes
}

// Total is the sum and the number of a detector's counts.
type Total struct {
	Sum   float64
	Count int64
}

// measureRoster is the part of a Roster for one measure. Each is joined by itself.
type measureRoster struct {
	*Roster
	Heard

	counts *idCounts // of the senders that are part of the feed; nil until needed
	joined *joined   // nil when the senders or the meaning have changed
}

func (r *Roster) of(measure road.Measure) *measureRoster {
	i := slices.IndexFunc(r.measures, func(m *measureRoster) bool { return m.Measure == measure })
	if i < 0 {
		i, r.measures = len(r.measures), append(r.measures, &measureRoster{Roster: r, Heard: Heard{Measure: measure}})
	}
	return r.measures[i]
}

// Note learns from readings which detectors the feed has, and what they usually count.
// Call it once for all readings, late or not.
func (r *Roster) Note(measure road.Measure, readings []road.Reading) {
	m := r.of(measure)
	m.hear(readings)
	if measure != road.Volume || m.onlySegments() {
		return
	}
	m.Totals = extend(m.Totals, r.numSenders())
	for _, reading := range readings {
		total := &m.Totals[reading.Segment]
		total.Sum, total.Count = total.Sum+reading.Value, total.Count+1
	}
}

// onlySegments reports whether every sender must be a segment.
func (m *measureRoster) onlySegments() bool {
	return len(m.numbers) == 0 && !m.hasTables() && m.Meaning == Meaning{}
}

func (m *measureRoster) has(sender road.Segment) bool {
	return int(sender) < len(m.Ages) && m.Ages[sender] > 0
}

func (m *measureRoster) hear(readings []road.Reading) {
	m.Ages = extend(m.Ages, m.numSenders())
	for _, reading := range readings {
		if m.Ages[reading.Segment] == 0 {
			m.changeSenders(reading.Segment, 1)
		}
		m.Ages[reading.Segment] = 1
	}
}

// changeSenders notes that a sender has come (1) or gone (-1).
func (m *measureRoster) changeSenders(sender road.Segment, change int) {
	m.joined = nil
	if m.counts != nil {
		m.counts.add(m.kindOfSender(sender), change)
	}
}

func (m *measureRoster) unheard(readings []road.Reading) (senders []road.Segment) {
	for _, reading := range readings {
		if !m.has(reading.Segment) {
			senders = append(senders, reading.Segment)
		}
	}
	return senders
}

// meaningWith returns the meaning that the ids would have with some more.
func (m *measureRoster) meaningWith(detectors []detector, senders []road.Segment) Meaning {
	if m.counts == nil {
		m.counts = &idCounts{}
		for sender := range road.Segment(len(m.Ages)) {
			if m.has(sender) {
				m.counts.add(m.kindOfSender(sender), 1)
			}
		}
	}
	counts := *m.counts
	for _, d := range detectors {
		counts.add(m.kindOf(d), 1)
	}
	for _, sender := range senders {
		counts.add(m.kindOfSender(sender), 1)
	}
	return counts.meaning(m.Meaning, m.Settled, len(m.tables.places))
}

// EndTick forgets the senders that have been silent for too long.
func (r *Roster) EndTick(interval time.Duration) {
	longest := int64(detectorMemory / interval)
	for _, m := range r.measures {
		var gone []road.Segment
		for sender := range road.Segment(len(m.Ages)) {
			age := m.Ages[sender]
			if age == 0 {
				continue
			}
			m.Settled, m.Ages[sender] = true, age+1
			if age > segmentMemory && (int64(age) > longest || !m.isDetector(sender)) {
				gone = append(gone, sender)
			}
		}
		for _, sender := range gone {
			m.Ages[sender] = 0
			m.changeSenders(sender, -1)
			if int(sender) < len(m.Totals) {
				m.Totals[sender] = Total{}
			}
		}
	}
}

// Recent returns a reading with no value for each sender of the last tick, or nil if all
// of them were segments.
func (r *Roster) Recent() (senders []road.Reading) {
	detectors := false
	for _, m := range r.measures {
		for sender := range road.Segment(len(m.Ages)) {
			if m.has(sender) && m.Ages[sender] <= 2 {
				senders, detectors = append(senders, road.Reading{Segment: sender}), detectors || m.isDetector(sender)
			}
		}
	}
	if !detectors {
		return nil
	}
	return senders
}
