package logs

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

// cellByCell is the naive twin of collector.AddRow.
type cellByCell struct{ *collector }

func (c cellByCell) AddRow(row *layout.Row) error {
	for i := range row.Values {
		if err := c.Add(row.Place, row.Reading(i)); err != nil {
			return err
		}
	}
	return nil
}

func TestWholeRowsAreReadAsTheirCellsWouldBe(t *testing.T) {
	zone, err := time.LoadLocation("Europe/Dublin")
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	cells := []string{"", "", "0", "12", "31.5", "0.123456", "700", "255", "9999", "-1", "NA", "broken", "1e9", "42", "66"}
	var text strings.Builder
	text.WriteString("time,s1,s2,s3,s4\n")
	for _, first := range []string{"2026-03-28T20:00:00Z", "2026-10-24T20:00:00Z", "2150-01-01T00:00:00Z"} { // the clocks change in the first two
		start, _ := time.Parse(time.RFC3339, first)
		for i := range 600 {
			text.WriteString(start.Add(time.Duration(i) * time.Minute).In(zone).Format(time.DateTime))
			choices := cells[:[]int{2, len(cells), len(cells)}[random.IntN(3)]]
			for range 4 {
				text.WriteString("," + choices[random.IntN(len(choices))])
			}
			text.WriteString("\n")
		}
	}
	set, err := source.Expand([]string{tempfiles.Folder(t, "log.csv", text.String())}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer set.Close()
	for _, measure := range []road.Measure{road.Speed, road.TravelTime, road.Volume} {
		o := Options{Options: layout.Options{Zone: zone, Measure: measure}, Missing: []string{"42"}, SpeedUnit: 1.609344}
		read := func(sink func(*collector) layout.Sink) []any {
			c := newCollector(t.Context().Err, o, plan{main: measure})
			c.layouts.Sink = sink(c)
			file, err := c.layouts.Read(set.Files[0])
			if err != nil {
				t.Fatal(err)
			}
			c.end(file)
			log := c.finish()
			defer log.Close()
			return []any{log.Report, log.counts, c.series[0].states, c.series[0].suspects, spooled(t, log.spool), spooled(t, log.absences)}
		}
		got, want := read(func(c *collector) layout.Sink { return c }), read(func(c *collector) layout.Sink { return cellByCell{c} })
		for i := range got {
			if !reflect.DeepEqual(got[i], want[i]) {
				t.Errorf("%s: part %d is\n%.300v\nwant\n%.300v", measure, i, fmt.Sprint(got[i]), fmt.Sprint(want[i]))
			}
		}
	}
}

func spooled(t *testing.T, s *spool.Spool) (moments []string) {
	err := s.Each(func(m spool.Moment) error {
		moments = append(moments, fmt.Sprint(m))
		return nil
	})
	if err != nil || len(moments) == 0 {
		t.Fatalf("%d times, error %v", len(moments), err)
	}
	return moments
}

// refusing refuses the row in one line.
type refusing struct {
	*collector
	line int
}

func (r refusing) AddRow(row *layout.Row) error {
	if row.Place.Line >= r.line {
		return row.Place.Errorf("refused")
	}
	return nil
}

func TestTheFirstRowThatIsRefusedEndsAWideTable(t *testing.T) {
	var text strings.Builder
	text.WriteString("time,s1,s2\n")
	for i := range 3000 {
		fmt.Fprintf(&text, "%s,1,2\n", time.Unix(1e9+60*int64(i), 0).UTC().Format(time.RFC3339))
	}
	set, err := source.Expand([]string{tempfiles.Folder(t, "log.csv", text.String()+`"a quote is left open`)}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer set.Close()
	for _, line := range []int{2, 700, 3001} {
		c := newCollector(t.Context().Err, with(layout.Options{Zone: time.UTC}), plan{})
		c.layouts.Sink = refusing{c, line}
		_, err := c.layouts.Read(set.Files[0])
		if want := (table.Place{File: set.Files[0].Name, Line: line}).Errorf("refused"); fmt.Sprint(err) != want.Error() {
			t.Errorf("the error is %v; want %v", err, want)
		}
	}
}
