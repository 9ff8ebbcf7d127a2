package cli

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// sampleValues has a valid value for each parameter whose values the OpenAPI
// document does not list.
var sampleValues = map[string]string{
	"at": "2026-03-02T06:16:00Z", "from": "2026-03-02T06:15:00Z", "to": "2026-03-02T06:17:00Z",
	"k": "2", "limit": "2", "top": "2", "max": "2", "with": "speed,density", "version": "0",
	"radiuses": "unlimited;unlimited", "sources": "0", "destinations": "1",
	"generate_hints": "false", "skip_waypoints": "true", "steps": "true", "annotations": "true",
	"through": "2026-03-02", "days": "mon-fri", "hours": "06:00-07:00", "title": "March", "delay-below": "60mph",
	"versus-from": "2026-03-02T06:16:00Z", "versus-to": "2026-03-02T06:17:00Z", "versus-through": "2026-03-02", "versus-days": "mon", "versus-hours": "6-7",
	"ahead": "10m", "avoid": "s150", "radius": "500", "min-size": "5%",
	"segments": "s1", "via": "segment:s1", "piece": "1", "show": "level",
}

// withNeededParameters adds to a request what its route or its one parameter cannot do without.
func withNeededParameters(target string, net *road.Network) string {
	path, query, _ := strings.Cut(target, "?")
	values, _ := url.ParseQuery(query)
	need := func(name, value string) {
		if !values.Has(name) {
			values.Set(name, value)
		}
	}
	switch corridor := strings.HasSuffix(path, "/corridor"); {
	case strings.HasSuffix(path, "/default/route"):
		values.Set("from", net.NodeIDs[0])
		values.Set("to", net.NodeIDs[9])
	case strings.HasSuffix(path, "/partitions") && values.Has("with"):
		values.Set("with", "name,gates")
	case values.Has("min-size"):
		need("shape", "compact")
	case corridor && values.Has("via"):
		values.Add("via", "segment:s9")
	case corridor && (values.Has("road") || values.Has("direction") || values.Has("piece")):
		need("road", net.Names[0])
	case corridor:
		need("segments", "s1")
	}
	if values.Has("picture") || values.Has("show") {
		need("format", "svg")
	}
	return strings.Replace(path, "/flow/s1", "/flow/1", 1) + "?" + values.Encode()
}

// Each released route and query parameter must still be in the OpenAPI document, and
// a running server must still answer it.
func TestReleasedRoutesRemain(t *testing.T) {
	city, data := t.TempDir(), t.TempDir()
	liveOutput(t, "generate", "--out", city, "--segments=200", "--seed=1", "--ticks=5")
	liveOutput(t, "replay", filepath.Join(city, "readings.csv"), "--network", filepath.Join(city, "network"), "--data", data)
	s := startServe(t, "--data", data, "--broker-listen=127.0.0.1:0")
	net := fixtures.NewCity(200, 1).Network
	points, samples := net.Points, maps.Clone(sampleValues)
	samples["road"], samples["direction"] = net.Names[0], strings.TrimSuffix(heading.Compass(net, 0), "bound")
	fillPath := strings.NewReplacer("{name}", "default", "{profile}", "driving", "{id}", "s1",
		"{coordinates}", fmt.Sprintf("%f,%f;%f,%f", points[0][0], points[0][1], points[9][0], points[9][1]))
	waitUntilReady(t, s)

	released := keepsReleased(t, "routes.txt", documentedRoutes(t, s))
	for _, line := range released {
		method, target, _ := strings.Cut(fillPath.Replace(line), " ")
		if _, name, _ := strings.Cut(target, "?"); name != "" && !strings.Contains(name, "=") {
			// A server that ignores a parameter accepts valid values too, so try a wrong one.
			if got := statusOf(t, method, s.URL+target+"=nonsense"); got != http.StatusBadRequest && name != "title" { // any text is a title
				t.Errorf("%s: status %d for a nonsense value, so the parameter is not read", line, got)
			}
			if slices.ContainsFunc(released, func(other string) bool { return strings.HasPrefix(other, line+"=") }) {
				continue // its valid values have lines of their own
			}
			if samples[name] == "" {
				t.Fatalf("%s: add a valid value of %s to sampleValues", line, name)
			}
			target += "=" + url.QueryEscape(samples[name])
		}
		target = withNeededParameters(target, net)
		if got := statusOf(t, method, s.URL+target); got != http.StatusOK && got != http.StatusAccepted {
			t.Errorf("%s: status %d for %s", line, got, target)
		}
	}
}

// documentedRoutes lists the routes in a server's OpenAPI document, each query
// parameter of a route, and each value that the document lists for a parameter.
func documentedRoutes(t *testing.T, s *served) (lines []string) {
	_, body := s.request(t, http.MethodGet, "/openapi.json", "")
	document, err := openapi3.NewLoader().LoadFromData([]byte(body))
	if err != nil {
		t.Fatal(err)
	}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + path
			lines = append(lines, route)
			for _, p := range operation.Parameters {
				if p.Value.In != openapi3.ParameterInQuery {
					continue
				}
				lines = append(lines, route+"?"+p.Value.Name)
				for _, value := range p.Value.Schema.Value.Enum {
					lines = append(lines, fmt.Sprintf("%s?%s=%v", route, p.Value.Name, value))
				}
			}
		}
	}
	return lines
}

// statusOf does not read the answer's body, because an event stream never ends.
func statusOf(t *testing.T, method, address string) int {
	t.Helper()
	body := ""
	if method == http.MethodPost {
		body = `{"time": "2026-03-02T06:20:00Z", "readings": {"s1": 10}}`
	}
	req, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	req.Header.Set("Content-Type", "application/json")
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	_ = res.Body.Close()
	return res.StatusCode
}

func waitUntilReady(t *testing.T, s *served) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); statusOf(t, http.MethodGet, s.URL+"/readyz") != http.StatusOK; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the server never became ready")
		}
	}
}
