package logs

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Detector is anything that a log gives readings for: a lane, an approach, a site or a
// segment. A plain log is one that has ids but no sites.
type Detector struct {
	Key      string    // a plain log's own id, or <site>/<number> or <site>/<approach>
	Site     string    // without leading zeros; "" in a plain log
	Number   string    // of the detector or lane within the site
	Approach string    // such as WARRIGAL_RD N of HIGH STREET_RD; compare it in any letter case
	Point    orb.Point // road.Nowhere() if the log gives none

	Count     // of its usable readings
	Index int // from 0 to Log.NumDetectors, in the order in which they were met
}

// Detectors returns the log's detectors in the order of their keys.
func (l *Log) Detectors() []Detector {
	all := slices.AppendSeq(make([]Detector, 0, len(l.detectors)), l.UnsortedDetectors())
	slices.SortFunc(all, func(a, b Detector) int { return strings.Compare(a.Key, b.Key) })
	return all
}

// UnsortedDetectors yields the log's detectors in the order in which they were met.
func (l *Log) UnsortedDetectors() iter.Seq[Detector] {
	return func(yield func(Detector) bool) {
		for i, d := range l.detectors {
			d.Count = l.counts[i]
			if !yield(d.Detector) {
				return
			}
		}
	}
}

// Measure returns the measure that levels come from, if the options or the files say.
func (l *Log) Measure() (road.Measure, bool) { return l.measure, l.measure != "" }

// detector is a Detector with what is needed only while reading.
type detector struct {
	Detector
	variant string // see layout.Identity
}

// Detector returns the number of a detector, and registers it if it is new.
func (c *collector) Detector(id layout.Identity) layout.Detector {
	c.name = append(append(c.name[:0], id.ID...), id.Site...)
	if within := cmp.Or(id.Number, id.Approach); id.Site != "" && within != "" {
		c.name = append(append(c.name, '/'), within...)
	}
	keyLength := len(c.name)
	if id.Variant != "" {
		c.name = append(append(c.name, 0), id.Variant...)
	}
	n, ok := c.numbers[string(c.name)]
	if !ok {
		name := string(c.name)
		n = c.register(name[:keyLength], id)
		c.numbers[name] = n
	}
	// If rows give different coordinates, the lowest are kept, so that the order of
	// the rows does not change the result.
	if d := &c.detectors[n]; road.Placed(id.Point) && (!road.Placed(d.Point) || slices.Compare(id.Point[:], d.Point[:]) < 0) {
		d.Point = id.Point
	}
	return n
}

// register adds a detector. If it is already known from a file that gives no variants,
// it keeps its number and takes this variant.
func (c *collector) register(key string, id layout.Identity) layout.Detector {
	n, met := c.numbers[key]
	if met && c.detectors[n].variant == "" {
		c.detectors[n].variant = strings.Clone(id.Variant)
		return n
	}
	n = layout.Detector(len(c.detectors))
	if len(c.detectors) == cap(c.detectors) {
		c.detectors = slices.Grow(c.detectors, len(c.detectors)) // append grows a long list by only a quarter
	}
	c.detectors = append(c.detectors, detector{variant: strings.Clone(id.Variant), Detector: Detector{
		Key: key, Site: strings.Clone(id.Site), Number: strings.Clone(id.Number), Approach: strings.Clone(id.Approach), Point: id.Point, Index: int(n),
	}})
	if !met {
		c.numbers[key] = n
	}
	return n
}

// nameVariants gives keys of their own to approaches that share a name.
func (c *collector) nameVariants() {
	uses := map[string]int{}
	for _, d := range c.detectors {
		if d.variant != "" {
			uses[d.Key]++
		}
	}
	for i := range c.detectors {
		if d := &c.detectors[i]; d.variant != "" && uses[d.Key] > 1 {
			d.Key += " #" + d.variant
		}
	}
	for _, key := range slices.Sorted(maps.Keys(uses)) {
		if uses[key] > 1 {
			c.warnf("%d approaches are named %s; each is kept, with # and its location number after the name", uses[key], table.Quote(key))
		}
	}
}

// SensorIDs returns the columns of a wide log in file order. Any other log has
// no order that a matrix could follow, and gives nil.
func (l *Log) SensorIDs() []string {
	if len(l.Files) == 0 || l.Files[0].Layout != "wide table" {
		return nil
	}
	keys := make([]string, len(l.detectors))
	for i, d := range l.detectors {
		keys[i] = d.Key
	}
	return keys
}

// When daylight saving ends, the clocks show one hour twice: a first pass and a second
// pass. repeatedTimes decides which of them a reading belongs to. For each detector
// and repeated time, it holds whether the last reading was of the second pass.
type repeatedTimes map[wallTime]bool

type wallTime struct {
	detector layout.Detector
	milli    int64
}

// clockState follows the times of one detector through a file.
type clockState struct {
	lastUnique   int64 // the last time that was not a repeated one
	lastRepeated int64 // the last repeated time since then, or 0
	wentBack     bool  // whether the times have since jumped back to start the hour again
}

// resolve returns the instant of a reading. If a detector has two readings of one
// repeated time, they are of different passes. If the passes share no times, as with
// signal cycles, the second pass starts where the times jump back. In a log that runs
// backwards, the second pass comes first.
func (p repeatedTimes) resolve(d layout.Detector, c *clockState, t stamp.Time) int64 {
	if t.Kind != stamp.Repeated {
		*c = clockState{lastUnique: t.Milli}
		return t.Milli
	}
	shift := t.Later - t.Milli
	if shift == 0 {
		return t.Milli
	}
	backwards := c.lastUnique > t.Later && c.lastUnique <= t.Later+2*shift
	jump := c.lastRepeated - t.Milli
	if backwards {
		jump = -jump
	}
	c.wentBack = c.wentBack || c.lastRepeated != 0 && jump >= shift/2
	c.lastRepeated = t.Milli

	second := backwards != c.wentBack
	if last, ok := p[wallTime{d, t.Milli}]; ok {
		second = !last
	}
	p[wallTime{d, t.Milli}] = second
	if second {
		return t.Later
	}
	return t.Milli
}
