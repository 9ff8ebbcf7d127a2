package server

import (
	"errors"
	"net/http"
	"sync/atomic"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/answer"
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
	preparing *onceJob // sets the three fields below
	router    *route.Router
	free      *route.View
	err       error // why the network has no routes

	recent atomic.Pointer[osrm.Traffic] // saves reading the same tick again
}

func (rt *routing) prepare(net *road.Network) {
	rt.router = route.New(net)
	rt.free, rt.err = rt.router.At(route.Conditions{}, route.Exact)
}

// traffic returns the network as it was at the time that a request names.
func (rt *routing) traffic(h *store.History, at string) (*osrm.Traffic, error) {
	if _, _, hasTicks := h.Span(); at == freeFlow || at == "" && !hasTicks {
		return &osrm.Traffic{View: rt.free}, nil
	}
	moment, err := query.Moment(h, at)
	if err != nil {
		return nil, err
	}
	if t := rt.recent.Load(); t != nil && t.Tick.Equal(moment) {
		return t, nil
	}
	tick, err := h.At(moment)
	if errors.Is(err, store.ErrNoTick) {
		return nil, param.Errorf("at", "%v", err)
	} else if err != nil {
		return nil, err
	}
	t := osrm.Traffic{Tick: tick.Time.In(h.Zone())}
	t.View, err = rt.router.At(answer.Conditions(h.Settings(), h.Zone(), tick), route.Exact)
	if err != nil {
		return nil, err
	}
	rt.recent.Store(&t)
	return &t, nil
}

func (s *Server) directions(service osrm.Service) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		request, err := osrm.Parse(service, r.PathValue("coordinates"), r.URL.RawQuery)
		if err != nil {
			return err
		}
		rt, net := n.routing, n.History.Network()
		if err := rt.preparing.await(r.Context(), s.limits.heavyJobs, func() { rt.prepare(net) }); err != nil {
			return err
		} else if rt.err != nil {
			return &osrm.Error{Code: osrm.NoRoute, Reason: rt.err.Error()}
		}
		var found *osrm.Answer
		err = s.limits.computing.during(r.Context(), func() error {
			traffic, err := rt.traffic(n.History, request.At)
			if err == nil {
				found, err = request.Answer(traffic)
			}
			return err
		})
		if errors.Is(err, route.ErrTooLong) {
			return &osrm.Error{Code: osrm.NoRoute, Reason: err.Error()}
		} else if err != nil {
			return err
		}
		return reply(w, http.StatusOK, found)
	}
}

// forProfile takes OSRM's profile as the name of a network. While there is only
// one, here or elsewhere, any profile names it.
func (s *Server) forProfile(handle networkHandler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		s.mu.RLock()
		names := s.names()
		s.mu.RUnlock()
		r.SetPathValue("name", r.PathValue("profile"))
		if len(names) == 1 {
			r.SetPathValue("name", names[0])
		}
		return s.forNetwork(handle)(w, r)
	}
}
