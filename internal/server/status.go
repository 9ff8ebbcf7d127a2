package server

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/tailback/tailback/internal/server/metrics"
	"github.com/tailback/tailback/road"
)

type status struct {
	Status string `json:"status"`
}

func healthy(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, status{"ok"})
}

// ready answers anyone, but gives the reason only to a client that may read,
// because the reason may name networks and brokers.
func (s *Server) ready(w http.ResponseWriter, r *http.Request) error {
	err := s.whyNotReady()
	if err == nil {
		return reply(w, http.StatusOK, status{"ready"})
	}
	if s.checkRead(r) != nil {
		err = errors.New("not ready; whoever may read is told why")
	}
	return statusError{http.StatusServiceUnavailable, err}
}

// whyNotReady returns nil if the networks here have caught up and the others
// have owners.
func (s *Server) whyNotReady() (why error) {
	here := 0
	others := s.visitNetworks(func(name string, n Network) {
		here++
		if n.Ready == nil {
			return
		}
		if err := n.Ready(); err != nil {
			why = errors.Join(why, fmt.Errorf("network %s: %w", name, err))
		}
	})
	if here+len(others) == 0 {
		return errors.New("no network is open yet")
	}
	for _, other := range others {
		if other.URL == "" {
			why = errors.Join(why, errUnowned(other.Name))
		}
	}
	return why
}

// SetFeeds says where the metrics of polled feeds come from. Call it before serving.
func (s *Server) SetFeeds(feeds func() []metrics.Feed) { s.feeds = feeds }

func (s *Server) metrics() handler {
	scrape := metrics.Handler(func() (live []metrics.Network) {
		s.visitNetworks(func(name string, n Network) {
			if n.Stats != nil {
				live = append(live, metrics.Network{Name: name, Ready: n.Ready == nil || n.Ready() == nil, Stats: n.Stats()})
			}
		})
		return live
	}, func() []metrics.Feed { return s.feeds() }, s.traffic)
	return func(w http.ResponseWriter, r *http.Request) error {
		scrape.ServeHTTP(w, r)
		return nil
	}
}

type summary struct {
	Name            string       `json:"name"`
	Segments        int          `json:"segments"`
	Nodes           int          `json:"nodes"`
	Measure         road.Measure `json:"measure"`
	Threshold       road.Level   `json:"threshold"`
	IntervalSeconds float64      `json:"interval_seconds"`
	Timezone        string       `json:"timezone"`
	K               int          `json:"k"`
	Shape           string       `json:"shape"`
	First           *time.Time   `json:"first"` // null before the first tick
	Last            *time.Time   `json:"last"`
	Live            bool         `json:"live"`
	Versions        []version    `json:"versions"` // oldest first; Segments and Nodes are those of the last
}

type version struct {
	Version int        `json:"version"`
	After   *time.Time `json:"after"` // the last tick before it; null if there was none
}

type listing struct {
	Networks  []summary   `json:"networks"`
	Elsewhere []elsewhere `json:"elsewhere,omitempty"`
}

// elsewhere is a network that is not on this instance.
type elsewhere struct {
	Name string `json:"name"`
	URL  string `json:"url"` // its owner's; empty while it has none
}

func summarize(n Network) summary {
	net, s := n.History.Network(), n.History.Settings()
	sum := summary{
		Name: s.Name, Segments: net.NumSegments(), Nodes: net.NumNodes(), Measure: s.Measure, Threshold: s.Threshold,
		IntervalSeconds: s.Interval.Seconds(), Timezone: s.Timezone, K: s.K, Shape: s.Shape.String(), Live: n.Post != nil,
	}
	for _, roads := range n.History.Versions() {
		v := version{Version: roads.Version}
		if after, ok := roads.After(); ok {
			v.After = &after
		}
		sum.Versions = append(sum.Versions, v)
	}
	if first, last, ok := n.History.Span(); ok {
		sum.First, sum.Last = &first, &last
	}
	return sum
}

func (s *Server) list(w http.ResponseWriter, _ *http.Request) error {
	body := listing{Networks: []summary{}}
	body.Elsewhere = s.visitNetworks(func(_ string, n Network) { body.Networks = append(body.Networks, summarize(n)) })
	return reply(w, http.StatusOK, body)
}

func show(w http.ResponseWriter, _ *http.Request, n *hosted) error {
	return reply(w, http.StatusOK, summarize(n.Network))
}
