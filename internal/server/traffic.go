package server

import (
	"sync"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/server/metrics"
	"github.com/tailback/tailback/internal/store"
)

// traffic reads the last tick of each network on this instance. It uses the history, not
// the live loop, so the figures are there before a new tick has come.
func (s *Server) traffic() (all []metrics.Traffic) {
	var names []string
	s.visitNetworks(func(name string, _ Network) { names = append(names, name) })
	for _, name := range names {
		n, _, _ := s.useNetwork(name)
		if n == nil { // it has just left
			continue
		}
		all = append(all, s.trafficOf(name, n))
	}
	return all
}

func (s *Server) trafficOf(name string, n *hosted) metrics.Traffic {
	defer n.users.Done()
	traffic, err := n.traffic.read(n.History)
	if err != nil {
		s.log.Error().Err(err).Str("network", name).Msg("the last tick cannot be read, so /metrics lacks its traffic")
	}
	return metrics.Traffic{Network: name, Interval: n.History.Settings().Interval, Last: traffic}
}

// trafficCache lets all the scrapes between two ticks share one reading.
type trafficCache struct {
	mu   sync.Mutex
	last *query.Traffic
}

func (c *trafficCache) read(h *store.History) (*query.Traffic, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, last, ok := h.Span(); ok && c.last != nil && c.last.Time.Equal(last) {
		return c.last, nil
	}
	traffic, err := query.LastTraffic(h)
	if err != nil {
		return nil, err
	}
	c.last = &traffic
	return c.last, nil
}
