package server

import (
	"errors"
	"net/http"
	"sync/atomic"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/server/osrm"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// freeFlow is the value of at that asks for no tick.
const freeFlow = "free"

var errStillPreparing = statusError{http.StatusServiceUnavailable, errors.New("the network is still being prepared for routing; ask again")}

// routing is what OSRM's services keep for one network. All its work is done
// for requests, from committed ticks, so tracking never waits for it.
type routing struct {
	preparing *errand // sets the three fields below
	router    *route.Router
	free      *route.View
	err       error // why the network has no routes

	recent atomic.Pointer[osrm.Traffic] // saves reading the same tick again
}

func (g *routing) prepare(net *road.Network) {
	g.router = route.New(net)
	g.free, g.err = g.router.At(route.Conditions{}, route.Exact)
}

// traffic returns the network as it was at the time that a request names.
func (g *routing) traffic(h *store.History, at string) (*osrm.Traffic, error) {
	if _, _, begun := h.Span(); at == freeFlow || at == "" && !begun {
		return &osrm.Traffic{View: g.free}, nil
	}
	moment, err := query.Moment(h, query.Request{At: at})
	if err != nil {
		return nil, err
	}
	if t := g.recent.Load(); t != nil && t.Tick.Equal(moment) {
		return t, nil
	}
	tick, err := h.At(moment)
	if errors.Is(err, store.ErrNoTick) {
		return nil, &query.ParameterError{Name: "at", Reason: err.Error()}
	} else if err != nil {
		return nil, err
	}
	t, settings := osrm.Traffic{Tick: tick.Time.In(h.Zone())}, h.Settings()
	t.View, err = g.router.At(route.Conditions{
		Time: tick.Time, Measure: settings.Measure, Threshold: settings.Threshold, Levels: tick.Levels, Jams: tick.Jams.Alive,
	}, route.Exact)
	if err != nil {
		return nil, err
	}
	g.recent.Store(&t)
	return &t, nil
}

func (s *Server) directions(service osrm.Service) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		request, err := osrm.Parse(service, r.PathValue("coordinates"), r.URL.RawQuery)
		if err != nil {
			return err
		}
		g, net := n.routing, n.History.Network()
		if err := g.preparing.await(r.Context(), s.limits.cutting, func() { g.prepare(net) }); err != nil {
			return err
		} else if g.err != nil {
			return &osrm.Error{Code: osrm.NoRoute, Reason: g.err.Error()}
		}
		var answer *osrm.Answer
		err = s.limits.working.during(r.Context(), func() error {
			traffic, err := g.traffic(n.History, request.At)
			if err == nil {
				answer, err = request.Answer(traffic)
			}
			return err
		})
		if errors.Is(err, route.ErrTooLong) {
			return &osrm.Error{Code: osrm.NoRoute, Reason: err.Error()}
		} else if err != nil {
			return err
		}
		return reply(w, http.StatusOK, answer)
	}
}

// forProfile takes OSRM's profile as the name of a network. While there is only
// one, here or elsewhere, any profile names it.
func (s *Server) forProfile(handle networkHandler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		s.mu.RLock()
		names := s.names()
		s.mu.RUnlock()
		if r.SetPathValue("name", r.PathValue("profile")); len(names) == 1 {
			r.SetPathValue("name", names[0])
		}
		return s.forNetwork(handle)(w, r)
	}
}
