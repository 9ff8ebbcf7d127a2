// Package metrics reports networks, their traffic and the process to Prometheus.
package metrics

import (
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tailback/tailback/internal/live"
)

// Network is one network at the moment of a scrape.
type Network struct {
	Name  string
	Ready bool
	live.Stats
}

// Feed is the totals of a network's URL or folder. They exist before the network does.
type Feed struct {
	Network       string
	Snapshots     map[string]int // by outcome
	Sent, LeftOut int            // readings
}

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("tailback_"+name, help, append([]string{"network"}, labels...), nil)
}

var (
	ready    = describe("ready", "1 if tracking has caught up with the readings topic.")
	lag      = describe("lag_messages", "Messages on the readings topic that are not yet read.")
	used     = describe("readings_used_total", "Readings that went into a tick.")
	rejected = describe("readings_rejected_total", "Readings that were not used.", "reason")
	ticks    = describe("tick_duration_seconds", "Time spent on tracking ticks.")
	lastTick = describe("last_tick_duration_seconds", "Time spent on tracking the last tick.")
	age      = describe("last_tick_age_seconds", "Time since the last tick was tracked or, before the first, since the process started.")
	outbox   = describe("outbox_messages", "Messages that are committed but not yet published.")
	late     = describe("late_stored_bytes", "Room taken by the late readings that are stored for a rebuild.")

	snapshots   = describe("feed_snapshots_total", "Snapshots of the feed, and tries to get one.", "outcome")
	feedSent    = describe("feed_readings_sent_total", "Readings that were new in their snapshot.")
	feedLeftOut = describe("feed_readings_left_out_total", "Readings in snapshots that were unusable or on no road.")
)

// Handler answers scrapes, and calls networks, feeds and traffic once for each.
func Handler(networks func() []Network, feeds func() []Feed, traffic func() []Traffic) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{networks, feeds, time.Now()}, trafficCollector(traffic),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// collector keeps no series, so those of a network disappear when it moves to another instance.
type collector struct {
	networks func() []Network
	feeds    func() []Feed
	started  time.Time
}

func (collector) Describe(out chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{ready, lag, used, rejected, ticks, lastTick, age, outbox, late, snapshots, feedSent, feedLeftOut} {
		out <- d
	}
}

func (c collector) Collect(out chan<- prometheus.Metric) {
	for _, f := range c.feeds() {
		for outcome, count := range f.Snapshots {
			out <- prometheus.MustNewConstMetric(snapshots, prometheus.CounterValue, float64(count), f.Network, outcome)
		}
		out <- prometheus.MustNewConstMetric(feedSent, prometheus.CounterValue, float64(f.Sent), f.Network)
		out <- prometheus.MustNewConstMetric(feedLeftOut, prometheus.CounterValue, float64(f.LeftOut), f.Network)
	}
	for _, n := range c.networks() {
		since := n.TrackedAt
		if since.IsZero() {
			since = c.started // so that an alert on the age also fires for a feed that never starts
		}
		for d, value := range map[*prometheus.Desc]float64{
			ready: oneIf(n.Ready), lag: float64(n.Lag), lastTick: n.LastTickSeconds, age: time.Since(since).Seconds(), outbox: float64(n.Outbox),
			late: float64(n.LateBytes),
		} {
			out <- prometheus.MustNewConstMetric(d, prometheus.GaugeValue, value, n.Name)
		}
		out <- prometheus.MustNewConstSummary(ticks, uint64(n.Ticks), n.TickSeconds, nil, n.Name)
		out <- prometheus.MustNewConstMetric(used, prometheus.CounterValue, float64(n.Readings["used"]), n.Name)
		for _, reason := range live.Reasons { // also at zero, or a rate would miss the first
			out <- prometheus.MustNewConstMetric(rejected, prometheus.CounterValue, float64(n.Readings[reason]), n.Name, reason)
		}
	}
}
