package join

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// RosterState is all that a Roster needs to carry on. It names senders by their numbers
// under one network, and does not depend on the options.
type RosterState struct {
	IDs      []string // of the senders after the segments; "" where a number is free
	Measures []Heard
}

// State returns what the Roster has learnt. It shares memory with the Roster.
func (r *Roster) State() RosterState {
	s := RosterState{IDs: r.ids}
	for _, m := range r.measures {
		s.Measures = append(s.Measures, m.Heard)
	}
	return s
}

// Move returns a copy of the state for another network, and a function that gives a sender's
// number there. Call that for all senders that are still needed before using the copy.
func (s RosterState) Move(from, to *road.Network) (moved *RosterState, renumber func(road.Segment) road.Segment) {
	moved = &RosterState{}
	numbers := map[string]road.Segment{}
	renumber = func(sender road.Segment) road.Segment {
		var id string
		if int(sender) < from.NumSegments() {
			id = from.SegmentIDs[sender]
		} else {
			id = s.IDs[int(sender)-from.NumSegments()]
		}
		if segment, ok := to.Segment(id); ok {
			return segment
		}
		if _, ok := numbers[id]; !ok {
			numbers[id], moved.IDs = road.Segment(to.NumSegments()+len(moved.IDs)), append(moved.IDs, id)
		}
		return numbers[id]
	}
	for _, old := range s.Measures {
		h := Heard{Measure: old.Measure, Meaning: old.Meaning, Settled: old.Settled}
		for sender, age := range old.Ages {
			if age == 0 || sender < from.NumSegments() && old.Meaning == (Meaning{}) && !hasSegment(to, from.SegmentIDs[sender]) {
				continue // a segment that is gone does not become a detector
			}
			n := int(renumber(road.Segment(sender)))
			h.Ages = extend(h.Ages, n+1)
			h.Ages[n] = age
			if sender < len(old.Totals) {
				h.Totals = extend(h.Totals, n+1)
				h.Totals[n] = old.Totals[sender]
			}
		}
		moved.Measures = append(moved.Measures, h)
	}
	return moved, renumber
}

func hasSegment(net *road.Network, id string) bool {
	_, ok := net.Segment(id)
	return ok
}

// Fits reports whether the state could be one of a network.
func (s RosterState) Fits(net *road.Network) bool {
	return !slices.ContainsFunc(s.Measures, func(h Heard) bool { return max(len(h.Ages), len(h.Totals)) > net.NumSegments()+len(s.IDs) })
}
