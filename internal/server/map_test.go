package server

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/server/frame"
)

func getWith(s *Server, target, header, value string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, target, nil)
	r.Header.Set(header, value)
	s.ServeHTTP(w, r)
	return w
}

func frameHeader(body []byte) []byte { return body[4:][:binary.LittleEndian.Uint32(body)] }

func TestGeometryIsSentOnce(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "n", 0)})
	const route = "/v1/networks/n/geometry"
	plain, packed := getWith(s, route, "Accept-Encoding", "br, gzip;q=0.0"), getWith(s, route, "Accept-Encoding", "br, gzip")
	var g frame.Geometry
	check(t, json.Unmarshal(plain.Body.Bytes(), &g))
	if g.Space != "degrees" || !slices.Equal(g.IDs, ids) || !slices.Equal(g.Points[2*g.Start[2]:2*g.Start[3]], []float64{2, 0, 3, 0}) {
		t.Errorf("got %+v", g)
	}
	z, err := gzip.NewReader(packed.Body)
	check(t, err)
	if body, err := io.ReadAll(z); err != nil || !bytes.Equal(body, plain.Body.Bytes()) || packed.Header().Get("Content-Encoding") != "gzip" {
		t.Errorf("compressed, it is %s, %v", body, err)
	}
	for etag, code := range map[string]int{plain.Header().Get("ETag"): 304, `W/"other"`: 200} {
		if w := getWith(s, route, "If-None-Match", etag); w.Code != code {
			t.Errorf("with the ETag %s: %d, want %d", etag, w.Code, code)
		}
	}
}

func TestFrameAgreesWithTheQuery(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "n", 5)})
	for _, parameters := range []string{"", "k=1", "at=2026-03-02T19:01", "at=2026-03-02T08:02:30Z&k=2"} {
		var got, want struct {
			Time       time.Time
			K          int
			Partitions []struct {
				query.Region
				Name string
			}
		}
		check(t, json.Unmarshal(frameHeader(call(s, "GET", "/v1/networks/n/frame?with=places&"+parameters, "").Body.Bytes()), &got))
		check(t, json.Unmarshal(call(s, "GET", "/v1/networks/n/partitions?"+parameters, "").Body.Bytes(), &want))
		for i := range want.Partitions {
			want.Partitions[i].Segments = nil
		}
		if !got.Time.Equal(want.Time) || got.K != want.K || !reflect.DeepEqual(got.Partitions, want.Partitions) {
			t.Errorf("%s: got %+v, want %+v", parameters, got, want)
		}
	}
}

func TestTimelineSamplesALongWindow(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "n", 100)})
	for parameters, want := range map[string][]int64{ // minutes after 19:00
		"from=2026-03-02T19:10:30&to=2026-03-02T19:13:30": {11, 12, 13},
		"to=2026-03-02T19:02&max=3":                       {0, 1, 2},
		"from=2026-03-02T20:38":                           {98, 99},
		"max=2":                                           {0, 99},
		"max=2&to=2026-03-02T19:30:30":                    {0, 30},
		"max=7":                                           {0, 20, 40, 60, 80, 99},
		"max=7&from=2026-03-02T19:03":                     {3, 20, 40, 60, 80, 99},
	} {
		var line frame.Timeline
		check(t, json.Unmarshal(call(s, "GET", "/v1/networks/n/timeline?"+parameters, "").Body.Bytes(), &line))
		var got []int64
		for _, ms := range line.Times {
			got = append(got, (ms-line.First.UnixMilli())/60_000)
		}
		if last := len(want) - 1; !slices.Equal(got, want) || line.CongestedSegments[last] != 3 || line.MeanLevel[last].Float() != 45 || line.Jams[last] != 1 {
			t.Errorf("%s: minutes %v, want %v: %+v", parameters, got, want, line)
		}
	}
}

func TestPageMayReachOnlyItselfAndTheTiles(t *testing.T) {
	for template, want := range map[string]string{
		"": "img-src 'self' blob:",
		"https://tiles.example:8443/a/{z}/{x}/{y}.png?key=1;2": "img-src 'self' blob: https://tiles.example:8443",
	} {
		var tiles Tiles
		check(t, tiles.Set(template))
		s := New(zerolog.Nop())
		s.SetTiles(tiles)
		if policy := call(s, "GET", "/", "").Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'self';") || !strings.HasSuffix(policy, want) {
			t.Errorf("with tiles %q, the policy is %q", template, policy)
		}
		if body := call(s, "GET", "/v1/config", "").Body.String(); body != `{"tiles":"`+template+"\"}\n" {
			t.Errorf("with tiles %q, the config is %s", template, body)
		}
	}
	for template, want := range map[string]string{
		"tiles.example/{z}/{x}/{y}":              "http://",
		"https://a.example; img-src */{z}{x}{y}": "host name",
		"https://{s}.example/{z}/{x}/{y}":        "{s}",
		"https://tiles.example/{z}/{x}.png":      "lacks {y}",
	} {
		if err := new(Tiles).Set(template); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", template, err, want)
		}
	}
}
