package tracker

import (
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// quality is how well partitions fit the levels, and how steady they are, over every
// tick but the first.
type quality struct {
	Explained float64 // the share of the variance of the levels that the partitions' means explain
	Churn     float64 // the share of segments that change partition from one tick to the next
	Cut       float64 // the share of adjacent pairs of segments that lie in different partitions
	Spread    float64 // the share of the variance of the positions that lies within partitions
	smallest  float64 // the least share of the segments that a partition ever has
}

func trackQuality(net *road.Network, s Settings, ticks [][]road.Reading) quality {
	tr := must(New(net, s))
	last := must(tr.Step(minute(0), ticks[0])).Partitions()
	g := road.NewGraph(net)
	positions, q := road.Positions(net, g), quality{smallest: 1}
	var within, total, changed float64
	for i, readings := range ticks[1:] {
		tick := must(tr.Step(minute(i+1), readings))
		now := tick.Partitions()
		within += squaredError(tick.Levels, now)
		total += squaredError(tick.Levels, make([]logical.Partition, len(now)))
		for s := range now {
			if now[s] != last[s] {
				changed++
			}
		}
		q.addShape(g, positions, now, 1/float64(len(ticks)-1))
		last = now
	}
	q.Explained, q.Churn = 1-within/total, changed/float64(len(last)*(len(ticks)-1))
	return q
}

func (q *quality) addShape(g *road.Graph, positions []road.Position, partitions []logical.Partition, weight float64) {
	var cut, pairs float64
	sums, sizes := make([]road.Position, slices.Max(partitions)+1), make([]float64, slices.Max(partitions)+1)
	for s, p := range partitions {
		sums[p], sizes[p] = sums[p].Plus(positions[s]), sizes[p]+1
		for _, u := range g.Adjacent(road.Segment(s)) {
			pairs++
			if partitions[u] != p {
				cut++
			}
		}
	}
	q.Cut, q.Spread = q.Cut+weight*cut/pairs, q.Spread+weight
	for p, size := range sizes {
		if size > 0 {
			q.Spread -= weight * float64(sums[p].X*sums[p].X+sums[p].Y*sums[p].Y) / size / float64(g.Len()) / road.PositionUnit / road.PositionUnit
			q.smallest = min(q.smallest, size/float64(g.Len()))
		}
	}
}

// squaredError is that of the known levels about the means of their partitions.
func squaredError(levels road.Levels, partitions []logical.Partition) (sum float64) {
	tallies := make([]road.Tally, slices.Max(partitions)+1)
	for s, level := range levels {
		if level.Known() {
			tallies[partitions[s]].Add(level)
			sum += float64(level) * float64(level)
		}
	}
	for _, t := range tallies {
		sum -= float64(t.Sum) * float64(t.Sum) / float64(max(t.Known, 1))
	}
	return sum
}

func (q quality) check(t *testing.T, limits quality) {
	t.Helper()
	t.Logf("%+.3v", q)
	if !(q.Explained >= limits.Explained && q.Churn <= limits.Churn && q.Cut <= limits.Cut && q.Spread <= cmp.Or(limits.Spread, 1) && q.smallest >= limits.smallest) {
		t.Errorf("want explained and smallest of at least these, and the rest at most: %+v", limits)
	}
}

func TestQualityOnTheGeneratedCity(t *testing.T) {
	t.Parallel()
	net, day := rushHour(4000, 120)
	trackQuality(net, Defaults(road.Density), day).check(t, quality{Explained: 0.88, Churn: 0.017, Cut: 0.27})
}

func TestCompactPartitionsAreDistrictsWithOrWithoutCoordinates(t *testing.T) {
	t.Parallel()
	placed, day := rushHour(1500, 60)
	b := road.NewBuilder()
	for s, id := range placed.SegmentIDs {
		must(b.Add(road.Link{ID: id, From: b.Node(placed.NodeIDs[placed.From[s]]), To: b.Node(placed.NodeIDs[placed.To[s]])}))
	}
	s := Defaults(road.Density)
	s.Shape, s.MinSize = Compact, 0.05
	for _, net := range []*road.Network{placed, b.Build(road.Unplaced)} {
		trackQuality(net, s, day).check(t, quality{Explained: 0.62, Churn: 0.02, Cut: 0.2, Spread: 0.19, smallest: 0.049}) // a few have no detector
	}
}

// The limits are multiples of the figures of Ward clustering done from scratch at each
// tick. Any small change to the method moves a set's figures by chance, and the limits
// leave room for that and little more: for churn it is a fifth, but on rhine-neckar,
// where a few large changes make up most of it, two thirds.
func TestQualityOnTheScoredSets(t *testing.T) {
	t.Parallel()
	limits := map[string]quality{
		"aarhus":         {Explained: 1, Churn: 0.37, Cut: 1.2},
		"grid-rush":      {Explained: 1, Churn: 0.23, Cut: 0.5},
		"melbourne-2013": {Explained: 1.1, Churn: 0.34, Cut: 1.5},
		"melbourne-2021": {Explained: 1.1, Churn: 0.23, Cut: 1.5},
		"rhine-neckar":   {Explained: 1.04, Churn: 0.16, Cut: 0.8},

		// No ten partitions of 2% each explain more than 0.997 of what Ward's do on grid-rush, whatever their shape.
		"aarhus compact":         {0.95, 0.3, 1, 1.25, 0.02},
		"grid-rush compact":      {0.76, 0.3, 1, 1.25, 0.02},
		"melbourne-2013 compact": {0.95, 0.3, 1, 1.25, 0.02},
		"melbourne-2021 compact": {0.95, 0.3, 1, 1.25, 0.02},
	}
	for name, limit := range limits {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			set, shape, _ := strings.Cut(name, " ")
			dir, ward := need.Shared(t, "data/scored/"+set), quality{Spread: 1}
			if err := json.Unmarshal(must(os.ReadFile(filepath.Join(dir, strings.TrimSuffix("ward-"+shape, "-")+".json"))), &ward); err != nil {
				t.Fatal(err)
			}
			s := Defaults(road.Index)
			s.TrustDetectors, s.Shape = true, Shape(shape)
			net := readNetwork(dir)
			ours := trackQuality(net, s, readTicks(t, net, filepath.Join(dir, "readings.csv.gz")))
			quality{ours.Explained / ward.Explained, ours.Churn / ward.Churn, ours.Cut / ward.Cut, ours.Spread / ward.Spread, ours.smallest}.check(t, limit)
		})
	}
}

func readNetwork(dir string) *road.Network {
	// Both files start with the columns that are needed.
	rowsOf := func(name string) [][]string {
		return must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(filepath.Join(dir, name)))))).ReadAll())[1:]
	}
	b := road.NewBuilder()
	for _, row := range rowsOf("node.csv") {
		b.Place(b.Node(row[0]), orb.Point{must(strconv.ParseFloat(row[1], 64)), must(strconv.ParseFloat(row[2], 64))})
	}
	for _, row := range rowsOf("link.csv") {
		must(b.Add(road.Link{ID: row[0], From: b.Node(row[1]), To: b.Node(row[2])}))
	}
	return b.Build(road.Degrees)
}

// readTicks reads a table with a row for each tick, and a value for every segment.
func readTicks(t *testing.T, net *road.Network, path string) (ticks [][]road.Reading) {
	file := must(os.Open(path))
	defer file.Close()
	lines := strings.Split(strings.TrimSpace(string(must(io.ReadAll(must(gzip.NewReader(file)))))), "\n")
	var columns []road.Reading
	for _, id := range strings.Split(lines[0], ",")[1:] {
		s, ok := net.Segment(id)
		if !ok {
			t.Fatalf("%s: no segment is called %q", path, id)
		}
		columns = append(columns, road.Reading{Segment: s})
	}
	for _, line := range lines[1:] {
		for i, value := range strings.Split(line, ",")[1:] {
			columns[i].Value = must(strconv.ParseFloat(value, 64))
		}
		ticks = append(ticks, slices.Clone(columns))
	}
	return ticks
}
