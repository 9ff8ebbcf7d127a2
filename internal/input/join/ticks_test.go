package join

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

// joinLogs reads logs, given as their contents, onto the segments a and b.
func joinLogs(t *testing.T, contents ...string) (*Log, error) {
	t.Helper()
	t.Chdir(tempfiles.Folder(t, "link.csv", "link_id,from_node_id,to_node_id\na,1,2\nb,2,3\n"))
	var paths []string
	for _, content := range contents {
		paths = append(paths, filepath.Join(tempfiles.Folder(t, "log.csv", content), "log.csv"))
	}
	net, err := network.Read(".", network.Options{})
	if err != nil {
		t.Fatal(err)
	}
	log, err := logs.Read(t.Context(), paths, logs.Options{})
	if err != nil {
		return nil, err
	}
	t.Cleanup(log.Close)
	return New(log, net, Options{})
}

func TestLayoutsGiveTheSameTicks(t *testing.T) {
	const want = "08:00 [1 0] 08:01 [2.5 NaN] 09:00 [NaN 4] "
	for name, files := range map[string][]string{
		"wide": {"Time,a,b\n2026-03-02 08:00,1,0\n2026-03-02 08:01,2.5,\n2026-03-02 08:02,,\n2026-03-02 09:00,,4\n"},
		"long, out of order": {"value,note,segment,time\n4,x,b,2026-03-02 09:00\n3,,a,2026-03-02 08:01:59\n" +
			"0,,b,2026-03-02 08:00\n,,b,2026-03-02 08:01\n1,,a,2026-03-02 08:00\n2,,a,2026-03-02 08:01\n"},
		"two files": {"b,time\n4,2026-03-02 09:00\n0,2026-03-02 08:00\n", "time,segment,value\n1772438400,a,1\n1772438460,a,2.5\n"},
	} {
		j, err := joinLogs(t, files...)
		if err != nil {
			t.Fatal(err)
		}
		got, means := "", make([]float64, 2)
		err = j.Ticks(road.Grid{Interval: time.Minute}, func(start time.Time, readings values.Readings) error {
			road.Average(readings[road.Density], means)
			got += fmt.Sprintf("%s %v ", start.Format("15:04"), means)
			return nil
		})
		if got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestEveryCellIsAccountedFor(t *testing.T) {
	j, err := joinLogs(t, "time,a,b,c\n1772438400,1,2,\n1772438460,-1,2,3\n1772438520,n/a,2,\n1772438580,slow,2,\n1772438640,1e9,,NULL\n")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, f := range j.Report.Unusable {
		got = append(got, fmt.Sprintf("%s %d %s %d", f.Reason, f.Readings, f.Example, f.First.Line))
	}
	want := []string{`not a number 1 "slow" 5`, `value above ten million 1 "1e9" 6`, `unknown segment id 1 "c" 3`}
	if !slices.Equal(got, want) || j.Report.Usable != 5 || j.Report.Missing != 7 {
		t.Errorf("%d usable, %d missing, faults %q", j.Report.Usable, j.Report.Missing, got)
	}
}

func TestLogFaults(t *testing.T) {
	for content, want := range map[string]string{
		"time,a\n":                            "there are no readings",
		"time,a\n1772438400,\n":               "there are no readings",
		"when,a\n1772438400,1\n":              "log.csv:1: the table has no time column",
		"time,whose,speed\n1772438400,a,1\n":  "log.csv:1: cannot be read as a log: no segment column",
		"time,a\n1772438400,1\nafter lunch,1": `log.csv:3: "after lunch" is not a time`,
		"time,a,x,y\n1772438400,1,2,3\n":      "the log has ids such as \"x\", \"y\"\n  the network has ids such as \"a\", \"b\"",
		"time,a,b\n1772438400,slow,Inf\n":     `not a number: 2, such as "slow"`,
		"time,segment,value\n1772438400,,1\n": "no segment id: 1",
	} {
		if _, err := joinLogs(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestTiming(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name             string
		at               func(detector, i int) int // milliseconds after 08:00
		interval, offset time.Duration
	}{
		{"on the grid", func(_, i int) int { return i * 300e3 }, 5 * time.Minute, 0},
		{"off the grid", func(_, i int) int { return i*300e3 + 127e3 }, 5 * time.Minute, 127 * time.Second},
		{"an odd interval", func(_, i int) int { return i * 50e3 }, 50 * time.Second, 0},
		{"staggered", func(d, i int) int { return i*60e3 + d*7e3 + 1e3 }, time.Minute, 0},
		{"with holes", func(_, i int) int { return (i + i/3*5) * 60e3 }, time.Minute, 0},
		{"wandering by seconds", func(_, i int) int { return i*60e3 + random.IntN(9)*1e3 }, time.Minute, 0},
		{"wandering by less", func(_, i int) int { return i*30e3 + random.IntN(900) }, 30 * time.Second, 0},
		{"one time", func(int, int) int { return 0 }, 0, 0},
	} {
		log := "time,segment,value\n"
		for i := range 100 {
			log += fmt.Sprintf("%d,%c,1\n", 1772438400_000+c.at(i%2, i/2), 'a'+i%2)
		}
		j, err := joinLogs(t, log)
		if err != nil {
			t.Fatal(err)
		}
		r, err := j.Timing()
		if offset := r.Offset(max(r.Interval, time.Second)); r.Interval != c.interval || offset != c.offset || err != nil {
			t.Errorf("%s: interval %v, offset %v, %v; want %v, %v", c.name, r.Interval, offset, err, c.interval, c.offset)
		}
	}
}

// BenchmarkReadLog takes 2.7 million cells from a file to ticks.
func BenchmarkReadLog(b *testing.B) {
	dir := need.Shared(b, "data/scored/rhine-neckar")
	net, err := network.Read(dir, network.Options{})
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		log, err := logs.Read(b.Context(), []string{filepath.Join(dir, "readings.csv.gz")}, logs.Options{})
		if err != nil {
			b.Fatal(err)
		}
		j, err := New(log, net, Options{})
		if err == nil {
			_, err = j.Timing()
		}
		if err == nil {
			err = j.Ticks(road.Grid{Interval: time.Minute}, func(time.Time, values.Readings) error { return nil })
		}
		if err != nil {
			b.Fatal(err)
		}
		log.Close()
	}
}
