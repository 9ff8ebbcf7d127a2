package server

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/query/param"
)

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
