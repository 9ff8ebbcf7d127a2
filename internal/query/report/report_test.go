package report

import (
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/testkit/roadworks"
)

func TestAReportAgreesWithQueryHealthAcrossChangesOfNetwork(t *testing.T) {
	h := roadworks.WithChanges(t, 1).History
	values := url.Values{"hours": {"07:25-07:45,07:50-08:15"}}
	r, err := Parse(values)
	if err != nil {
		t.Fatal(err)
	}
	f, err := r.find(t.Context(), h)
	if err != nil {
		t.Fatal(err)
	}
	want, err := query.Find[query.HealthAnswer](t.Context(), h, query.Health, values)
	if err != nil {
		t.Fatal(err)
	}
	compared := 0
	for _, failure := range want.Segments {
		if s, _ := f.net.Segment(failure.ID); failure.Value != nil && failure.Status == health.Silent.String() {
			compared++
			if got := time.Duration(f.tally.Segments[s].Failed[health.Silent]) * h.Settings().Interval; got.Minutes() != failure.Minutes {
				t.Errorf("%s was silent for %v, and query health says %v minutes", failure.ID, got, failure.Minutes)
			}
		}
	}
	var page strings.Builder
	if _, err := r.Write(t.Context(), h, &page); err != nil || compared == 0 {
		t.Fatalf("compared %d failures: %v", compared, err)
	}
	if !strings.Contains(page.String(), "The road network changed") {
		t.Error("the report does not say that the network changed")
	}
}

func TestTheMapOfALargeNetworkIsSmall(t *testing.T) {
	f := &findings{Request: new(Request), net: fixtures.NewCity(60_000, 1).Network}
	classes := make([]string, f.net.NumSegments())
	for s := range classes {
		classes[s] = fmt.Sprint("c", s%6)
	}
	var p places
	f.drawMap(&p, classes)
	bytes, strokes := 0, 0
	for _, l := range p.Layers {
		bytes, strokes = bytes+len(l.Path), strokes+strings.Count(l.Path, "M")
	}
	if strokes < 5000 || strokes > maxStrokes || bytes > 400_000 {
		t.Errorf("the map has %d strokes in %d bytes", strokes, bytes)
	}
}

func TestFiguresAreNotRoundedToNothingOrToAll(t *testing.T) {
	got := []string{percent(0), percent(0.0004), percent(0.042), percent(0.5), percent(0.996), percent(0.9996), percent(1), percent(math.NaN()),
		number(0.25), number(12.34), number(999.6), number(-123456.7), withDecimals(1234.5, 2), minutes(125), minutes(0.5)}
	want := []string{"0%", "<0.1%", "4.2%", "50%", "99.6%", ">99.9%", "100%", none, "0.25", "12.3", "1,000", "-123,457", "1,234.50", "2 h 05 min", "30 s"}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
