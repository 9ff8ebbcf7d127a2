package logs

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// topSpeed is more km/h than traffic reaches.
const topSpeed = 250

// strayGap parts a stray time from the rest of a log.
const strayGap = 5 * 365 * 24 * time.Hour

// sentinels are what devices write for "no reading", in rising order.
var sentinels = []float64{9999, 32767, 65535, 99999, 999999, 9999999}

// watch looks out for readings that are usable but hard to believe.
type watch struct {
	negative  Count
	sentinels map[float64]*Count
	tooFast   Count
	fastest   float64 // of those, as written

	eras   map[int64]*era // by time >> eraShift
	recent *era
}

// eraShift makes an era about 25 days long.
const eraShift = 31

type era struct {
	Count
	time int64 // of the first reading
}

func (w *watch) see(at table.Place, when int64, value float64, tooFast bool) {
	if w.recent == nil || w.recent.time>>eraShift != when>>eraShift {
		w.recent = w.eras[when>>eraShift]
		if w.recent == nil {
			w.recent = &era{time: when}
			w.eras[when>>eraShift] = w.recent
		}
	}
	w.recent.add(1, at)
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

// strays returns the groups of readings that lie years from the largest group.
func (w *watch) strays() []era {
	var groups []era
	var last int64
	largest := 0
	for _, key := range slices.Sorted(maps.Keys(w.eras)) {
		e := w.eras[key]
		if len(groups) == 0 || e.time-last > strayGap.Milliseconds() {
			groups = append(groups, era{time: e.time})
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

// doubt reports what was seen once all files are read.
func (c *collector) doubt() {
	r, w := &c.Report, &c.watch
	if n := w.negative; n.Readings > 0 {
		r.doubtf("%d negative values are taken as missing (first at %v)", n.Readings, n.First)
	}
	for _, value := range sentinels {
		if n := w.sentinels[value]; n != nil {
			r.doubtf("%d readings are %.0f, which may stand for no reading (first at %v); if so, pass --missing %.0[2]f", n.Readings, value, n.First)
		}
	}
	if n := w.tooFast; n.Readings > 0 {
		r.doubtf("%d speeds are above %d km/h (first at %v); if the highest stands for no reading, pass --missing %v", n.Readings, topSpeed, n.First, w.fastest)
	}
	for _, e := range w.strays() {
		r.doubtf("%d readings dated around %s lie years from the rest (first at %v); they are kept, and a history takes nothing older than its last tick",
			e.Readings, time.UnixMilli(e.time).In(c.options.Zone).Format(time.DateOnly), e.First)
	}
	var idle, unplaced, padded []string
	placed := false
	for _, d := range c.Detectors() {
		if d.Readings > 1 && !c.detectors[d.Index].nonZero && c.judge == road.Volume {
			idle = append(idle, d.Key)
		}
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
	if len(idle) > 0 {
		r.doubtf("%d detectors count 0 throughout, and may be unused or broken: %s", len(idle), table.QuoteSome(idle))
	}
	if placed && len(unplaced) > 0 {
		r.doubtf("%d detectors have no usable coordinates: %s", len(unplaced), table.QuoteSome(unplaced))
	}
	if len(padded) > 0 {
		r.doubtf("%d ids also come without their leading zeros: %s; if they are site numbers, pass --columns site=NAME", len(padded), table.QuoteSome(padded))
	}
}
