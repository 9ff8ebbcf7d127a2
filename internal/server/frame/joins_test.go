package frame

import (
	"slices"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

func TestJoinsRunAlongRoads(t *testing.T) {
	for name, c := range map[string]struct {
		sensors []orb.Point // all neighbours of one another
		names   []string
		want    []road.Segment
	}{
		"a line out of order": {sensors: []orb.Point{{0, 0}, {3, 0}, {1, 0}}, want: []road.Segment{0, 2, 1, 2}},
		"a corner":            {sensors: []orb.Point{{0, 0}, {1, 0}, {1, 1}}, want: []road.Segment{0, 1, 1, 2}},
		"a block":             {sensors: []orb.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}}, want: []road.Segment{0, 1, 0, 3, 1, 2, 2, 3}},
		"two named roads":     {sensors: []orb.Point{{0, 0}, {1, 0}, {2, 0}}, names: []string{"A", "B", "A"}, want: []road.Segment{0, 2}},
		"no coordinates":      {sensors: []orb.Point{{0, 0}, road.Nowhere()}},
	} {
		b := road.NewBuilder()
		for i, at := range c.sensors {
			link := road.Link{ID: strconv.Itoa(i), From: b.Node(strconv.Itoa(i)), To: b.Node(strconv.Itoa(i))}
			if c.names != nil {
				link.Name = c.names[i]
			}
			b.Place(link.To, at)
			s, err := b.Add(link)
			if err != nil {
				t.Fatal(err)
			}
			for other := range s {
				b.Pass(s, other)
				b.Pass(other, s)
			}
		}
		net := b.Build(road.Projected)
		if got := Joins(net, road.NewGraph(net)); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
