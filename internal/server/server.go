// Package server serves histories over HTTP, and has the client for those routes.
package server

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/server/osrm"
)

// Server is the http.Handler for all routes.
type Server struct {
	log     zerolog.Logger
	mux     *http.ServeMux
	routes  []string // each as "METHOD pattern"
	tiles   Tiles
	access  *Access
	limits  limits
	streams context.Context // event streams end with it, or a shutdown would wait for them

	mu       sync.RWMutex
	networks map[string]*hosted
	leaving  map[string]*hosted // removed but still in use, so that a second Remove waits too
	owners   map[string]string  // by network; "" while it has none
}

// New returns a Server with no networks.
func New(log zerolog.Logger) *Server {
	s := &Server{
		log: log, mux: http.NewServeMux(), limits: usualLimits(), streams: context.Background(),
		networks: map[string]*hosted{}, leaving: map[string]*hosted{}, owners: map[string]string{},
	}
	s.mux.HandleFunc("/", s.page)
	s.route(http.MethodGet, "/openapi.json", anyone, openAPI)
	s.route(http.MethodGet, "/healthz", anyone, healthy)
	s.route(http.MethodGet, "/readyz", anyone, s.ready)
	s.route(http.MethodGet, "/metrics", s.reader, s.metrics())
	s.route(http.MethodGet, "/v1/config", s.reader, s.config)
	s.route(http.MethodGet, "/v1/networks", s.reader, s.list)

	const network = "/v1/networks/{name}"
	s.route(http.MethodPost, network+"/readings", s.poster, s.forNetwork(s.limits.posts.around(s.post)))
	s.route(http.MethodGet, network, s.reader, s.forNetwork(show))
	s.route(http.MethodGet, network+"/events", s.reader, s.forNetwork(s.limits.streams.around(s.events)))
	s.route(http.MethodGet, network+"/backup", s.reader, s.forNetwork(s.limits.backups.around(s.backup)))
	for path, handle := range map[string]networkHandler{
		"/partitions": s.answer(query.Partitions),
		"/blocks":     s.answer(query.Blocks),
		"/jams":       s.answer(query.Jams),
		"/health":     s.answer(query.Health),
		"/evolution":  s.answer(query.Evolution),
		"/segments/{id...}": func(w http.ResponseWriter, r *http.Request, n *hosted) error {
			return s.answer(query.Segment(r.PathValue("id")))(w, r, n)
		},
		"/cells":         s.cells,
		"/cells/drawing": s.drawnCells,
		"/geometry":      s.geometry,
		"/frame":         s.frame,
		"/timeline":      s.timeline,
	} {
		s.route(http.MethodGet, network+path, s.reader, s.forNetwork(s.limits.answers.around(handle)))
	}
	for _, service := range []osrm.Service{osrm.Route, osrm.Table} {
		s.route(http.MethodGet, "/"+string(service)+"/v1/{profile}/{coordinates}", s.reader, s.forProfile(s.limits.answers.around(s.directions(service))))
	}
	return s
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
	s.mux.ServeHTTP(w, r)
}

// handler writes nothing if it returns an error.
type handler func(http.ResponseWriter, *http.Request) error

// route checks the method itself, because the mux would refuse in plain text.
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
