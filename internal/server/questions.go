package server

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/query/param"
)

// These headers repeat an answer's fields next and note, which not every format has.
const (
	nextHeader = "Tailback-Next"
	noteHeader = "Tailback-Note"
)

// questionPath returns the pattern of a question's route, below that of a network.
func questionPath(q *query.Question) string {
	if q.Argument != "" {
		return "/" + q.Route + "/{" + strings.ToLower(q.Argument) + "...}"
	}
	return "/" + q.Route
}

func (s *Server) answer(q *query.Question) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		values, err := url.ParseQuery(r.URL.RawQuery)
		if err != nil {
			return BadRequest(fmt.Errorf("query string: %w", err))
		}
		request, err := q.Parse(r.PathValue(strings.ToLower(q.Argument)), values)
		if err != nil {
			return err
		}
		request.Forecaster = func() *forecaster.Forecaster { return s.forecaster(n) }
		var next, note string
		var body bytes.Buffer
		err = s.limits.computingFor(q == query.Forecast).during(r.Context(), func() (err error) {
			next, note, err = request.Answer(r.Context(), n.History, &body)
			return err
		})
		if err != nil {
			return err
		}
		for header, text := range map[string]string{nextHeader: next, noteHeader: note} {
			if text != "" {
				w.Header().Set(header, text)
			}
		}
		send(w, http.StatusOK, request.Format, body.Bytes())
		return nil
	}
}

// parameters reads a query string that may hold each of the allowed names once.
func parameters(r *http.Request, allowed ...string) (url.Values, error) {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, BadRequest(fmt.Errorf("query string: %w", err))
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(allowed, name) {
			return nil, param.Errorf(name, "is not a parameter; use %s", strings.Join(allowed, ", "))
		} else if len(values[name]) > 1 {
			return nil, param.Errorf(name, "is given more than once")
		}
	}
	return values, nil
}
