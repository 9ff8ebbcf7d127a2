package corridor

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// gridOf builds a network from words such as "Main:00-10", which is a segment of Main from x=0,
// y=0 to x=1, y=0. A step is about 111 m, and the part after the colon is the id.
func gridOf(t *testing.T, words string) (*road.Network, *road.Graph) {
	b := road.NewBuilder()
	node := func(id string) (road.Node, orb.Point) {
		n, at := b.Node(id), orb.Point{float64(id[0]-'0') / 1000, float64(id[1]-'0') / 1000}
		b.Place(n, at)
		return n, at
	}
	for word := range strings.FieldsSeq(words) {
		name, id, _ := strings.Cut(word, ":")
		from, p := node(id[:2])
		to, q := node(id[3:])
		if _, err := b.Add(road.Link{ID: id, Name: name, From: from, To: to, Length: math.Round(111e3 * math.Hypot(p[0]-q[0], p[1]-q[1]))}); err != nil {
			t.Fatal(err)
		}
	}
	net := b.Build(road.Degrees)
	return net, road.NewGraph(net)
}

func TestPieces(t *testing.T) {
	for name, c := range map[string]struct{ network, want string }{
		"two directions":        {"M:00-10 M:10-00 M:10-20 M:20-10", "eastbound 00-10 10-20; westbound 20-10 10-00"},
		"a branch":              {"M:15-10 M:00-10 M:10-20 M:20-30", "southbound 15-10; eastbound 00-10 10-20 20-30"},
		"another name inside":   {"M:00-20 X:20-30 M:30-50", "eastbound 00-20 20-30 30-50"},
		"a long other road":     {"M:00-10 X:10-70 M:70-90", "eastbound 70-90; eastbound 00-10"},
		"a break":               {"M:40-60 M:00-30", "eastbound 00-30 40-60"},
		"a parallel road":       {"M:00-40 M:01-31", "eastbound 00-40; eastbound 01-31"},
		"the other carriageway": {"M:00-50 X:50-51 M:51-11", "eastbound 00-50; westbound 51-11"},
		"a ring":                {"M:00-10 M:10-11 M:11-01 M:01-00", " 00-10 10-11 11-01 01-00"},
		"signed":                {"M-N:00-10 M-N:10-20", "northbound 00-10 10-20"},
	} {
		net, g := gridOf(t, c.network)
		var own []road.Segment
		for s, name := range net.Names {
			if name != "X" {
				own = append(own, road.Segment(s))
			}
		}
		var got []string
		for _, p := range Pieces(net, g, own) {
			text := p.Direction
			for _, s := range p.Path {
				text += " " + net.SegmentIDs[s]
			}
			got = append(got, text)
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s: %q, want %q", name, got, c.want)
		}
	}
}

func TestWayIsTheQuickestAndHasNoUTurn(t *testing.T) {
	net, g := gridOf(t, "M:00-10 M:10-00 M:10-19 M:19-30 M:10-20 M:20-30 M:30-40")
	if way, _ := Between(net, g, 0, 6, 5); !slices.Equal(way, []road.Segment{4, 5}) {
		t.Errorf("way %v", way)
	}
	if _, found := Between(net, g, 0, 6, 1); found {
		t.Error("found a way of more segments than allowed")
	}
	if _, found := Between(net, g, 1, 4, 5); found {
		t.Error("found a way with a U-turn")
	}
}

func TestLayOut(t *testing.T) {
	for network, want := range map[string]string{
		"M:00-10 M:30-40":         "0+111 111+223 334+111", // with a gap
		"M:00-00 M:20-20 M:60-60": "0+111 111+334 445+223", // point sensors
		"M:00-00":                 "0+1",
	} {
		net, _ := gridOf(t, network)
		var got []string
		for _, s := range LayOut(net, []road.Segment{0, 1, 2}[:net.NumSegments()]).Stretches {
			got = append(got, fmt.Sprintf("%.0f+%.0f", s.Start, s.Size))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: %q, want %q", network, got, want)
		}
	}
}
