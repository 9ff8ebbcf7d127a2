// Package api serves histories over HTTP, and has the client for those routes.
package api

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
)

// Network is one network that a Server answers for, under its history's name.
type Network struct {
	History *store.History
	Post    func(ctx context.Context, body []byte) error // takes a readings message; nil if not live
	Ready   func() error                                 // says why it is not ready; nil if it always is

	drawing *drawing
}

// Server is the http.Handler for all routes.
type Server struct {
	streams context.Context // event streams end with it; may be nil

	log    zerolog.Logger
	mux    *http.ServeMux
	routes []string // each as "METHOD pattern"
	tiles  Tiles

	mu       sync.RWMutex
	networks map[string]Network
}

// New returns a Server with no networks.
func New(log zerolog.Logger) *Server {
	s := &Server{log: log, mux: http.NewServeMux(), networks: map[string]Network{}}
	s.route(http.MethodGet, "/healthz", healthy)
	s.route(http.MethodGet, "/readyz", s.ready)
	s.route(http.MethodGet, "/v1/networks", s.list)
	s.route(http.MethodGet, "/v1/networks/{name}", s.show)
	s.route(http.MethodGet, "/v1/networks/{name}/partitions", s.answer(query.Partitions))
	s.route(http.MethodGet, "/v1/networks/{name}/blocks", s.answer(query.Blocks))
	s.route(http.MethodGet, "/v1/networks/{name}/jams", s.answer(query.Jams))
	s.route(http.MethodGet, "/v1/networks/{name}/health", s.answer(query.Health))
	s.route(http.MethodGet, "/v1/networks/{name}/evolution", s.answer(query.Evolution))
	s.route(http.MethodGet, "/v1/networks/{name}/segments/{id...}", func(w http.ResponseWriter, r *http.Request) error {
		return s.answer(query.Segment(r.PathValue("id")))(w, r)
	})
	s.route(http.MethodGet, "/v1/networks/{name}/events", s.events)
	s.route(http.MethodPost, "/v1/networks/{name}/readings", s.post)
	s.route(http.MethodGet, "/v1/networks/{name}/geometry", s.geometry)
	s.route(http.MethodGet, "/v1/networks/{name}/frame", s.frame)
	s.route(http.MethodGet, "/v1/networks/{name}/timeline", s.timeline)
	s.route(http.MethodGet, "/v1/config", s.config)
	s.route(http.MethodGet, "/openapi.json", openAPI)
	s.mux.HandleFunc("/", s.page)
	return s
}

// Add starts to answer for a network, in place of any other of its name. It may
// be called while serving.
func (s *Server) Add(n Network) {
	s.mu.Lock()
	defer s.mu.Unlock()
	n.drawing = newDrawing(n.History)
	s.networks[n.History.Settings().Name] = n
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	s.mux.ServeHTTP(w, r)
}

// handler writes nothing if it returns an error.
type handler func(http.ResponseWriter, *http.Request) error

// route checks the method itself, because the mux would refuse in plain text.
func (s *Server) route(method, pattern string, handle handler) {
	s.routes = append(s.routes, method+" "+pattern)
	allowed := []string{method}
	if method == http.MethodGet {
		allowed = append(allowed, http.MethodHead)
	}
	s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		if !slices.Contains(allowed, r.Method) {
			w.Header().Set("Allow", strings.Join(allowed, ", "))
			s.fail(w, r, statusError{http.StatusMethodNotAllowed, fmt.Errorf("this route takes %s, not %s", method, r.Method)})
		} else if err := handle(w, r); err != nil {
			s.fail(w, r, err)
		}
	})
}

// all returns the networks in order of name.
func (s *Server) all() []Network {
	s.mu.RLock()
	defer s.mu.RUnlock()
	var networks []Network
	for _, name := range slices.Sorted(maps.Keys(s.networks)) {
		networks = append(networks, s.networks[name])
	}
	return networks
}

func (s *Server) network(r *http.Request) (Network, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	n, ok := s.networks[r.PathValue("name")]
	if !ok {
		return n, statusError{http.StatusNotFound,
			fmt.Errorf("no network %q; this server has %q", r.PathValue("name"), slices.Sorted(maps.Keys(s.networks)))}
	}
	return n, nil
}

type status struct {
	Status string `json:"status"`
}

func healthy(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, status{"ok"})
}

func (s *Server) ready(w http.ResponseWriter, _ *http.Request) error {
	networks := s.all()
	if len(networks) == 0 {
		return statusError{http.StatusServiceUnavailable, errors.New("no network is open yet")}
	}
	for _, n := range networks {
		if n.Ready == nil {
			continue
		}
		if err := n.Ready(); err != nil {
			return statusError{http.StatusServiceUnavailable, fmt.Errorf("network %s: %w", n.History.Settings().Name, err)}
		}
	}
	return reply(w, http.StatusOK, status{"ready"})
}
