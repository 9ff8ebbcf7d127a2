package join

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// These limits bound what a flood of made-up ids can take. They are judgements, well above
// real systems: a signal controller has at most 128 detectors, and a state about 100,000.
const (
	maxDetectors     = 1 << 18
	maxSiteDetectors = 256
	maxIDBytes       = 200
)

// The reasons for which a Roster does not take a detector that could be joined.
const (
	tooManyDetectors = "new detector beyond the limit of 262,144"
	tooManyAtSite    = "new detector beyond the limit of 256 at a site"
	idTooLong        = "id of over 200 bytes"
)

// Roster joins the readings of a live feed, a tick at a time, as New and Log.Ticks do those
// of a log. Where they look at all of a log's detectors, it looks at those heard so far.
//
// It numbers the ids of the feed, which it calls senders. The id of a segment has that
// segment's number, whatever it turns out to mean. Other ids have the numbers that follow.
// Readings carry these numbers as their Segment until Pool has joined them.
type Roster struct {
	// Pooling counts the irregular cases of all calls of Pool.
	Pooling Pooling

	net     *road.Network
	options Options
	tables  *tables
	matcher *matcher // nil until an id needs it

	ids      []string // of the senders after the segments; "" where a number is free
	numbers  map[string]road.Segment
	free     []road.Segment // in rising order
	atSite   map[string]int // how many of ids each site has
	kinds    []idKind       // by sender; 0 until it is needed
	measures []*measureRoster
}

// NewRoster returns a Roster that carries on from a state of the same network, which it
// takes over. The zero state starts afresh. The options' Measure is not used.
func NewRoster(net *road.Network, o Options, saved RosterState) *Roster {
	r := &Roster{
		net: net, options: o, tables: newTables(o),
		ids: saved.IDs, numbers: map[string]road.Segment{}, atSite: map[string]int{},
	}
	for i, id := range r.ids {
		sender := road.Segment(net.NumSegments() + i)
		if id == "" {
			r.free = append(r.free, sender)
			continue
		}
		r.numbers[id] = sender
		r.atSite[r.describe(id).site]++
	}
	for _, h := range saved.Measures {
		r.measures = append(r.measures, &measureRoster{Roster: r, Heard: h})
	}
	return r
}

// Number returns the number of an id that is not a segment's, if it has one.
func (r *Roster) Number(id []byte) (sender road.Segment, ok bool) {
	sender, ok = r.numbers[string(id)]
	return sender, ok
}

// ID returns the id of a sender, as it was sent.
func (r *Roster) ID(sender road.Segment) string {
	if r.hasSegmentID(sender) {
		return r.net.SegmentIDs[sender]
	}
	return r.ids[int(sender)-r.net.NumSegments()]
}

func (r *Roster) hasSegmentID(sender road.Segment) bool { return int(sender) < r.net.NumSegments() }
func (r *Roster) numSenders() int                       { return r.net.NumSegments() + len(r.ids) }
func (r *Roster) hasTables() bool                       { return len(r.options.Layout)+len(r.options.Sites) > 0 }

// Enroll returns the number of any id. It gives one to a new id without any check.
func (r *Roster) Enroll(id string) road.Segment {
	sender, ok := r.net.Segment(id)
	if !ok {
		sender, ok = r.numbers[id]
	}
	if ok {
		return sender
	}
	if len(r.free) == 0 {
		r.free, r.ids = append(r.free, road.Segment(r.numSenders())), append(r.ids, "")
	}
	sender, r.free = r.free[0], r.free[1:]
	r.ids[int(sender)-r.net.NumSegments()], r.numbers[id] = id, sender
	r.atSite[r.describe(id).site]++
	return sender
}

// Admission is the answer to an id that had no number.
type Admission struct {
	Sender road.Segment
	Reason string // why it has none; "" if it now has
}

// Admit numbers the new ids of a message's measure, if they can be joined. known is the
// rest of its readings. covered lists the segments of the detectors that are not yet part
// of the feed.
func (r *Roster) Admit(measure road.Measure, ids []string, known []road.Reading) (answers []Admission, covered []road.Segment) {
	m := r.of(measure)
	if len(ids) == 0 && len(r.numbers) == 0 && !r.hasTables() && !m.Nodes {
		return nil, nil
	}
	unheard := m.unheard(known)
	detectors := make([]detector, len(ids))
	for i, id := range ids {
		detectors[i] = r.describe(id)
	}
	meaning := m.meaningWith(detectors, unheard)
	for _, sender := range unheard {
		if !r.isSegment(sender, meaning) {
			detectors = append(detectors, r.describe(r.ID(sender)))
		}
	}
	for i, found := range r.match(detectors, meaning, measure) {
		if i < len(ids) {
			answers = append(answers, r.admit(ids[i], detectors[i], found))
		}
		if i >= len(ids) || answers[i].Reason == "" {
			for _, c := range found.candidates {
				covered = append(covered, c.segment)
			}
		}
	}
	return answers, covered
}

func (r *Roster) admit(id string, d detector, found match) Admission {
	switch sender, ok := r.numbers[id]; {
	case ok: // the message has it twice
		return Admission{Sender: sender}
	case id == "":
		return Admission{Reason: unknownSegment}
	case len(found.candidates) == 0:
		return Admission{Reason: found.reason}
	case len(id) > maxIDBytes:
		return Admission{Reason: idTooLong}
	case r.atSite[d.site] >= maxSiteDetectors:
		return Admission{Reason: tooManyAtSite}
	case len(r.numbers) >= maxDetectors:
		return Admission{Reason: tooManyDetectors}
	}
	return Admission{Sender: r.Enroll(id)}
}

// Release frees the numbers of the detectors that are not part of the feed, but for those
// in the readings that waiting visits.
func (r *Roster) Release(waiting func(visit func([]road.Reading))) {
	idle := map[road.Segment]bool{}
	for i, id := range r.ids {
		sender := road.Segment(r.net.NumSegments() + i)
		if id != "" && !slices.ContainsFunc(r.measures, func(m *measureRoster) bool { return m.has(sender) }) {
			idle[sender] = true
		}
	}
	if len(idle) == 0 {
		return
	}
	waiting(func(readings []road.Reading) {
		for _, reading := range readings {
			delete(idle, reading.Segment)
		}
	})
	for sender := range idle {
		id := r.ID(sender)
		site := r.describe(id).site
		r.atSite[site]--
		if r.atSite[site] == 0 {
			delete(r.atSite, site)
		}
		delete(r.numbers, id)
		r.ids[int(sender)-r.net.NumSegments()], r.free = "", append(r.free, sender)
		if int(sender) < len(r.kinds) {
			r.kinds[sender] = 0
		}
	}
	slices.Sort(r.free)
}
