package api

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
	Networks []summary `json:"networks"`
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
	for _, n := range s.all() {
		body.Networks = append(body.Networks, summarize(n))
	}
	return reply(w, http.StatusOK, body)
}

func (s *Server) show(w http.ResponseWriter, r *http.Request) error {
	n, err := s.network(r)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, summarize(n))
}
