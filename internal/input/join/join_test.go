package join

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

func TestEachGivesSegmentsByTheMeasuresRule(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log.csv")
	rows := "time,segment,value\n1772438400,1,10\n1772438400,01,30\n1772438400,2,20\n1772438400,3,5\n1772438400,3,5\n1772438400,stray,9\n"
	if err := os.WriteFile(path, []byte(rows), 0o644); err != nil {
		t.Fatal(err)
	}
	log, err := logs.Read(t.Context(), []string{path}, logs.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	b := road.NewBuilder()
	for _, id := range []string{"a", "b"} {
		if _, err := b.Add(road.Link{ID: id, From: b.Node("x"), To: b.Node("y")}); err != nil {
			t.Fatal(err)
		}
	}
	net := b.Build(road.Unplaced)
	layout := []sites.Lane{{Detector: "1", Segment: "a"}, {Detector: "2", Segment: "a"}, {Detector: "3", Segment: "b"}}

	for measure, want := range map[road.Measure]string{
		road.Volume: "[a b] [50 5]", road.Saturation: "[a b] [30 5]", road.Speed: "[a b] [25 5]",
	} {
		j, err := New(log, net, Options{Measure: measure, Layout: layout})
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		repeats, err := j.Each(func(_ time.Time, ids []string, values []float64) error {
			got += fmt.Sprint(ids, values)
			return nil
		})
		if got != want || err != nil || repeats != (road.Repeats{Same: 1, Conflicting: 1}) {
			t.Errorf("%s: got %s with repeats %+v, %v; want %s", measure, got, repeats, err, want)
		}
	}
}
