package report

import (
	"cmp"
	"math"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// weekOfMornings tracks twelve segments of 1 km from 08:00 to 10:00, from Monday 2 March 2026 to Saturday,
// at 100 km/h. On Friday, for half an hour from 09:00, s2 and s3 do 5 km/h and s8 does 30.
func weekOfMornings(t *testing.T) *store.History {
	var links []roadtest.Link
	for s := range 12 {
		links = append(links, roadtest.Link{ID: "s" + strconv.Itoa(s), From: strconv.Itoa(s), To: strconv.Itoa(s + 1), Length: 1000, FreeSpeed: 100})
	}
	settings := tracker.Defaults(road.Speed)
	settings.K, settings.Interval, settings.TrustDetectors = 1, 5*time.Minute, true
	h, err := store.Create(t.TempDir(), roadtest.Build(links), settings)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = h.Close() })
	r, err := recorder.Start(h)
	if err != nil {
		t.Fatal(err)
	}
	for tick := range 6 * 24 {
		at := time.Date(2026, 3, 2+tick/24, 8, 5*(tick%24), 0, 0, time.UTC)
		var slow map[road.Segment]float64
		if at.Weekday() == time.Friday && at.Hour() == 9 && at.Minute() < 30 {
			slow = map[road.Segment]float64{2: 5, 3: 5, 8: 30}
		}
		var readings []road.Reading
		for s := range road.Segment(12) {
			readings = append(readings, road.Reading{Segment: s, Value: cmp.Or(slow[s], 100)})
		}
		err = cmp.Or(err, r.Add(at, recorder.Input{Readings: values.Readings{road.Speed: readings}}))
	}
	if err := cmp.Or(err, r.Flush(recorder.Hooks{}), r.Close()); err != nil {
		t.Fatal(err)
	}
	return h
}

func TestIncidentsComeFirstAndDaysWithoutHistoryAreNamed(t *testing.T) {
	h := weekOfMornings(t)
	for parameters, pattern := range map[string]string{
		// 2 km at 5 km/h take 24 minutes, in place of 1.2.
		"": `class="headlines"><p><b>2</b> incidents: 1 severe, 0 major and 1 minor<.*<ul>\s*<li>The worst incident was at segment s3, from Fri 6 Mar 2026, 09:00. It was severe, and added up to 22 min` +
			`.*on 4 of the 6 days \(2 Mar to 4 Mar, 7 Mar\).*<td>segment s3</td><td>severe</td><td>Fri 6 Mar, 09:00</td><td>30 min</td><td>2 km</td>.*<td>segment s8</td><td>minor` +
			`.*class="range" d="M.*Speed in km/h at the head of incident 1.*id="where".*Speed in km/h at the bottleneck on that day`,
		"units=imperial":     `<td>1.2 mi</td>.*Speed in mph at the head`,
		"through=2026-03-05": `<b>0</b> incidents on 1 day with enough history to tell.*None was found. There was too little history to find them on 3 of the 4 days`,
		"through=2026-03-04": `class="headlines"><p><b>0%.*its cause. There was too little history to find them on any day`,
	} {
		given, _ := url.ParseQuery(parameters)
		r, err := Parse(given)
		if err != nil {
			t.Fatal(err)
		}
		var page strings.Builder
		if _, err := r.Write(t.Context(), h, &page); err != nil {
			t.Fatal(err)
		}
		_, body, _ := strings.Cut(page.String(), "<body>")
		if !regexp.MustCompile("(?s)"+pattern).MatchString(body) || regexp.MustCompile(`(?i)crash|accident|NaN`).MatchString(body) {
			t.Errorf("with %q, want %s in\n%.3000s", parameters, pattern, body)
		}
	}
}

func TestAChartBreaksItsLinesWhereFiguresAreMissing(t *testing.T) {
	at := func(hour int) time.Time { return time.Date(2026, 3, 2, hour, 0, 0, 0, time.UTC) }
	nan := math.NaN()
	c := drawPoints([]point{{at(0), 100, nan, nan, nan}, {at(1), nan, 50, 0, 100}, {at(2), 0, 50, 0, 100}, {at(3), 50, nan, nan, nan}, {at(6), 50, nan, nan, nan}}, 2*time.Hour)
	got := strings.Join([]string{c.Top, c.Readings, c.Usual, c.Range}, " | ")
	if want := "100 | M44.0 8.0h0M256.0 78.0L362.0 43.0h0M680.0 43.0h0 | M150.0 43.0L256.0 43.0 | M150.0 8.0L256.0 8.0L256.0 78.0L150.0 78.0Z"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
