package server

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/answer"
	"github.com/tailback/tailback/internal/server/osrm"
)

// routeRequest is the parameters of the command route, apart from those that say when.
type routeRequest struct {
	from, to, format string
	avoid            []string
	radius           float64
	units            output.Units
}

func parseRouteRequest(values url.Values) (*routeRequest, error) {
	r := &routeRequest{format: string(output.JSON), radius: answer.DefaultRadius}
	keep := func(text *string) func(string) error {
		return func(given string) error {
			*text = given
			return nil
		}
	}
	err := param.List{
		param.Text("from", "", keep(&r.from)),
		param.Text("to", "", keep(&r.to)),
		param.Text("at", "", keep(new(string))),
		param.Text("ahead", "", keep(new(string))),
		{Name: "avoid", Repeats: true, Set: func(id string) error {
			r.avoid = append(r.avoid, id)
			return nil
		}},
		param.Text("radius", "", func(text string) (err error) {
			if r.radius, err = strconv.ParseFloat(text, 64); err != nil || r.radius < 0 || math.IsNaN(r.radius) {
				return fmt.Errorf("%q is not a distance in metres", text)
			}
			return nil
		}),
		param.Choice(&r.format, "format", "", "json", "table", "csv", "geojson"),
		param.Text("units", "", r.units.Set),
	}.Parse(values)
	for _, name := range []string{"from", "to"} {
		if !values.Has(name) {
			err = cmp.Or(err, param.Errorf(name, "is needed: a node id, or lon,lat"))
		}
	}
	return r, err
}

// quickestRoute gives the answer of the command route, by the exact method.
func (s *Server) quickestRoute(w http.ResponseWriter, r *http.Request, n *hosted) error {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return BadRequest(fmt.Errorf("query string: %w", err))
	}
	request, err := parseRouteRequest(values)
	if err != nil {
		return err
	}
	var found *answer.Route
	err = s.withView(r.Context(), n, values, func(rt *routing, view *route.View) (err error) {
		found, err = request.find(rt.router, view)
		return err
	})
	if refused, ok := errors.AsType[*osrm.Error](err); ok {
		return BadRequest(errors.New(refused.Reason))
	} else if errors.Is(err, route.ErrNoRoute) || errors.Is(err, route.ErrNoSegment) {
		return BadRequest(err)
	} else if err != nil {
		return err
	}
	var body bytes.Buffer
	if err := found.Write(&body, output.Format(request.format), request.units); err != nil {
		return err
	}
	if notes := found.Sentences(); len(notes) > 0 {
		w.Header().Set(noteHeader, strings.Join(notes, " "))
	}
	send(w, http.StatusOK, output.Format(request.format), body.Bytes())
	return nil
}

func (r *routeRequest) find(router *route.Router, view *route.View) (found *answer.Route, err error) {
	if len(r.avoid) > 0 {
		c := view.Conditions()
		if c.Avoid, err = answer.Avoid(view.Network(), r.avoid); err != nil {
			return nil, err
		}
		if view, err = router.At(c, route.Exact); err != nil {
			return nil, err
		}
	}
	from, err := answer.Locate(view, "from", []string{r.from}, r.radius)
	if err != nil {
		return nil, err
	}
	to, err := answer.Locate(view, "to", []string{r.to}, r.radius)
	if err != nil {
		return nil, err
	}
	return answer.FindRoute(view, from[0], to[0])
}
