package server

import (
	"net/http"
	"time"

	"github.com/tailback/tailback/road"
)

type summary struct {
	Name            string       `json:"name"`
	Segments        int          `json:"segments"`
	Nodes           int          `json:"nodes"`
	Measure         road.Measure `json:"measure"`
	Threshold       road.Level   `json:"threshold"`
	IntervalSeconds float64      `json:"interval_seconds"`
	Timezone        string       `json:"timezone"`
	K               int          `json:"k"`
	First           *time.Time   `json:"first"` // null before the first tick
	Last            *time.Time   `json:"last"`
	Live            bool         `json:"live"`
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
		IntervalSeconds: s.Interval.Seconds(), Timezone: s.Timezone, K: s.K, Live: n.Post != nil,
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
