package metrics

import (
	"math"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/query"
)

// Traffic is what a network's history says of its last tick. The network need not be live.
type Traffic struct {
	Network  string
	Interval time.Duration
	Last     *query.Traffic // nil if the history could not be read
}

var (
	readable = describe("history_readable", "1 if the last tick could be read for this scrape.")
	interval = describe("tick_interval_seconds", "The length of a tick.")
	tickTime = describe("last_tick_timestamp_seconds", "The start of the last tick, by the clock of the readings.")

	measuredMetres    = describe("measured_meters", "Length of the segments that have a level in the last tick.")
	measuredSegments  = describe("measured_segments", "Segments that have a level in the last tick.")
	congestedMetres   = describe("congested_meters", "Length of the segments that are congested in the last tick.")
	congestedSegments = describe("congested_segments", "Segments that are congested in the last tick.")
	queueMetres       = describe("longest_queue_meters", "Length of the longest queue in the last tick.")
	queueSegments     = describe("longest_queue_segments", "Segments of the longest queue in the last tick.")

	openIncidents = describe("open_incidents", "Incidents that are open in the last tick. One with the scope network is a notice that much of it is slow.", "scope", "severity")
	watched       = describe("incidents_watched", "1 if there is enough history to raise incidents at the time of the last tick.")
)

// trafficCollector keeps no series, like collector.
type trafficCollector func() []Traffic

func (trafficCollector) Describe(out chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{
		readable, interval, tickTime, measuredMetres, measuredSegments, congestedMetres, congestedSegments, queueMetres, queueSegments, openIncidents, watched,
	} {
		out <- d
	}
}

func (traffic trafficCollector) Collect(out chan<- prometheus.Metric) {
	for _, t := range traffic() {
		t.collect(func(d *prometheus.Desc, value float64, labels ...string) {
			if !math.IsNaN(value) { // what is not known has no series
				out <- prometheus.MustNewConstMetric(d, prometheus.GaugeValue, value, append([]string{t.Network}, labels...)...)
			}
		})
	}
}

func (t Traffic) collect(gauge func(d *prometheus.Desc, value float64, labels ...string)) {
	c := t.Last
	gauge(interval, t.Interval.Seconds())
	gauge(readable, oneIf(c != nil))
	if c == nil {
		return
	}
	if !c.Time.IsZero() {
		gauge(tickTime, float64(c.Time.UnixMilli())/1000)
	}
	gauge(measuredMetres, c.Measured.Metres)
	gauge(measuredSegments, c.Measured.Segments)
	gauge(congestedMetres, c.Congested.Metres)
	gauge(congestedSegments, c.Congested.Segments)
	gauge(queueMetres, c.LongestQueue.Metres)
	gauge(queueSegments, c.LongestQueue.Segments)
	gauge(watched, oneIf(c.Watched))
	for _, wide := range []bool{false, true} {
		for _, severity := range incidents.Severities { // also at zero, so that a rule can tell none from not known
			count := 0.0
			for _, in := range c.Incidents {
				count += oneIf(in.Wide == wide && in.Severity == severity)
			}
			gauge(openIncidents, count, incidents.Incident{Wide: wide}.Scope(), severity.String())
		}
	}
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
