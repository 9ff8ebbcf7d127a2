package join

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

func TestEachMeasureCombinesByItsOwnRule(t *testing.T) {
	dir := tempfiles.Folder(t, "link.csv", "link_id,from_node_id,to_node_id\na,1,2\n",
		"lanes.csv", "time,detector,ds,speed,volume\n2026-03-02 08:00,1,50,30,10\n2026-03-02 08:00,2,70,50,5\n2026-03-02 08:02,1,60,,\n",
		"links.csv", "time,segment,travel_time\n2026-03-02 08:00,a,20\n2026-03-02 08:01,a,25\n")
	net, err := network.Read(filepath.Join(dir, "link.csv"), network.Options{})
	if err != nil {
		t.Fatal(err)
	}
	log, err := logs.Read(t.Context(), []string{filepath.Join(dir, "lanes.csv"), filepath.Join(dir, "links.csv")}, logs.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	j, err := New(log, net, Options{Measure: log.Holds, Layout: []sites.Lane{{Detector: "1", Segment: "a"}, {Detector: "2", Segment: "a"}}})
	if err != nil {
		t.Fatal(err)
	}
	got := ""
	err = j.Ticks(road.Grid{Interval: time.Minute}, func(start time.Time, readings values.Readings) error {
		got += fmt.Sprintln(start.Minute(), j.Taken(), readings.Average(1))
		return nil
	})
	const want = "0 2 map[saturation:[70] speed:[40] travel-time:[20] volume:[15]]\n1 0 map[travel-time:[25]]\n2 1 map[saturation:[60]]\n"
	if got != want || err != nil {
		t.Errorf("got\n%s%v\nwant\n%s", got, err, want)
	}
}
