package input

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// DefaultSnapDistance is how far a site may be from its road, in metres.
const DefaultSnapDistance = 100

// JoinOptions say what is known of the detectors beside the log. The zero value
// joins densities by what the log alone says.
type JoinOptions struct {
	Measure      road.Measure // decides how several detectors of one segment combine
	Layout       []sites.Lane
	Sites        []sites.Site
	SitesSpace   road.Space
	SnapDistance float64 // 0 means DefaultSnapDistance
}

// Way is how a detector was joined to its segments. A lesser way is surer.
type Way uint8

// The ways.
const (
	ByLayout Way = iota
	BySegmentID
	ByNodeID
	ByPlace
	ways
)

// Joining says what became of the detectors that have readings.
type Joining struct {
	Ways     [ways]int // how many were joined in each Way
	Unjoined []Unjoined
	Segments int // that are measured
	Shared   int // those of them that have several detectors
}

// Unjoined lists the detectors that have no segment for one reason.
type Unjoined struct {
	Reason string
	Keys   []string
}

// Joined is a log whose detectors are tied to the segments of a network. It is
// good until the Log is closed.
type Joined struct {
	// Report is that of the log, with the readings of detectors that have no
	// segment counted as unusable.
	Report  Report
	Joining Joining
	// Pooling is that of the last call of Ticks or Each.
	Pooling Pooling

	spool    *spool.Spool
	net      *road.Network
	measure  road.Measure
	segments [][]road.Segment // that each detector measures
	sources  []int32          // for each detector, the first that is another spelling of it, or itself
	members  [][]int32        // each segment's sources
	taken    int              // see Taken
}

// Join ties each detector to the segments that it measures. It fails if the log
// and the network do not seem to belong together.
func (l *Log) Join(net *road.Network, o JoinOptions) (*Joined, error) {
	probes := l.probes(o)
	probes = slices.DeleteFunc(probes, func(p probe) bool { return p.Readings == 0 })
	matches := newMatcher(net, o).matchAll(probes)

	j := &Joined{
		Report: l.Report, spool: l.spool, net: net, measure: cmp.Or(o.Measure, road.Density),
		segments: make([][]road.Segment, len(l.detectors)), sources: make([]int32, len(l.detectors)),
		members: make([][]int32, net.NumSegments()),
	}
	j.Report.Unusable = slices.Clone(l.Report.Unusable)
	type spelling struct {
		identity string
		segment  road.Segment // tells 0970 from 970 where the network has both
	}
	first := make(map[spelling]int32, len(probes))
	partial := false // the network may well cover only some of the log's sites
	for i, p := range probes {
		m := matches[i]
		if len(m.claims) == 0 {
			j.leaveOut(p, m.reason)
			continue
		}
		j.Joining.Ways[m.way]++
		partial = partial || p.ofSite || m.way == ByLayout || m.way == ByPlace
		name := spelling{p.identity, m.claims[0].segment}
		source, seen := first[name]
		if !seen {
			source, first[name] = int32(p.index), int32(p.index)
			j.tie(source, m.claims)
		}
		j.sources[p.index], j.segments[p.index] = source, j.segments[source]
	}
	if partial {
		return j, l.Report.Check()
	}
	return j, j.check()
}

func (j *Joined) tie(source int32, claims []claim) {
	for _, c := range claims {
		j.segments[source] = append(j.segments[source], c.segment)
		j.members[c.segment] = append(j.members[c.segment], source)
		switch len(j.members[c.segment]) {
		case 1:
			j.Joining.Segments++
		case 2:
			j.Joining.Shared++
		}
	}
}

func (j *Joined) leaveOut(p probe, reason string) {
	j.Report.Usable -= p.Readings
	j.Report.Unusable.add(reason, p.Readings, p.First, p.Key)
	all := &j.Joining.Unjoined
	at := slices.IndexFunc(*all, func(u Unjoined) bool { return u.Reason == reason })
	if at < 0 {
		at, *all = len(*all), append(*all, Unjoined{Reason: reason})
	}
	(*all)[at].Keys = append((*all)[at].Keys, p.Key)
}

// check fails if most readings are unusable, and shows ids from both sides.
func (j *Joined) check() error {
	err := j.Report.Check()
	if err == nil || len(j.Joining.Unjoined) == 0 {
		return err
	}
	return fmt.Errorf("%w\n  the log has ids such as %s\n  the network has ids such as %s, and nodes such as %s\n"+
		"  --detectors or --sites can say where the detectors are; with no --network, a new history infers one",
		err, table.QuoteSome(j.Joining.Unjoined[0].Keys), table.QuoteSome(j.net.SegmentIDs), table.QuoteSome(j.net.NodeIDs))
}
