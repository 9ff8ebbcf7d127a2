package server

import (
	"errors"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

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

// routing is what OSRM's services keep for one version of a network. All its work is done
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

// routingTime returns the network that a request's at and version name, and a time at
// which its tick can be read. The time is zero for free flow.
func routingTime(h *store.History, when url.Values) (roads *store.Roads, moment time.Time, err error) {
	at := when.Get("at")
	_, last, hasTicks := h.Span()
	if at == freeFlow || at == "" && (!hasTicks || when.Has("version")) {
		when.Del("at")
		roads, err = requestedRoads(h, when)
		return roads, time.Time{}, err
	}
	if when.Has("version") {
		return nil, moment, errVersionWithTime
	}
	if moment, err = query.Moment(h, at); err != nil {
		return nil, moment, err
	}
	if hasTicks && moment.After(last) {
		moment = last // or a tick of a new network could come while this one is prepared
	}
	roads, err = query.RoadsAt(h, moment)
	return roads, moment, asTimeError(err)
}

// asTimeError makes a missing tick a mistake in the parameter at.
func asTimeError(err error) error {
	if errors.Is(err, store.ErrNoTick) {
		return param.Errorf("at", "%v", err)
	}
	return err
}

// view returns the network as it was at a time from routingTime.
func (rt *routing) view(h *store.History, moment time.Time) (*route.View, error) {
	if moment.IsZero() {
		return rt.free, nil
	}
	if v := rt.recent.Load(); v != nil && v.Conditions().Time.Equal(moment) {
		return v, nil
	}
	tick, err := h.At(moment)
	if err != nil {
		return nil, asTimeError(err)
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
		roads, moment, err := routingTime(n.History, request.When)
		if err != nil {
			return err
		}
		rt, err := n.preparedFor(roads).routing.await(r.Context(), s.limits.heavyJobs, func() (*routing, error) { return newRouting(roads.Network()) })
		if err != nil {
			return err
		}
		var found *osrm.Answer
		err = s.limits.computing.during(r.Context(), func() error {
			view, err := rt.view(n.History, moment)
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
