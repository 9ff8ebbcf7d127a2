package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/rs/zerolog"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// strictDocument returns the served document, changed so that no object may have
// a field that it does not describe. Clients are promised less than that.
func strictDocument(t *testing.T, s *Server) *openapi3.T {
	served := call(s, "GET", "/openapi.json", "").Body.String()
	var document *openapi3.T
	for _, text := range []string{served, strings.ReplaceAll(served, `"required":[`, `"additionalProperties":false,"required":[`)} {
		var err error
		document, err = openapi3.NewLoader().LoadFromData([]byte(text))
		if err != nil {
			t.Fatalf("%v in %.300s", err, text)
		}
		check(t, document.Validate(t.Context()))
	}
	return document
}

func TestDocumentAndServerHaveTheSameRoutes(t *testing.T) {
	s := New(zerolog.Nop())
	routes, described := []string{"GET /"}, []string{}
	for _, route := range s.routes {
		routes = append(routes, strings.ReplaceAll(route, "...}", "}"))
	}
	for path, item := range strictDocument(t, s).Paths.Map() {
		for method := range item.Operations() {
			described = append(described, method+" "+path)
		}
	}
	slices.Sort(routes)
	slices.Sort(described)
	if !slices.Equal(routes, described) {
		t.Errorf("the server has\n%q\nand the document\n%q", routes, described)
	}
}

func TestDocumentHasEachQuestionsParametersAndFormats(t *testing.T) {
	document := strictDocument(t, New(zerolog.Nop()))
	for _, q := range query.Questions {
		item := document.Paths.Value("/v1/networks/{name}" + strings.Replace(questionPath(q), "...", "", 1))
		if item == nil {
			t.Errorf("openapi.yaml lacks the question %s", q.Name)
			continue
		}
		declared, described := []string{"units"}, []string(nil)
		for _, p := range q.Parameters() {
			if !p.Unused {
				declared = append(declared, p.Name)
			}
		}
		for _, f := range q.Formats() {
			declared = append(declared, "format="+string(f))
		}
		for _, ref := range item.Get.Parameters {
			if p := ref.Value; p.Name == "format" {
				for _, f := range p.Schema.Value.Enum {
					described = append(described, "format="+f.(string))
				}
			} else if p.In == "query" {
				described = append(described, p.Name)
			}
		}
		slices.Sort(declared)
		slices.Sort(described)
		if !slices.Equal(declared, described) {
			t.Errorf("the question %s takes %q, and openapi.yaml has %q", q.Name, declared, described)
		}
	}
}

// rushHour returns a generated city's morning, with jams and a silent detector.
func rushHour(t *testing.T, name string) *store.History {
	city, settings := fixtures.NewCity(200, 1), tracker.Defaults(road.Density)
	settings.Name = name
	h, err := store.Create(t.TempDir(), city.Network, settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	tr, err := recorder.Resume(h)
	check(t, err)
	var c store.Commit
	for at, readings := range city.Day(time.Date(2026, 3, 2, 7, 20, 0, 0, time.UTC), time.Minute) {
		if len(c.Ticks) > 5 {
			readings = slices.DeleteFunc(slices.Clone(readings), func(r road.Reading) bool { return r.Segment < 5 })
		}
		tick, err := tr.Step(at, readings)
		check(t, err)
		c.Ticks = append(c.Ticks, tick)
		if len(c.Ticks) == 50 {
			break
		}
	}
	check(t, h.Commit(c))
	return h
}

// conformance checks responses against the document, and notes which it saw.
type conformance struct {
	*testing.T
	server   *Server
	document *openapi3.T
	seen     map[string]bool // by path, status and media type
	until    string          // the text at which to leave a stream
}

func (c conformance) try(path string, r *http.Request) *httptest.ResponseRecorder {
	ctx, cancel := context.WithTimeout(c.Context(), time.Minute)
	defer cancel()
	w := httptest.NewRecorder()
	c.server.ServeHTTP(disconnectingClient{w, c.until, cancel}, r.WithContext(ctx))
	item := c.document.Paths.Value(path)
	err := openapi3filter.ValidateResponse(c.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{
			Request: r, Route: &routers.Route{Spec: c.document, PathItem: item, Operation: item.GetOperation(r.Method)},
		},
		Status: w.Code, Header: w.Header(), Body: io.NopCloser(strings.NewReader(w.Body.String())),
		Options: &openapi3filter.Options{IncludeResponseStatus: true},
	})
	if err != nil {
		c.Errorf("%s %s: %d: %.400v\n%.300s", r.Method, r.URL, w.Code, strings.SplitN(err.Error(), "\n", 2)[0], w.Body)
	}
	media, _, _ := strings.Cut(w.Header().Get("Content-Type"), ";")
	c.seen[path+" "+strconv.Itoa(w.Code)+" "+media] = true
	return w
}

// disconnectingClient leaves a stream once the server has sent a certain text.
type disconnectingClient struct {
	*httptest.ResponseRecorder
	until string
	leave func()
}

func (h disconnectingClient) Flush() {
	if bytes.Contains(h.Body.Bytes(), []byte(h.until)) {
		h.leave()
	}
}

func (c conformance) match(schema string, text []byte) {
	var value any
	check(c.T, json.Unmarshal(text, &value))
	if err := c.document.Components.Schemas[schema].Value.VisitJSON(value); err != nil {
		c.Errorf("%s: %.400v\n%.300s", schema, err, text)
	}
}

// samples has a good value for every query parameter in the document.
var samples = map[string]string{
	"at": "2026-03-02T08:02:00Z", "from": "2026-03-02T08:00:00Z", "to": "2026-03-02T08:03:00Z",
	"min-size": "5%25&shape=compact",
	"title":    "March", "k": "1", "limit": "2", "max": "3", "top": "2", "with": "speed,density", "version": "0",
	"radiuses": "unlimited;", "generate_hints": "false", "skip_waypoints": "true", "steps": "true", "annotations": "true",
	"through": "2026-03-02", "days": "mon-fri", "hours": "08:00-08:03",
	"delay-below": "60mph", "versus-from": "2026-03-02T08:01:00Z", "versus-to": "2026-03-02T08:02:00Z",
	"versus-through": "2026-03-02", "versus-days": "mon", "versus-hours": "8-9",
	"ahead": "10m", "avoid": "s9", "radius": "500", "sources": "1", "destinations": "1;0",
	"segments": "s1", "show": "level", "via": "segment:s1&via=segment:s2", "direction": "north", "piece": "1",
}

// withCorridor adds to a query of the corridor the parameters that it cannot do without.
func withCorridor(parameter, road string) string {
	switch name, value, _ := strings.Cut(parameter, "="); {
	case name == "road" && value == "":
		return parameter + url.QueryEscape(road)
	case name == "road" || name == "segments" || name == "via":
		return parameter
	case name == "direction" || name == "piece":
		return parameter + "&road=" + url.QueryEscape(road)
	case name == "picture" || name == "show":
		parameter += "&format=svg"
	}
	return parameter + "&segments=s1"
}

// withEnds adds to a query of a route its two places, which take the place of sample times.
func withEnds(parameter string) string {
	values, _ := url.ParseQuery(parameter)
	for name, node := range map[string]string{"from": "n1", "to": "n20"} {
		if values.Get(name) != "wrong" {
			values.Set(name, node)
		}
	}
	return values.Encode()
}

// northboundRoad names a road of the generated city that runs north.
func northboundRoad(net *road.Network) string {
	for s, name := range net.Names {
		if name != "" && heading.Compass(net, road.Segment(s)) == "northbound" {
			return name
		}
	}
	return ""
}

// withOnePartition sets k so that every tick has a partition 1.
func withOnePartition(parameter string) string {
	if strings.HasPrefix(parameter, "k=") {
		return parameter
	}
	return parameter + "&k=1"
}

// badSamples has a bad value for each parameter that takes any word.
var badSamples = map[string]string{"title": "two%0Alines"}

func fillPath(path, network, segment string) string {
	return strings.NewReplacer("{name}", network, "{profile}", network, "{id}", segment, "{coordinates}", "0,0;10,80").Replace(path)
}

// queries tries each of an operation's parameters, with good values and a bad one.
func (c conformance) queries(op *openapi3.Operation) (good, bad []string) {
	good = []string{""}
	for _, p := range op.Parameters {
		if p := p.Value; p.In == "query" {
			values := p.Schema.Value.Enum
			if op.OperationID == "getPartitions" && p.Name == "with" {
				values = []any{"name,gates,flow,outline"}
			} else if values == nil {
				values = []any{samples[p.Name]}
			}
			for _, value := range values {
				good = append(good, p.Name+"="+value.(string))
			}
			bad = append(bad, p.Name+"="+cmp.Or(badSamples[p.Name], "wrong"))
		}
	}
	return good, bad
}

func TestResponsesMatchTheDocument(t *testing.T) {
	for _, media := range []string{"text/html", "text/csv", "text/event-stream", "text/vnd.graphviz", "image/svg+xml"} {
		openapi3filter.RegisterBodyDecoder(media, openapi3filter.PlainBodyDecoder)
	}
	openapi3filter.RegisterBodyDecoder("application/geo+json", openapi3filter.JSONBodyDecoder)
	s := New(zerolog.Nop())
	c := conformance{T: t, server: s, document: strictDocument(t, s), seen: map[string]bool{}}
	c.try("/readyz", httptest.NewRequest(http.MethodGet, "/readyz", nil))
	city := rushHour(t, "city")
	s.Add(Network{History: city})
	s.Add(Network{History: street(t, "street", 5)})
	s.Add(Network{History: street(t, "empty", 0), Post: func(_ context.Context, body []byte) error {
		return map[string]error{"down": errors.New("no broker")}[string(body)]
	}})

	for path, item := range c.document.Paths.Map() {
		if item.Get == nil {
			continue
		}
		good, bad := c.queries(item.Get)
		for name, id := range map[string]string{"city": "s1", "street": "a%2Fb", "empty": "a%2Fb", "absent": "s1"} {
			for _, parameter := range slices.Concat(good, bad) {
				target := fillPath(path, name, id) + "?" + parameter
				if strings.HasSuffix(path, "/corridor") {
					target = fillPath(path, name, id) + "?" + withCorridor(parameter, northboundRoad(city.Network()))
				} else if strings.HasSuffix(path, "/flow/{id}") {
					target = fillPath(path, name, "1") + "?" + withOnePartition(parameter)
				} else if strings.HasSuffix(path, "}/route") {
					target = fillPath(path, name, id) + "?" + withEnds(parameter)
				}
				w, want := c.try(path, httptest.NewRequest(http.MethodGet, target, nil)), http.StatusOK
				if slices.Contains(bad, parameter) {
					want = http.StatusBadRequest
				}
				if name == "city" && w.Code != want {
					t.Errorf("%s: %d, want %d: %.300s", target, w.Code, want, w.Body)
				} else if w.Code == http.StatusOK && strings.HasSuffix(path, "/frame") {
					c.match("FrameHeader", frameHeader(w.Body.Bytes()))
				}
			}
		}
	}

	const geometry, readings = "/v1/networks/{name}/geometry", "/v1/networks/{name}/readings"
	r := httptest.NewRequest(http.MethodGet, "/v1/networks/city/geometry", nil)
	r.Header.Set("If-None-Match", c.try(geometry, r).Header().Get("ETag"))
	c.try(geometry, r)
	for _, name := range []string{"empty", "city", "absent"} {
		for _, body := range []string{"{}", "", "down", strings.Repeat(" ", maxBody+1)} {
			r = httptest.NewRequest(http.MethodPost, "/v1/networks/"+name+"/readings", strings.NewReader(body))
			c.try(readings, r)
			r.Header.Set("Content-Encoding", "gzip")
			c.try(readings, r)
		}
	}
	c.match("Error", call(s, "DELETE", "/healthz", "").Body.Bytes())
	c.match("Error", call(s, "GET", "/absent", "").Body.Bytes())
	c.matchEvents("city", "2026-03-02T08:09:00Z")
	c.tryRefusals()
	c.requireAllSeen()
}

// tryRefusals makes every route refuse a request, for each reason that it can have.
func (c conformance) tryRefusals() {
	tryAll := func(name string) {
		for path, item := range c.document.Paths.Map() {
			for method := range item.Operations() {
				target := fillPath(path, name, "s1")
				c.try(path, httptest.NewRequest(method, target, nil))
			}
		}
	}
	s := c.server
	c.try("/v1/networks/{name}/readings", httptest.NewRequest(http.MethodPost, "/v1/networks/empty/readings", iotest.ErrReader(os.ErrDeadlineExceeded)))
	s.Redirect("moved", "http://127.0.0.1:1")
	tryAll("moved")
	s.Redirect("moved", "")
	tryAll("moved")
	for _, lim := range []*limiter{s.limits.answers, s.limits.posts, s.limits.streams, s.limits.backups} {
		*lim = *newLimiter(lim.what, 0, 0)
	}
	tryAll("city")
	s.SetAccess(Access{})
	tryAll("city")
	s.SetAccess(Access{ReadToken: "r", PostToken: "p"})
	tryAll("city")
}

// matchEvents checks the data of a whole history's events, up to its last tick.
func (c conformance) matchEvents(network, last string) {
	c.until = "event: tick\nid: " + last
	w := c.try("/v1/networks/{name}/events", httptest.NewRequest(http.MethodGet, "/v1/networks/"+network+"/events?from=2000-01-01T00:00:00Z", nil))
	unseen := map[string]bool{"tick": true, "jam": true, "queue": true, "detector": true}
	var kind string
	for line := range strings.SplitSeq(w.Body.String(), "\n") {
		switch field, value, _ := strings.Cut(line, ": "); field {
		case "event":
			kind = value
		case "data":
			c.match(map[string]string{"tick": "Tick", "jam": "Event", "queue": "Event", "detector": "Event"}[kind], []byte(value))
			delete(unseen, kind)
		}
	}
	if len(unseen) > 0 {
		c.Errorf("the stream had no events of the kinds %v", unseen)
	}
}

// requireAllSeen fails for a response that is described but was never given. A
// 500 needs a damaged history, and has the body of every other error.
func (c conformance) requireAllSeen() {
	for path, item := range c.document.Paths.Map() {
		for _, op := range item.Operations() {
			for code, response := range op.Responses.Map() {
				for media := range response.Value.Content {
					if key := path + " " + code + " " + media; !c.seen[key] && code != "500" {
						c.Errorf("never saw %s", key)
					}
				}
			}
		}
	}
}
