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
	router *route.Router
	free   *route.View
	recent atomic.Pointer[route.View] // saves reading the same tick again
}

func newRouting(net *road.Network) (*routing, error) {
	router := route.New(net)
	free, err := router.At(route.Conditions{}, route.Exact)
	if err != nil {
		return nil, &osrm.Error{Code: osrm.NoRoute, Reason: err.Error()}
	}
	return &routing{router: router, free: free}, nil
}

// view returns the network as it was at the time that a request names.
func (rt *routing) view(h *store.History, at string) (*route.View, error) {
	if _, _, hasTicks := h.Span(); at == freeFlow || at == "" && !hasTicks {
		return rt.free, nil
	}
	moment, err := query.Moment(h, at)
	if err != nil {
		return nil, err
	}
	if v := rt.recent.Load(); v != nil && v.Conditions().Time.Equal(moment) {
		return v, nil
	}
	tick, err := h.At(moment)
	if errors.Is(err, store.ErrNoTick) {
		return nil, param.Errorf("at", "%v", err)
	} else if err != nil {
		return nil, err
	}
	v, err := rt.router.At(answer.Conditions(h.Settings(), h.Zone(), tick), route.Exact)
	if err == nil {
		rt.recent.Store(v)
	}
	return v, err
}

func (s *Server) directions(service osrm.Service) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		request, err := osrm.Parse(service, r.PathValue("coordinates"), r.URL.RawQuery)
		if err != nil {
			return err
		}
		net := n.History.Network()
		rt, err := n.routing.await(r.Context(), s.limits.heavyJobs, func() (*routing, error) { return newRouting(net) })
		if err != nil {
			return err
		}
		var found *osrm.Answer
		err = s.limits.computing.during(r.Context(), func() error {
			view, err := rt.view(n.History, request.At)
			if err == nil {
				found, err = request.Answer(view)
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
