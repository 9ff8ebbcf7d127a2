package join

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
)

// ring has the nodes 1 to 6, and segments 1 to 3 and a to c, each from one node to the next.
func ring(t *testing.T) *road.Network {
	b := road.NewBuilder()
	for i, id := range []string{"1", "2", "3", "a", "b", "c"} {
		if _, err := b.Add(road.Link{ID: id, From: b.Node(fmt.Sprint(i + 1)), To: b.Node(fmt.Sprint((i+1)%6 + 1))}); err != nil {
			t.Fatal(err)
		}
	}
	return b.Build(road.Unplaced)
}

// playTick gives a roster a day's tick in which some ids count 10, and describes the result.
func playTick(r *Roster, ids ...string) string {
	var readings []road.Reading
	var others, result []string
	for _, id := range ids {
		if s, ok := r.net.Segment(id); ok {
			readings = append(readings, road.Reading{Segment: s, Value: 10})
		} else {
			others = append(others, id)
		}
	}
	answers, _ := r.Admit(road.Volume, others, readings)
	for i, a := range answers {
		if a.Reason != "" {
			result = append(result, others[i]+": "+a.Reason)
		} else {
			readings = append(readings, road.Reading{Segment: a.Sender, Value: 10})
		}
	}
	r.Note(road.Volume, readings)
	for _, reading := range r.Pool(road.Volume, 0, readings, func(s road.Segment, why string) { result = append(result, r.ID(s)+": "+why) }) {
		result = append(result, fmt.Sprint(r.net.SegmentIDs[reading.Segment], "=", reading.Value))
	}
	r.EndTick(time.Hour)
	r.Release(func(func([]road.Reading)) {})
	return strings.Join(result, ", ")
}

func expectTick(t *testing.T, r *Roster, ids, want string) {
	t.Helper()
	if got := playTick(r, strings.Fields(ids)...); got != want {
		t.Errorf("%s gave %q, want %q", ids, got, want)
	}
}

func TestAStrayIDDoesNotTurnSegmentsIntoNodes(t *testing.T) {
	r := NewRoster(ring(t), Options{}, RosterState{})
	expectTick(t, r, "1 2", "1=10, 2=10")
	expectTick(t, r, "1 2 5", "5: "+unknownSegment+", 1=10, 2=10")

	r = NewRoster(ring(t), Options{}, RosterState{})
	expectTick(t, r, "5", "a=10")
	expectTick(t, r, "1 b c", "1=10, b=10, c=10")
}

func TestSegmentIDsThatTheTablesHaveToo(t *testing.T) {
	numbered := Options{Layout: []sites.Lane{{Detector: "1", Segment: "a"}}}
	expectTick(t, NewRoster(ring(t), numbered, RosterState{}), "1", "a=10")
	expectTick(t, NewRoster(ring(t), numbered, RosterState{}), "1 2", "1=10, 2=10")

	ofSites := Options{Layout: []sites.Lane{{Site: "1", Detector: "7", Segment: "a"}}, Sites: []sites.Site{{ID: "1", Point: orb.Point{1, 1}}}}
	expectTick(t, NewRoster(ring(t), ofSites, RosterState{}), "1", "1=10")
}

func TestSilentSendersAreForgotten(t *testing.T) {
	r := NewRoster(ring(t), Options{}, RosterState{})
	expectTick(t, r, "5/1 5/2 b", "b=10, a=20")
	for range segmentMemory {
		expectTick(t, r, "5/1 6/1", "6/1: "+betterMatched+", a=20")
	}
	for range 7*24 - segmentMemory {
		expectTick(t, r, "5/1 6/1", "b=10, a=20")
	}
	expectTick(t, r, "5/1 4/1", "a=10, 3=10")
	if ids := strings.Join(r.State().IDs, " "); ids != "5/1 4/1 6/1" {
		t.Errorf("the forgotten detector's number should be used again, but the ids are %s", ids)
	}
}

func TestAFloodOfIDsIsBounded(t *testing.T) {
	need.Time(t)
	r := NewRoster(ring(t), Options{}, RosterState{})
	var flood []string
	for i := range 1000 {
		flood = append(flood, fmt.Sprint("5/", i), fmt.Sprint("junk", i), "6/"+strings.Repeat("x", maxIDBytes+i))
	}
	result := playTick(r, flood...)
	if len(r.ids) != maxSiteDetectors || !strings.Contains(result, tooManyAtSite) || !strings.Contains(result, idTooLong) {
		t.Errorf("%d ids are kept", len(r.ids))
	}
	for i := range maxDetectors - len(r.ids) {
		r.Enroll(fmt.Sprint("other", i))
	}
	if answers, _ := r.Admit(road.Volume, []string{"6/1"}, nil); answers[0].Reason != tooManyDetectors {
		t.Errorf("a full roster answers %+v", answers[0])
	}
}

func TestADetectorInAnOpenTickKeepsItsNumber(t *testing.T) {
	r := NewRoster(ring(t), Options{}, RosterState{})
	waiting := r.Enroll("5/1")
	r.Enroll("5/2")
	r.Release(func(visit func([]road.Reading)) { visit([]road.Reading{{Segment: waiting}}) })
	if ids := r.State().IDs; ids[0] != "5/1" || ids[1] != "" {
		t.Errorf("the ids are %q", ids)
	}
}
