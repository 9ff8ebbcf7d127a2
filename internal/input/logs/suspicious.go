package logs

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// maxPlausibleSpeed, in km/h, is above the speed of real traffic and just below 255,
// which some devices write for "no reading". A higher speed only gives a warning.
const maxPlausibleSpeed = 250

// outlierGap is the distance from the rest of a log at which a time is probably a
// mistake, such as a reset clock's 1970. It is a judgement: much less would warn of
// logs that compare two years, and much more would miss a mistyped decade.
const outlierGap = 5 * 365 * 24 * time.Hour

// sentinels are what devices write for "no reading", in rising order.
var sentinels = []float64{9999, 32767, 65535, 99999, 999999, 9999999}

// suspects counts the readings that deserve a warning.
type suspects struct {
	negative      Count
	sharedMissing Count // left out for a value that was given for every measure
	sentinels     map[float64]*Count
	tooFast       Count
	fastest       float64 // of those, as written

	nonZero int   // readings
	divisor int64 // the greatest that all have in common, or 1 if one is not whole

	spans  map[int64]*timeSpan // by time >> spanShift
	recent *timeSpan
}

// spanShift makes a timeSpan about 25 days long: far shorter than outlierGap, yet long
// enough that a log has few of them.
const spanShift = 31

// timeSpan counts the readings of one stretch of time.
type timeSpan struct {
	Count
	time int64 // of the first reading
}

func (w *suspects) observeTime(at table.Place, when int64, readings int) {
	if w.recent == nil || w.recent.time>>spanShift != when>>spanShift {
		w.recent = w.spans[when>>spanShift]
		if w.recent == nil {
			w.recent = &timeSpan{time: when}
			w.spans[when>>spanShift] = w.recent
		}
	}
	w.recent.add(readings, at)
}

func (w *suspects) observeValue(at table.Place, value float64, tooFast bool) {
	if w.divisor != 1 && value != 0 {
		w.noteDivisor(value)
	}
	if value >= sentinels[0] && slices.Contains(sentinels, value) {
		if w.sentinels[value] == nil {
			w.sentinels[value] = &Count{}
		}
		w.sentinels[value].add(1, at)
	} else if tooFast {
		w.tooFast.add(1, at)
		w.fastest = max(w.fastest, value)
	}
}

func (w *suspects) noteDivisor(value float64) {
	w.nonZero++
	n := int64(value)
	if float64(n) != value {
		n = 1
	}
	for n != 0 {
		w.divisor, n = n, w.divisor%n
	}
}

// hourlyFactors turn the counts of the usual periods into vehicles per hour. It takes
// minMultiples readings that are all multiples of one for that to be more than chance.
var hourlyFactors = []int64{4, 6, 12, 60}

const minMultiples = 12

// outliers returns the groups of readings that lie years from the largest group.
func (w *suspects) outliers() []timeSpan {
	var groups []timeSpan
	var last int64
	largest := 0
	for _, key := range slices.Sorted(maps.Keys(w.spans)) {
		e := w.spans[key]
		if len(groups) == 0 || e.time-last > outlierGap.Milliseconds() {
			groups = append(groups, timeSpan{time: e.time})
		}
		group := &groups[len(groups)-1]
		group.add(e.Readings, e.First)
		if group.Readings > groups[largest].Readings {
			largest = len(groups) - 1
		}
		last = e.time
	}
	return slices.Delete(groups, largest, min(largest+1, len(groups)))
}

// warnOfSuspects adds the warnings that can be given only when all files are read.
func (s *series) warnOfSuspects(zone *time.Location, ofOutliers bool) {
	r, w := &s.Report, &s.suspects
	only := "" // limits --missing to this measure
	if !s.counted {
		only = string(s.Holds) + "="
	}
	if n := w.sharedMissing; n.Readings > 0 {
		r.warnf("%d values are taken as missing because --missing names them (first at %v); --missing MEASURE=VALUE applies to one measure only", n.Readings, n.First)
	}
	if n := w.negative; n.Readings > 0 {
		r.warnf("%d negative values are taken as missing (first at %v)", n.Readings, n.First)
	}
	for _, value := range sentinels {
		if n := w.sentinels[value]; n != nil {
			r.warnf("%d readings are %.0f, which may stand for no reading (first at %v); if so, pass --missing %s%.0[2]f", n.Readings, value, n.First, only)
		}
	}
	if n := w.tooFast; n.Readings > 0 {
		r.warnf("%d speeds are above %d km/h (first at %v); if the highest stands for no reading, pass --missing %s%v",
			n.Readings, maxPlausibleSpeed, n.First, only, w.fastest)
	}
	for _, e := range w.outliers() {
		if !ofOutliers {
			break
		}
		r.warnf("%d readings dated around %s lie years from the rest (first at %v); they are kept, and a history takes nothing older than its last tick",
			e.Readings, time.UnixMilli(e.time).In(zone).Format(time.DateOnly), e.First)
	}
	if s.Holds == road.Volume && !s.Hourly && w.nonZero >= minMultiples && slices.Contains(hourlyFactors, w.divisor) {
		r.warnf("all volumes are multiples of %d, so they may be vehicles per hour and not counts; if so, pass --count-period 1h", w.divisor)
	}
	var alwaysZero []string
	for i, d := range s.detectors {
		if s.Holds == road.Volume && s.counts[i].Readings > 1 && !s.states[i].nonZero {
			alwaysZero = append(alwaysZero, d.Key)
		}
	}
	if len(alwaysZero) > 0 {
		slices.Sort(alwaysZero)
		r.warnf("%d detectors count 0 throughout, and may be unused or broken: %s", len(alwaysZero), table.QuoteSome(alwaysZero))
	}
}

// warnOfDetectors warns of doubtful ids and coordinates.
func (c *collector) warnOfDetectors(l *Log) {
	var unplaced, padded []string
	placed := false
	for _, d := range l.Detectors() {
		placed = placed || road.Placed(d.Point)
		if !road.Placed(d.Point) {
			unplaced = append(unplaced, d.Key)
		}
		if short := strings.TrimLeft(d.Key, "0"); short != d.Key && short != "" {
			if _, ok := c.numbers[short]; ok {
				padded = append(padded, d.Key)
			}
		}
	}
	if placed && len(unplaced) > 0 {
		c.warnf("%d detectors have no usable coordinates: %s", len(unplaced), table.QuoteSome(unplaced))
	}
	if len(padded) > 0 {
		c.warnf("%d ids also come without their leading zeros: %s; if they are site numbers, pass --columns site=NAME", len(padded), table.QuoteSome(padded))
	}
}
