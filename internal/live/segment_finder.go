package live

import "github.com/tailback/tailback/road"

// segmentFinder finds segments by id. Most feeds list them in the same order at every tick,
// so it first tries the one that came next the last time, which is quicker than a search.
type segmentFinder struct {
	network *road.Network
	next    []road.Segment // by segment
	last    road.Segment
}

func newSegmentFinder(net *road.Network) *segmentFinder {
	return &segmentFinder{network: net, next: make([]road.Segment, net.NumSegments())}
}

func (f *segmentFinder) find(id []byte) (road.Segment, bool) {
	s := f.next[f.last]
	if f.network.SegmentIDs[s] != string(id) {
		var ok bool
		s, ok = f.network.Segment(string(id))
		if !ok {
			return s, false
		}
		f.next[f.last] = s
	}
	f.last = s
	return s, true
}
