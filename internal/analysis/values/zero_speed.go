package values

import (
	"math"
	"slices"

	"github.com/tailback/tailback/road"
)

// An outage is a time at which this share of the segments that report, and at least this
// many, read zero. Both are judgements: a few detectors may escape an outage, and one or
// two streets may be all that a feed covers, and may really stand still.
const (
	outageShare    = 0.9
	outageSegments = 3
)

// minOccupancy, in per cent, shows that a vehicle is there. It is a judgement: a loop
// with nothing on it may still read a few tenths.
const minOccupancy = 1

// ZeroSpeeds counts the speeds of zero that stand for no reading.
type ZeroSpeeds struct {
	Empty  int // another measure shows that there was no vehicle to measure
	Outage int // they came across the network at once
}

// Add adds more to z.
func (z *ZeroSpeeds) Add(more ZeroSpeeds) {
	z.Empty, z.Outage = z.Empty+more.Empty, z.Outage+more.Outage
}

// Total returns the number of both kinds.
func (z ZeroSpeeds) Total() int { return z.Empty + z.Outage }

// WithoutFalseZeros returns a tick's readings without the speeds of zero that stand for
// no reading. It does not change r, but may share memory with it.
func (r Readings) WithoutFalseZeros() (Readings, ZeroSpeeds) {
	var count ZeroSpeeds
	zeros := r.trafficAtZeros()
	if len(zeros) == 0 {
		return r, count
	}
	outages := outageTimes(r[road.Speed], zeros)
	speeds := slices.DeleteFunc(slices.Clone(r[road.Speed]), func(speed road.Reading) bool {
		if speed.Value != 0 {
			return false
		}
		switch t := zeros.at(speed); {
		case t.standing():
			return false
		case outages[speed.Time] || outages[wholeTick]:
			count.Outage++
		case t.measured && !t.passing && !t.present:
			count.Empty++
		default:
			return false
		}
		return true
	})
	kept := Readings{}
	for m, list := range r {
		if m == road.Speed {
			list = speeds
		}
		if len(list) > 0 {
			kept[m] = list
		}
	}
	return kept, count
}

// Standstills returns, in rising order, the segments whose speed is zero while another
// measure shows vehicles on them.
func (s Set) Standstills() (segments []road.Segment) {
	for i, speed := range s[road.Speed] {
		if speed != 0 {
			continue
		}
		var t traffic
		for m, means := range s {
			t.note(m, means[i])
		}
		if t.passing || t.present {
			segments = append(segments, road.Segment(i))
		}
	}
	return segments
}

// traffic is what the other measures say of a segment whose speed is zero.
type traffic struct {
	measured bool // one of them has a reading
	passing  bool // vehicles were counted
	present  bool // vehicles take up some of the road
	dense    bool // enough of it for congestion
}

func (t *traffic) note(m road.Measure, value float64) {
	switch {
	case math.IsNaN(value):
	case m == road.Volume:
		t.measured, t.passing = true, t.passing || value > 0
	case m == road.Occupancy || m == road.Density:
		t.measured = true
		t.present = t.present || value >= minOccupancy || m == road.Density && value > 0
		t.dense = t.dense || value >= m.Threshold().Float()
	}
}

// standing reports whether the zero is borne out. Light traffic that passes does not bear it out.
func (t traffic) standing() bool { return t.dense || t.present && !t.passing }

// wholeTick stands in place of a time for all the times in a tick.
const wholeTick = math.MinInt64

type segmentTime struct {
	segment road.Segment
	time    int64
}

// zeroTraffic has an entry for each speed of zero, and one for the wholeTick of its segment.
type zeroTraffic map[segmentTime]traffic

func (r Readings) trafficAtZeros() zeroTraffic {
	zeros := zeroTraffic{}
	for _, speed := range r[road.Speed] {
		if speed.Value == 0 {
			zeros[segmentTime{speed.Segment, speed.Time}], zeros[segmentTime{speed.Segment, wholeTick}] = traffic{}, traffic{}
		}
	}
	if len(zeros) == 0 {
		return nil
	}
	for _, m := range []road.Measure{road.Volume, road.Occupancy, road.Density} {
		for _, reading := range r[m] {
			for _, key := range []segmentTime{{reading.Segment, wholeTick}, {reading.Segment, reading.Time}} {
				t, found := zeros[key]
				if !found {
					break
				}
				t.note(m, reading.Value)
				zeros[key] = t
			}
		}
	}
	return zeros
}

// at returns the traffic at the time of a speed or, if that was not measured, in its tick.
func (z zeroTraffic) at(speed road.Reading) traffic {
	if t := z[segmentTime{speed.Segment, speed.Time}]; t.measured {
		return t
	}
	return z[segmentTime{speed.Segment, wholeTick}]
}

// outageTimes returns the times of an outage. It has wholeTick too if the segments read
// nothing but zero, which finds an outage of senders that each keep their own time.
func outageTimes(speeds []road.Reading, zeros zeroTraffic) map[int64]bool {
	var segments, reporting int
	for _, speed := range speeds {
		segments = max(segments, int(speed.Segment)+1)
	}
	reports, moves := make([]bool, segments), make([]bool, segments)
	for _, speed := range speeds {
		if !reports[speed.Segment] {
			reporting++
		}
		reports[speed.Segment], moves[speed.Segment] = true, moves[speed.Segment] || speed.Value > 0
	}
	counts, outages := map[int64]int{}, map[int64]bool{}
	for key := range zeros {
		if !zeros.at(road.Reading{Segment: key.segment, Time: key.time}).standing() && (key.time != wholeTick || !moves[key.segment]) {
			counts[key.time]++
		}
	}
	for time, n := range counts {
		outages[time] = n >= outageSegments && float64(n) >= outageShare*float64(reporting)
	}
	return outages
}
