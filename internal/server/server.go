// Package server serves histories over HTTP, and has the client for those routes.
package server

import (
	"context"
	"fmt"
	"log"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/server/metrics"
	"github.com/tailback/tailback/internal/server/osrm"
)

// Server is the http.Handler for all routes.
type Server struct {
	log     zerolog.Logger
	mux     *http.ServeMux
	routes  []string // each as "METHOD pattern"
	tiles   Tiles
	units   output.Units
	access  *Access
	limits  limits
	feeds   func() []metrics.Feed
	streams context.Context // ends the event streams, which a shutdown would otherwise wait for

	mu       sync.RWMutex
	networks map[string]*hosted
	leaving  map[string]*hosted // removed but still in use, so that a second Remove waits too
	owners   map[string]string  // by network, the URL of the instance that has it; "" while none does
}

// New returns a Server with no networks.
func New(log zerolog.Logger) *Server {
	s := &Server{
		log: log, mux: http.NewServeMux(), limits: defaultLimits(), streams: context.Background(), feeds: func() []metrics.Feed { return nil },
		networks: map[string]*hosted{}, leaving: map[string]*hosted{}, owners: map[string]string{},
	}
	s.mux.HandleFunc("/", s.page)
	s.route(http.MethodGet, "/openapi.json", allowAnyone, openAPI)
	s.route(http.MethodGet, "/healthz", allowAnyone, healthy)
	s.route(http.MethodGet, "/readyz", allowAnyone, s.ready)
	s.route(http.MethodGet, "/metrics", s.checkRead, s.metrics())
	s.route(http.MethodGet, "/v1/config", s.checkRead, s.config)
	s.route(http.MethodGet, "/v1/networks", s.checkRead, s.list)

	const network = "/v1/networks/{name}"
	s.route(http.MethodPost, network+"/readings", s.checkPost, s.forNetwork(s.limits.posts.around(s.post)))
	s.route(http.MethodGet, network, s.checkRead, s.forNetwork(show))
	s.route(http.MethodGet, network+"/events", s.checkRead, s.forNetwork(s.limits.streams.around(s.events)))
	s.route(http.MethodGet, network+"/backup", s.checkRead, s.forNetwork(s.limits.backups.around(s.backup)))
	reads := map[string]networkHandler{
		"/cells":         s.cells,
		"/cells/drawing": s.drawnCells,
		"/geometry":      s.geometry,
		"/report":        s.report,
		"/route":         s.quickestRoute,
		"/frame":         s.frame,
		"/timeline":      s.timeline,

		"/timeline/typical":          s.typicalTimeline,
		"/forecast/drawing":          s.drawnForecast,
		"/forecast/segments/{id...}": s.segmentForecast,
	}
	for _, q := range query.Questions {
		reads[questionPath(q)] = s.answer(q)
	}
	for path, handle := range reads {
		s.route(http.MethodGet, network+path, s.checkRead, s.forNetwork(s.limits.answers.around(handle)))
	}
	for _, service := range []osrm.Service{osrm.Route, osrm.Table} {
		s.route(http.MethodGet, "/"+string(service)+"/v1/{profile}/{coordinates}", s.checkRead, s.forProfile(s.limits.answers.around(s.directions(service))))
	}
	return s
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
	if s.access != nil && s.access.allowOrigin(w, r) {
		return
	}
	s.mux.ServeHTTP(w, r)
}

// handler writes nothing if it returns an error.
type handler func(http.ResponseWriter, *http.Request) error

// route adds a route. It checks the method itself, because the mux would refuse a
// wrong one in plain text, not JSON.
func (s *Server) route(method, pattern string, admit guard, handle handler) {
	s.routes = append(s.routes, method+" "+pattern)
	allowed := []string{method}
	if method == http.MethodGet {
		allowed = append(allowed, http.MethodHead)
	}
	s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		if !slices.Contains(allowed, r.Method) {
			w.Header().Set("Allow", strings.Join(allowed, ", "))
			s.fail(w, r, statusError{http.StatusMethodNotAllowed, fmt.Errorf("this route takes %s, not %s", method, r.Method)})
		} else if err := admit(r); err != nil {
			s.fail(w, r, err)
		} else if err := handle(w, r); err != nil {
			s.fail(w, r, err)
		}
	})
}

// These are round numbers that were set by judgement, not by load tests.
// docs/reference/http.md lists them.
const (
	maxConnections = 1024
	maxHeader      = 32 << 10
	headerWait     = 10 * time.Second
	requestWait    = time.Minute // for the header and the body together
	idleWait       = time.Minute
	stopWait       = 2 * time.Second // for requests under way, at shutdown
)

// Serve answers on l until ctx ends. It then removes every network, so that the
// caller may close their histories. Call it once.
func (s *Server) Serve(ctx context.Context, l net.Listener) error {
	s.streams = ctx
	server := &http.Server{
		Handler: s, MaxHeaderBytes: maxHeader, ErrorLog: log.New(s.log, "", 0),
		ReadHeaderTimeout: headerWait, ReadTimeout: requestWait, WriteTimeout: s.limits.stall, IdleTimeout: idleWait,
	}
	defer s.removeAll()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(netutil.LimitListener(l, maxConnections)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopWait)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		return server.Close() // a slow client does not hold up the stop
	}
	return nil
}

func (s *Server) removeAll() {
	var names []string
	s.visitNetworks(func(name string, _ Network) { names = append(names, name) })
	for _, name := range names {
		s.Remove(name)
	}
}
