package server

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/server/osrm"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// freeFlow is the value of at that asks for no tick.
const freeFlow = "free"

var errStillPreparing = statusError{http.StatusServiceUnavailable, errors.New("the network is still being prepared for routing; ask again")}

// routing is what the routing routes keep for one version of a network. All its work is done
// for requests, from committed ticks, so tracking never waits for it.
type routing struct {
	router   *route.Router
	free     *route.View
	recent   atomic.Pointer[route.View] // saves reading the same tick again
	expected atomic.Pointer[route.View] // and making the same forecast again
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

// routingAhead returns how far after a time from routingTime a request looks, or zero.
func routingAhead(when url.Values, moment time.Time) (ahead time.Duration, err error) {
	if !when.Has("ahead") {
		return 0, nil
	}
	if moment.IsZero() {
		return 0, param.Errorf("ahead", "needs a tick to forecast from, and free flow has none")
	}
	err = query.AheadParameter(&ahead, "").Set(when.Get("ahead"))
	return ahead, err
}

// view returns the network as it was at a time from routingTime or, unless ahead is zero,
// as it was then expected to become.
func (s *Server) view(ctx context.Context, n *hosted, rt *routing, moment time.Time, ahead time.Duration) (*route.View, error) {
	if moment.IsZero() {
		return rt.free, nil
	}
	recent := &rt.recent
	if ahead > 0 {
		recent = &rt.expected
	}
	if v := recent.Load(); v != nil && v.Conditions().Time.Equal(moment) && (ahead == 0 || v.Conditions().Forecast.Time.Equal(moment.Add(ahead))) {
		return v, nil
	}
	c, err := query.ConditionsAt(ctx, n.History, func() *forecaster.Forecaster { return s.forecaster(n) }, moment, ahead)
	if err != nil {
		return nil, asTimeError(err)
	}
	v, err := rt.router.At(c, route.Exact)
	if err == nil {
		recent.Store(v)
	}
	return v, err
}

func (s *Server) directions(service osrm.Service) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		request, err := osrm.Parse(service, r.PathValue("coordinates"), r.URL.RawQuery)
		if err != nil {
			return err
		}
		var found *osrm.Answer
		err = s.withView(r.Context(), n, request.When, func(_ *routing, view *route.View) (err error) {
			found, err = request.Answer(view)
			return err
		})
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, found)
	}
}

// withView calls use with the network as a request's at, ahead and version name it.
func (s *Server) withView(ctx context.Context, n *hosted, when url.Values, use func(*routing, *route.View) error) error {
	roads, moment, err := routingTime(n.History, when)
	if err != nil {
		return err
	}
	ahead, err := routingAhead(when, moment)
	if err != nil {
		return err
	}
	rt, err := n.preparedFor(roads).routing.await(ctx, s.limits.heavyJobs, func() (*routing, error) { return newRouting(roads.Network()) })
	if err != nil {
		return err
	}
	err = s.limits.computingFor(ahead > 0).during(ctx, func() error {
		view, err := s.view(ctx, n, rt, moment, ahead)
		if err != nil {
			return err
		}
		return use(rt, view)
	})
	if errors.Is(err, route.ErrTooLong) {
		return &osrm.Error{Code: osrm.NoRoute, Reason: err.Error()}
	}
	return err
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
