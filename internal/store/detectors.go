package store

import (
	"math"
	"math/bits"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/road"
)

// appendDetectors stores the faults that are given in full, then the events. It
// appends nothing if there are none of either.
func appendDetectors(b []byte, t time.Time, faults []health.Fault, events []health.Event) []byte {
	if len(faults)+len(events) == 0 {
		return b
	}
	var failed, changed []road.Segment
	var ofFaults, ofEvents table
	for _, f := range faults {
		failed = append(failed, f.Segment)
		ofFaults.add(int64(f.Status), t.UnixMilli()-f.Since.UnixMilli(), valueCode(f.Value))
	}
	for _, e := range events {
		changed = append(changed, e.Segment)
		ofEvents.add(int64(e.From), int64(e.To), valueCode(e.Value))
	}
	return ofEvents.append(appendGaps(ofFaults.append(appendGaps(b, failed)), changed))
}

func (s *jamsAndFaults) applyDetectors(d *decoder) {
	status := func(code int64) health.Status {
		d.Require(code >= 0 && code <= int64(health.Implausible))
		return health.Status(code)
	}
	failed := readGaps[road.Segment](d, nil)
	faults := readTable(d, 3, len(failed))
	changed := readGaps[road.Segment](d, nil)
	events := readTable(d, 3, len(changed))
	if !d.Require(s.holds(failed) && s.holds(changed)) {
		return
	}
	for i, segment := range failed {
		since := time.UnixMilli(s.time.UnixMilli() - faults[1][i]).In(s.time.Location())
		s.faults[segment] = health.Fault{Segment: segment, Status: status(faults[0][i]), Since: since, Value: codeValue(faults[2][i])}
	}
	for i, segment := range changed {
		e := health.Event{Segment: segment, From: status(events[0][i]), To: status(events[1][i]), Value: codeValue(events[2][i])}
		s.detectors = append(s.detectors, e)
		if e.To.Failed() {
			s.faults[segment] = health.Fault{Segment: segment, Status: e.To, Since: s.time, Value: e.Value}
		} else {
			delete(s.faults, segment)
		}
	}
}

// valueCode reverses a float's bytes, which makes a round one a small number.
func valueCode(x float64) int64    { return int64(bits.ReverseBytes64(math.Float64bits(x))) }
func codeValue(code int64) float64 { return math.Float64frombits(bits.ReverseBytes64(uint64(code))) }
