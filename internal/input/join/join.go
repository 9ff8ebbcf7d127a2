// Package join ties the detectors of a log to the segments of a network, and
// combines the detectors that share a segment. For a log that comes with no
// network, it infers one. A [Roster] does the same for a live feed, whose detectors
// become known one by one.
package join

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// DefaultSnapDistance is how far a site may be from its road, in metres. It is a
// judgement: much less misses sites whose coordinates are at the corner of a large
// intersection, and much more joins sites to a parallel street.
const DefaultSnapDistance = 100

// Options add what the log does not say of its detectors. The zero value treats
// the values as densities, and uses only the log.
type Options struct {
	Measure      road.Measure // decides how several detectors of one segment combine
	Layout       []sites.Lane
	Sites        []sites.Site
	SitesSpace   road.Space
	SnapDistance float64 // 0 means DefaultSnapDistance
}

// Way is how a detector was joined to its segments. The lower of two ways is the more
// reliable.
type Way uint8

// The ways.
const (
	ByLayout Way = iota
	BySegmentID
	ByNodeID
	ByPlace
	numWays
)

// Summary says what became of the detectors that have readings.
type Summary struct {
	Ways     [numWays]int // how many were joined in each Way
	Unjoined []Unjoined
	Segments int // that are measured
	Shared   int // those of them that have several detectors
}

// Unjoined lists the detectors that have no segment for one reason.
type Unjoined struct {
	Reason string
	Keys   []string
}

// Log is a log whose detectors are tied to the segments of a network. It is
// valid until the logs.Log is closed.
type Log struct {
	// Report is that of the log, with the readings of detectors that have no
	// segment counted as unusable.
	Report  logs.Report
	Summary Summary
	// Pooling is that of the last call of Ticks or Each.
	Pooling Pooling

	// Others are the other measures of the log, each joined by itself. Unlike the main
	// measure, one of them may be mostly unusable.
	Others []*Log

	freeSpeeds *Log
	log        *logs.Log
	net        *road.Network
	taken      int // see Taken
	ties
}

// New ties each detector to the segments that it measures. It fails if the log
// and the network do not seem to belong together.
func New(l *logs.Log, net *road.Network, o Options) (*Log, error) {
	if l.Derived {
		o.Measure = l.Holds
	}
	j, partial := joinMeasure(l, net, o)
	for _, other := range l.Others {
		o.Measure = other.Holds
		joined, _ := joinMeasure(other, net, o)
		j.Others = append(j.Others, joined)
	}
	if l.FreeSpeeds != nil {
		o.Measure = l.FreeSpeeds.Holds
		j.freeSpeeds, _ = joinMeasure(l.FreeSpeeds, net, o)
	}
	if partial {
		return j, l.Report.Check()
	}
	return j, j.check()
}

// Measure returns what the log's own readings are of.
func (j *Log) Measure() road.Measure { return j.measure }

// Source returns the log that was joined.
func (j *Log) Source() *logs.Log { return j.log }

// All returns the log, and then its Others.
func (j *Log) All() []*Log { return append([]*Log{j}, j.Others...) }

// Measured returns the segments that have a detector.
func (j *Log) Measured() (segments []road.Segment) {
	for s, members := range j.members {
		if len(members) > 0 {
			segments = append(segments, road.Segment(s))
		}
	}
	return segments
}

// joinMeasure joins the detectors that have readings of one measure. Partial says that
// the network may well cover only some of the log's sites.
func joinMeasure(l *logs.Log, net *road.Network, o Options) (j *Log, partial bool) {
	detectors := describeDetectors(l, o)
	detectors = slices.DeleteFunc(detectors, func(d detector) bool { return d.Readings == 0 })
	matches := newMatcher(net, o).matchAll(detectors)

	j = &Log{Report: l.Report, log: l, net: net, ties: newTies(cmp.Or(o.Measure, road.Density), l.NumDetectors(), net.NumSegments())}
	j.Report.Unusable = slices.Clone(l.Report.Unusable)
	j.tie(detectors, matches)
	for i, d := range detectors {
		m := matches[i]
		if len(m.candidates) == 0 {
			j.leaveOut(d, m.reason)
			continue
		}
		j.Summary.Ways[m.way]++
		partial = partial || d.partOfSite || m.way == ByLayout || m.way == ByPlace
	}
	for _, members := range j.members {
		if len(members) > 0 {
			j.Summary.Segments++
		}
		if len(members) > 1 {
			j.Summary.Shared++
		}
	}
	return j, partial
}

func (j *Log) leaveOut(d detector, reason string) {
	j.Report.Usable -= d.Readings
	j.Report.Unusable.Add(reason, d.Readings, d.First, d.Key)
	all := &j.Summary.Unjoined
	at := slices.IndexFunc(*all, func(u Unjoined) bool { return u.Reason == reason })
	if at < 0 {
		at, *all = len(*all), append(*all, Unjoined{Reason: reason})
	}
	(*all)[at].Keys = append((*all)[at].Keys, d.Key)
}

// check fails if most readings are unusable, and shows ids from both sides.
func (j *Log) check() error {
	err := j.Report.Check()
	if err == nil || len(j.Summary.Unjoined) == 0 {
		return err
	}
	return fmt.Errorf("%w\n  the log has ids such as %s\n  the network has ids such as %s, and nodes such as %s\n"+
		"  --detectors or --sites can say where the detectors are; with no --network, a new history infers one",
		err, table.QuoteSome(j.Summary.Unjoined[0].Keys), table.QuoteSome(j.net.SegmentIDs), table.QuoteSome(j.net.NodeIDs))
}
