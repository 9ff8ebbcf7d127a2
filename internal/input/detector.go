package input

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Detector is what a log knows of something that it gives readings for.
type Detector struct {
	Key      string    // a plain log's own id, or <site>/<number> or <site>/<approach>
	Site     string    // without leading zeros; "" in a plain log
	Number   string    // of the detector or lane within the site
	Approach string    // such as WARRIGAL_RD N OF HIGH STREET_RD; compare it in any letter case
	Point    orb.Point // road.Nowhere() if the log gives none

	Readings int         // that are usable
	First    table.Place // of those

	index int // the detector's key in the spool
}

// Detectors returns the log's detectors in the order of their keys.
func (l *Log) Detectors() []Detector {
	all := make([]Detector, len(l.detectors))
	for i, d := range l.detectors {
		all[i] = Detector{d.key, d.site, d.number, d.approach, d.point, d.readings, d.first, i}
	}
	slices.SortFunc(all, func(a, b Detector) int { return strings.Compare(a.Key, b.Key) })
	return all
}

// Measure returns the measure that the layout or the value column implies.
func (l *Log) Measure() (road.Measure, bool) { return l.measure, l.measure != "" }
