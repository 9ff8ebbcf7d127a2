package server

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/tailback/tailback/internal/server/metrics"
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

func (s *Server) metrics() handler {
	scrape := metrics.Handler(func() (live []metrics.Network) {
		s.visitNetworks(func(name string, n Network) {
			if n.Stats != nil {
				live = append(live, metrics.Network{Name: name, Ready: n.Ready == nil || n.Ready() == nil, Stats: n.Stats()})
			}
		})
		return live
	})
	return func(w http.ResponseWriter, r *http.Request) error {
		scrape.ServeHTTP(w, r)
		return nil
	}
}
