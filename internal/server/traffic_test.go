package server

import (
	"cmp"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"go.yaml.in/yaml/v4"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/live/feed"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/server/metrics"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// motorway returns an empty history of twelve segments of 500 m in a row, for the network "a".
func motorway(t *testing.T) *store.History {
	var links []roadtest.Link
	for s := range 12 {
		links = append(links, roadtest.Link{ID: strconv.Itoa(s), From: strconv.Itoa(s), To: strconv.Itoa(s + 1), Length: 500, FreeSpeed: 100})
	}
	settings := tracker.Defaults(road.Speed)
	settings.Name, settings.K, settings.Interval = "a", 1, 5*time.Minute
	h, err := store.Create(t.TempDir(), roadtest.Build(links), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	return h
}

// addMorning tracks 08:00 to 08:35 on a day of March 2026. From 08:20 on, a segment has the
// speed that slow gives it, if any.
func addMorning(t *testing.T, h *store.History, day int, slow ...float64) {
	r, err := recorder.Start(h)
	check(t, err)
	for tick := range 8 {
		var readings []road.Reading
		for s := range 12 {
			speed := 95.0
			if tick >= 4 && s < len(slow) {
				speed = cmp.Or(slow[s], speed)
			}
			readings = append(readings, road.Reading{Segment: road.Segment(s), Value: speed + float64(tick%2)})
		}
		check(t, r.Add(time.Date(2026, 3, day, 8, 5*tick, 0, 0, time.UTC), recorder.Input{Readings: values.Readings{road.Speed: readings}}))
	}
	check(t, cmp.Or(r.Flush(recorder.Hooks{}), r.Close()))
}

// scrape returns the value of each series of Tailback's own.
func scrape(s *Server) map[string]string {
	series := map[string]string{}
	for _, match := range regexp.MustCompile(`(?m)^(tailback_.*) (\S+)$`).FindAllStringSubmatch(call(s, http.MethodGet, "/metrics", "").Body.String(), -1) {
		series[match[1]] = match[2]
	}
	return series
}

func TestTrafficGaugesComeFromTheHistory(t *testing.T) {
	h, s := motorway(t), New(zerolog.Nop())
	s.Add(Network{History: h})
	// open is the incidents on roads and then the notices, from minor to severe. A gauge with "" must be absent.
	expect := func(when, open string, gauges map[string]string) {
		t.Helper()
		series, got := scrape(s), ""
		for _, scope := range []string{"road", "network"} {
			for _, severity := range []string{"minor", "major", "severe"} {
				got += series[`tailback_open_incidents{network="a",scope="`+scope+`",severity="`+severity+`"}`]
			}
		}
		if got != open {
			t.Errorf("%s, the open incidents are %q, want %q", when, got, open)
		}
		for name, want := range gauges {
			if got := series["tailback_"+name+`{network="a"}`]; got != want {
				t.Errorf("%s, %s is %q, want %q", when, name, got, want)
			}
		}
	}
	expect("before any tick", "000000", map[string]string{"congested_meters": "", "longest_queue_meters": "", "tick_interval_seconds": "300"})
	addMorning(t, h, 2)
	expect("on the first day", "000000", map[string]string{"congested_meters": "0", "longest_queue_meters": "0", "incidents_watched": "0"})
	addMorning(t, h, 3)
	addMorning(t, h, 4)
	addMorning(t, h, 5, 0, 4, 4, 4, 0, 0, 0, 0, 20)
	s = New(zerolog.Nop())
	s.Add(Network{History: h})
	expect("on a new server", "101000", map[string]string{
		"congested_meters": "2000", "congested_segments": "4", "longest_queue_meters": "1500", "longest_queue_segments": "3",
		"measured_meters": "6000", "incidents_watched": "1", "history_readable": "1", "last_tick_timestamp_seconds": "1.7726997e+09",
	})
	addMorning(t, h, 6, slices.Repeat([]float64{55}, 12)...)
	expect("when all is slow", "000010", nil)

	s.Add(Network{History: street(t, "a", 3)})
	expect("without lengths", "000000", map[string]string{"congested_meters": "", "longest_queue_meters": "", "congested_segments": "3"})
}

func TestAlertRulesUseOnlyWhatIsExported(t *testing.T) {
	h, s := motorway(t), New(zerolog.Nop())
	addMorning(t, h, 2)
	s.Add(Network{History: h, Stats: func() live.Stats { return live.Stats{} }})
	outcomes, _, _ := new(feed.Counts).Totals()
	s.SetFeeds(func() []metrics.Feed { return []metrics.Feed{{Network: "a", Snapshots: outcomes}} })
	exported, known := scrape(s), map[string]bool{"up": true, "and": true, "or": true, "unless": true, "sum": true}
	for series := range exported {
		name, _, _ := strings.Cut(series, "{")
		known[name] = true
	}

	var rules struct {
		Groups []struct {
			Rules []struct{ Alert, Expr string }
		}
	}
	text, err := os.ReadFile(need.Source(t, "prometheus/alerts.yml"))
	check(t, cmp.Or(err, yaml.Unmarshal(text, &rules)))
	tests, err := os.ReadFile(need.Source(t, "prometheus/alerts_test.yml"))
	check(t, err)
	notMetrics := regexp.MustCompile(`\{.*?\}|\[.*?\]|\b(without|ignoring|by|on) \(.*?\)|\w+\(`) // labels, ranges and functions
	used := 0
	for _, group := range rules.Groups {
		for _, rule := range group.Rules {
			for _, name := range regexp.MustCompile(`\b[A-Za-z_]\w*`).FindAllString(notMetrics.ReplaceAllString(rule.Expr, " "), -1) {
				used++
				if !known[name] {
					t.Errorf("%s uses %s, which the server does not export", rule.Alert, name)
				}
			}
			if !strings.Contains(string(tests), "alertname: "+rule.Alert+"\n") {
				t.Errorf("%s has no test", rule.Alert)
			}
		}
	}
	// The rules' own tests are worth nothing if their series have other labels than the real ones.
	inputs := regexp.MustCompile(`series: '(tailback_.*?)'`).FindAllStringSubmatch(strings.ReplaceAll(string(tests), `"b"`, `"a"`), -1)
	for _, input := range inputs {
		if exported[input[1]] == "" {
			t.Errorf("alerts_test.yml has the series %s, which the server does not export", input[1])
		}
	}
	if used == 0 || len(inputs) == 0 {
		t.Errorf("found %d names in the rules, and %d series in their tests", used, len(inputs))
	}
}
