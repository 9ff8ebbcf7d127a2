package cli

import (
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

func TestCasesOfOSRMClients(t *testing.T) {
	need.Time(t)
	t.Parallel()
	const page = "https://maps.example.org"
	s := startServe(t, "--data", t.TempDir(), "--network", filepath.Join("testdata", "cases", "grid.osm"), "--broker-listen=127.0.0.1:0",
		"--allow-origin", "HTTPS://Maps.example.org:443/")
	type answer struct {
		StatusCode    int
		Header        http.Header
		ContentLength int64
	}
	ask := func(method, path string, header ...string) (answer, string) {
		request, err := http.NewRequestWithContext(t.Context(), method, s.URL+path, nil)
		if err != nil {
			t.Fatal(err)
		}
		for pair := range slices.Chunk(header, 2) {
			request.Header.Set(pair[0], pair[1])
		}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil {
			t.Fatal(err)
		}
		return answer{response.StatusCode, response.Header, response.ContentLength}, string(body)
	}
	const route = "/route/v1/driving/8.001,49.001;8.02,49.015"

	t.Run("lrm-alternatives", func(t *testing.T) {
		for path, want := range map[string]string{
			route + "?overview=false&alternatives=true&steps=true&hints=;": `"driving_side":"right"`,
			route + "?annotations=true":                                    `"metadata":{"datasource_names":["tailback"]}`,
			"/route/v1/driving/8.001,49.001;9,50?radiuses=100;100":         `"message":"Could not find a matching segment for coordinate 1"`,
		} {
			r, body := ask(http.MethodGet, path, "Origin", page)
			if !strings.Contains(body, want) || r.Header.Get("Access-Control-Allow-Origin") != page {
				t.Errorf("%s: %d, %v, %.300s; want %s", path, r.StatusCode, r.Header, body, want)
			}
		}
	})
	t.Run("other origins and posts", func(t *testing.T) {
		for _, c := range []struct {
			origin, method string
			allowed        bool
		}{{page, "GET", true}, {page, "POST", false}, {"https://other.example", "GET", false}} {
			r, _ := ask(http.MethodOptions, route, "Origin", c.origin, "Access-Control-Request-Method", c.method)
			if allowed := r.Header.Get("Access-Control-Allow-Origin") != ""; allowed != c.allowed || allowed != (r.StatusCode == http.StatusNoContent) {
				t.Errorf("%+v: %d, %v", c, r.StatusCode, r.Header)
			}
		}
		if r, _ := ask(http.MethodPost, "/v1/networks/default/readings", "Origin", page); r.StatusCode != http.StatusForbidden {
			t.Errorf("a post from the allowed origin got %d", r.StatusCode)
		}
	})
	t.Run("vroom-chunked", func(t *testing.T) {
		r, body := ask(http.MethodGet, "/table/v1/car/8,49"+strings.Repeat(";8.001,49.001;8.02,49.015", 100)+"?annotations=duration,distance")
		if len(body) < 1<<16 || r.ContentLength != int64(len(body)) {
			t.Errorf("a Content-Length of %d for %d bytes", r.ContentLength, len(body))
		}
		python := need.Env(t, "TAILBACK_TEST_PYTHON", "a Python that has pyvroom")
		out, err := exec.CommandContext(t.Context(), python, filepath.Join("testdata", "solve_tour.py"), strings.TrimPrefix(s.URL, "http://"), "200").CombinedOutput()
		if err != nil || string(out) != "200\n" {
			t.Errorf("VROOM: %v: %s", err, out)
		}
	})
}
