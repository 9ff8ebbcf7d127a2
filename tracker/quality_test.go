package tracker

import (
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

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// quality is how well partitions fit the levels, and how steady they are, over every
// tick but the first.
type quality struct {
	Explained float64 // the share of the variance of the levels that the partitions' means explain
	Churn     float64 // the share of segments that change partition from one tick to the next
}

func trackQuality(net *road.Network, s Settings, ticks [][]road.Reading) quality {
	tr := must(New(net, s))
	last := must(tr.Step(minute(0), ticks[0])).Partitions()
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
		last = now
	}
	return quality{1 - within/total, changed / float64(len(last)*(len(ticks)-1))}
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
	t.Logf("explained %.3f, churn %.3f", q.Explained, q.Churn)
	if !(q.Explained >= limits.Explained && q.Churn <= limits.Churn) {
		t.Errorf("want explained of at least %v, and churn of at most %v", limits.Explained, limits.Churn)
	}
}

func TestQualityOnTheGeneratedCity(t *testing.T) {
	t.Parallel()
	net, day := rushHour(4000, 120)
	trackQuality(net, Defaults(road.Density), day).check(t, quality{Explained: 0.88, Churn: 0.017})
}

// The limits are multiples of the figures of Ward clustering done from scratch at each
// tick. Any small change to the method moves a set's figures by chance, and the limits
// leave room for that and little more: for churn it is a fifth, but on rhine-neckar,
// where a few large changes make up most of it, two thirds.
func TestQualityOnTheScoredSets(t *testing.T) {
	t.Parallel()
	limits := map[string]quality{
		"aarhus":         {Explained: 0.88, Churn: 0.37},
		"grid-rush":      {Explained: 0.99, Churn: 0.23},
		"melbourne-2013": {Explained: 1.09, Churn: 0.28},
		"melbourne-2021": {Explained: 1.08, Churn: 0.15},
		"rhine-neckar":   {Explained: 1.04, Churn: 0.16},
	}
	for name, limit := range limits {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := need.Shared(t, "data/scored/"+name)
			var ward quality
			if err := json.Unmarshal(must(os.ReadFile(filepath.Join(dir, "ward.json"))), &ward); err != nil {
				t.Fatal(err)
			}
			s := Defaults(road.Index)
			s.TrustDetectors = true
			net := readLinks(filepath.Join(dir, "link.csv"))
			ours := trackQuality(net, s, readTicks(t, net, filepath.Join(dir, "readings.csv.gz")))
			quality{ours.Explained / ward.Explained, ours.Churn / ward.Churn}.check(t, limit)
		})
	}
}

func readLinks(path string) *road.Network {
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())
	id, from, to := slices.Index(rows[0], "link_id"), slices.Index(rows[0], "from_node_id"), slices.Index(rows[0], "to_node_id")
	b := road.NewBuilder()
	for _, row := range rows[1:] {
		must(b.Add(road.Link{ID: row[id], From: b.Node(row[from]), To: b.Node(row[to])}))
	}
	return b.Build(road.Unplaced)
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
