package server

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/server/web"
)

// Tiles is the URL template of a base map; the zero value is none. A pointer to
// it is a command-line flag.
type Tiles struct{ template, origin string }

// tilesOrigin matches only what a Content-Security-Policy can name.
var tilesOrigin = regexp.MustCompile(`^(https?://[A-Za-z0-9.-]+(?::[0-9]+)?)/`)

// Set takes a template such as https://tiles.example.org/{z}/{x}/{y}.png, or "".
func (t *Tiles) Set(template string) error {
	origin := tilesOrigin.FindStringSubmatch(template)
	switch {
	case template == "":
		*t = Tiles{}
		return nil
	case strings.Contains(template, "{s}"):
		return errors.New("write one server's name in place of {s}")
	case origin == nil:
		return errors.New("it must start with http:// or https://, a host name or IPv4 address, and a path")
	}
	for _, placeholder := range []string{"{z}", "{x}", "{y}"} {
		if !strings.Contains(template, placeholder) {
			return fmt.Errorf("it lacks %s; write it as https://tiles.example.org/{z}/{x}/{y}.png", placeholder)
		}
	}
	*t = Tiles{template, origin[1]}
	return nil
}

func (t *Tiles) String() string { return t.template }

// Type names the flag's value in help.
func (t *Tiles) Type() string { return "URL" }

// SetTiles gives the map a base map. Call it before serving.
func (s *Server) SetTiles(t Tiles) { s.tiles = t }

// SetUnits chooses the units that the map opens with. Call it before serving.
func (s *Server) SetUnits(u output.Units) { s.units = u }

type config struct {
	Tiles string       `json:"tiles"`
	Units output.Units `json:"units,omitempty"`
}

func (s *Server) config(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, config{s.tiles.template, s.units})
}

// page serves the map's files, and answers for every path that has no route.
func (s *Server) page(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'self'; object-src 'none'; "+
			strings.TrimSpace("img-src 'self' blob: "+s.tiles.origin)) // a picture that needs the token is fetched first, and shown as a blob
		file := &notFoundCatcher{ResponseWriter: w}
		web.Handler().ServeHTTP(file, r)
		if !file.missing {
			return
		}
	}
	s.fail(w, r, statusError{http.StatusNotFound, fmt.Errorf("no route %q for %s; /openapi.json lists them", r.URL.Path, r.Method)})
}

// notFoundCatcher holds back a 404, so that it can be sent as other errors are.
type notFoundCatcher struct {
	http.ResponseWriter
	missing bool
}

func (w *notFoundCatcher) WriteHeader(code int) {
	w.missing = code == http.StatusNotFound
	if !w.missing {
		w.ResponseWriter.WriteHeader(code)
	}
}

func (w *notFoundCatcher) Write(b []byte) (int, error) {
	if w.missing {
		return len(b), nil
	}
	return w.ResponseWriter.Write(b)
}
