package places

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// street joins links end to end, from west to east. Their ids are a, b, c and so on.
func street(t *testing.T, space road.Space, links ...road.Link) *road.Network {
	b := road.NewBuilder()
	for i, link := range links {
		link.ID, link.From, link.To = string(rune('a'+i)), b.Node(fmt.Sprint(i)), b.Node(fmt.Sprint(i+1))
		if space != road.Unplaced {
			b.Place(link.From, orb.Point{float64(i), 0})
			b.Place(link.To, orb.Point{float64(i + 1), 0})
		}
		if _, err := b.Add(link); err != nil {
			t.Fatal(err)
		}
	}
	return b.Build(space)
}

func TestNames(t *testing.T) {
	long := strings.Repeat("Long ", 10)
	for _, c := range []struct {
		space                   road.Space
		roads, partitions, want string
	}{
		{road.Projected, "Low|Lane|High|High|Low|Low|Lane", "1111112", "High & Low|Lane"},
		{road.Projected, "Low|Low|High|High|High|Low|Low", "1111122", "High & Low|Low"}, // High has overtaken Low in 1
		{road.Projected, "I-5 N|I-5 S|Hoddle St, A to B|Hoddle St (M1)", "1122", "I-5|Hoddle St"},
		{road.Projected, long + "|" + long + "|Short", "111", strings.TrimSpace(long[:40])},
		{road.Projected, "M1|M1|M1|M1|M1", "11233", "M1, west|M1, centre|M1, east"},
		{road.Projected, "M1|M1|M1|M1|M1", "12344", "M1, area 1|M1, area 2|M1, centre|M1, east"},
		{road.Unplaced, "M1|M1|M1", "112", "M1 at a|M1 at c"},
		{road.Projected, "||||||", "1123444", "Outer west|Inner west|Centre|East"},
		{road.Projected, "||||||||", "123334444", "West 1|West 2|Centre|East"},
		{road.Unplaced, "||", "120", "Area 1|Area 2"},
	} {
		var links []road.Link
		var partitions []logical.Partition
		for i, name := range strings.Split(c.roads, "|") {
			links, partitions = append(links, road.Link{Name: name}), append(partitions, logical.Partition(c.partitions[i]-'0'))
		}
		n := newNamer(street(t, c.space, links...))
		names := n.names(n.survey(partitions))
		got := make([]string, len(names))
		for id, name := range names {
			got[id-1] = name
		}
		if strings.Join(got, "|") != c.want {
			t.Errorf("%s as %s: got %q, want %s", c.roads, c.partitions, got, c.want)
		}
	}
}

func TestAWideRoadCountsForMoreThanALongLane(t *testing.T) {
	net := street(t, road.Unplaced, road.Link{Name: "Lane", Length: 300, FreeSpeed: 30}, road.Link{Name: "Wide", Length: 200, FreeSpeed: 30, Lanes: 3},
		road.Link{Name: "Fast", Length: 200, FreeSpeed: 60})
	n := newNamer(net)
	if name := n.names(n.survey([]logical.Partition{1, 1, 1}))[1]; name != "Fast & Wide" {
		t.Errorf("got %q", name)
	}
}

// quarters is a tick every 15 minutes from the Unix epoch, each with a digit for each segment's partition.
type quarters []string

func (q quarters) Times(from, to time.Time, limit int) (times []time.Time, _ error) {
	for i := range int64(len(q)) {
		if t := time.Unix(900*i, 0); !t.Before(from) && !t.After(to) && len(times) < limit {
			times = append(times, t)
		}
	}
	return times, nil
}

func (q quarters) Partitions(t time.Time) (partitions []logical.Partition, _ error) {
	for _, digit := range q[t.Unix()/900] {
		partitions = append(partitions, logical.Partition(digit-'0'))
	}
	return partitions, nil
}

func TestNamesChangeOnlyOnTheHourAndSlowly(t *testing.T) {
	var links []road.Link
	for _, name := range "AAABBCCCDDD" {
		links = append(links, road.Link{Name: string(name)})
	}
	net := street(t, road.Unplaced, links...)
	past := quarters{
		"11111122222", "11111111222", "11111111233", "11111113333", // partition 3 begins with only D
		"11111133333", "11111133333", "11111133333", "11111133333",
		"11111111333", // C has overtaken B in 1, but only just now
	}
	want := slices.Concat([]string{"B & A|D & C|", "B & A|D & C|", "B & A|D & C|D", "B & A||D"}, slices.Repeat([]string{"B & A||D & C"}, 4), []string{"B & A||D"})
	shared := NewAtlas(func() *road.Network { return net }, nil)
	for i := range past {
		at := time.Unix(900*int64(i), 0)
		ids, _ := past.Partitions(at)
		for _, atlas := range []*Atlas{shared, NewAtlas(func() *road.Network { return net }, nil)} {
			survey, err := atlas.SteadySurvey(past, at, slices.Compact(slices.Clone(ids)))
			names := atlas.namer().names(survey)
			if got := names[1] + "|" + names[2] + "|" + names[3]; err != nil || got != want[i] {
				t.Errorf("tick %d: got %s, want %s: %v", i, got, want[i], err)
			}
		}
	}
}

func TestGatesAreTheSegmentsAcrossEachBorder(t *testing.T) {
	for seed, rng := range roadtest.Seeds(20) {
		g := road.NewGraph(roadtest.Network(rng, 12))
		partitions := make([]logical.Partition, g.Len())
		for s := range partitions {
			partitions[s] = logical.Partition(1 + rng.IntN(2))
		}
		in, out := make([]bool, g.Len()), make([]bool, g.Len())
		for s := range road.Segment(g.Len()) {
			for _, u := range g.Next(s) {
				in[s] = in[s] || partitions[s] == 2 && partitions[u] == 1
				out[u] = out[u] || partitions[s] == 1 && partitions[u] == 2
			}
		}
		list := func(marked []bool) (segments []road.Segment) {
			for s, is := range marked {
				if is {
					segments = append(segments, road.Segment(s))
				}
			}
			return segments
		}
		if got, want := findGates(g, partitions)[1], (Gates{list(in), list(out)}); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestMeansOfFlowAndDensity(t *testing.T) {
	none := math.NaN()
	withLanes := []road.Link{{Length: 300, Lanes: 1}, {Length: 100, Lanes: 2}, {Length: 100}}
	without := []road.Link{{Length: 300}, {Length: 100}, {}}
	type readings = []Readings // vehicles in a minute, density, speed and travel time
	for name, c := range map[string]struct {
		links  []road.Link
		stored road.Measure
		read   readings
		want   string
	}{
		"per lane":           {withLanes, road.Speed, readings{{10, none, 60, none}, {40, none, 40, none}, {99, none, 9, none}}, "840 18 2 {veh/h/lane veh/km/lane}"},
		"measured first":     {withLanes, road.Density, readings{{10, 20, 60, none}, {40, none, none, 9}}, "840 24 2 {veh/h/lane veh/km/lane}"},
		"whole road":         {without, road.Speed, readings{{10, none, 60, none}, {40, none, 60, none}, {20, none, 60, none}}, "1100 18.33 3 {veh/h veh/km}"},
		"units never mix":    {without, road.Density, readings{{10, 20, 60, none}, {10, none, 60, none}}, "600 20 2 {veh/h veh/km/lane}"},
		"standing still":     {without, road.Speed, readings{{0, none, 0, none}}, "0 NaN 1 {veh/h veh/km}"},
		"no volume":          {without, road.Density, readings{{none, 20, 60, none}}, "NaN NaN 0 {veh/h veh/km/lane}"},
		"implausible values": {without, road.Speed, readings{{10, none, 32767, none}, {32767, none, 60, none}}, "NaN NaN 0 {veh/h veh/km}"},
	} {
		net := street(t, road.Unplaced, c.links...)
		meter := NewMeter(net, tracker.Defaults(road.Speed), []road.Measure{road.Volume, c.stored})
		var sum Flow
		for s, read := range c.read {
			meter.Add(&sum, net, road.Segment(s), health.OK, read)
		}
		meter.Add(&sum, net, 0, health.Stuck, Readings{1, 1, 1, 1})
		flow, density := sum.Means()
		if got := fmt.Sprintf("%.4g %.4g %d %v", flow, density, sum.Counted, meter.Units()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
