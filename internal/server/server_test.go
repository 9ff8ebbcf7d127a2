package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ids are the segments of one street. The first three flow, and the rest are jammed.
var ids = []string{"-12#3", "a/b", "..", "x//y/", "50% ?", "é"}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// street returns a history with a tick a minute from 19:00 in Melbourne.
func street(t *testing.T, name string, ticks int) *store.History {
	b := road.NewBuilder()
	var readings []road.Reading
	for i, id := range ids {
		from, to := b.Node(string(rune('a'+i))), b.Node(string(rune('b'+i)))
		b.Place(from, orb.Point{float64(i), 0})
		b.Place(to, orb.Point{float64(i + 1), 0})
		s, err := b.Add(road.Link{ID: id, From: from, To: to})
		check(t, err)
		readings = append(readings, road.Reading{Segment: s, Value: float64(10 + i/3*70)})
	}
	settings := tracker.Defaults(road.Density)
	settings.Name, settings.K, settings.Timezone = name, 2, "Australia/Melbourne"
	h, err := store.Create(t.TempDir(), b.Build(road.Degrees), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	tr, err := recorder.Resume(h)
	check(t, err)
	var c store.Commit
	for i := range ticks {
		tick, err := tr.Step(time.Date(2026, 3, 2, 8, i, 0, 0, time.UTC), readings)
		check(t, err)
		c.Ticks = append(c.Ticks, tick)
	}
	check(t, h.Commit(c))
	return h
}

func call(s *Server, method, target, body string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	s.ServeHTTP(w, httptest.NewRequestWithContext(context.Background(), method, target, strings.NewReader(body)))
	return w
}

func TestStatuses(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "old", 2001)})
	s.Add(Network{
		History: street(t, "live", 0),
		Ready:   func() error { return errors.New("catching up") },
		Post: func(_ context.Context, body []byte) error {
			return map[string]error{"bad": BadRequest(errors.New("no time")), "down": errors.New("no broker")}[string(body)]
		},
	})
	const old, live = "/v1/networks/old/", "/v1/networks/live/"
	for _, c := range []struct {
		method, target, body string
		code                 int
		want                 string
	}{
		{"GET", "/healthz", "", 200, "ok"},
		{"GET", "/readyz", "", 503, "live: catching up"},
		{"GET", "/v1/networks", "", 200, `"first":"2026-03-02T19:00:00+11:00"`},
		{"GET", "/v1/networks/live", "", 200, `"last":null,"live":true`},
		{"GET", "/v2", "", 404, "no route"},
		{"GET", "/v1/networks/new/blocks", "", 404, "no network"},
		{"GET", live + "partitions", "", 404, "no tick has been stored yet"},
		{"GET", live + "segments/a/b", "", 404, "no tick has been stored yet"},
		{"GET", old + "partitions?at=2026-03-02T19:01:59+11:00", "", 200, `"time":"2026-03-02T19:01:00+11:00"`},
		{"GET", old + "partitions?at=2020-01-01", "", 404, "runs from 2026-03-02T19:00:00+11:00"},
		{"GET", old + "partitions?from=2030-01-01", "", 404, "no tick from 2030"},
		{"GET", old + "partitions?from=2020-01-01", "", 400, "more than the 2000 ticks"},
		{"GET", old + "partitions?limit=2001", "", 400, "at most 2000"},
		{"GET", old + "partitions?limit=2", "", 200, `"next":"2026-03-02T19:02:00+11:00"`},
		{"GET", old + "partitions?from=2027-01-01&to=2026-01-01", "", 400, `"parameter":"to"`},
		{"GET", old + "partitions?at=2027-01-01&to=2027-01-01", "", 400, `"parameter":"at"`},
		{"GET", old + "partitions?k=1", "", 200, `"level":45,"congested":true,"size":6`},
		{"GET", old + "partitions?k=7", "", 400, `"parameter":"k"`},
		{"GET", old + "partitions?method=alpha-cut", "", 200, `"method":"alpha-cut"`},
		{"GET", old + "blocks?method=alpha-cut", "", 400, `"parameter":"method"`},
		{"GET", old + "partitions?k=0", "", 400, "at least 1"},
		{"GET", old + "partitions?k=1&k=2", "", 400, "more than once"},
		{"GET", old + "partitions?k=%zz", "", 400, "query string"},
		{"GET", live + "jams", "", 404, "no tick has been stored yet"},
		{"GET", live + "health?limit=1", "", 404, "no tick has been stored yet"},
		{"GET", live + "evolution", "", 404, "no tick has been stored yet"},
		{"GET", old + "jams?at=2026-03-02T19:00", "", 200, `"total":0,"jams":[]`},
		{"GET", old + "jams?at=2026-03-02T19:00&format=geojson", "", 200, `"features":[]`},
		{"GET", old + "jams?top=100001", "", 400, `"parameter":"top"`},
		{"GET", old + "jams?format=dot", "", 400, "only for evolution"},
		{"GET", old + "health?top=1", "", 400, "only for incidents, forecast, queues, bottlenecks, performance and jams"},
		{"GET", old + "blocks?of=blocks", "", 400, "only for evolution"},
		{"GET", old + "evolution?of=jams", "", 400, `"parameter":"of"`},
		{"GET", old + "evolution?from=2020-01-01", "", 400, "more than the 2000 ticks"},
		{"GET", old + "blocks?when=now", "", 400, "not a parameter"},
		{"GET", old + "blocks?format=xml", "", 400, "geojson"},
		{"GET", old + "segments/a/b?limit=1", "", 200, `"segment":"a/b"`},
		{"GET", old + "segments/nope", "", 404, "no segment"},
		{"DELETE", old + "blocks", "", 405, "takes GET"},
		{"POST", old + "readings", "{}", 409, "stored history"},
		{"POST", live + "readings", "{}", 202, "accepted"},
		{"POST", live + "readings", "", 400, "empty"},
		{"POST", live + "readings", "bad", 400, "no time"},
		{"POST", live + "readings", "down", 503, "no broker"},
		{"POST", live + "readings", strings.Repeat(" ", maxBody+1), 413, "split"},
	} {
		w := call(s, c.method, c.target, c.body)
		if w.Code != c.code || !strings.Contains(w.Body.String(), c.want) || !json.Valid(w.Body.Bytes()) {
			t.Errorf("%s %s: %d %.300s; want %d with %q", c.method, c.target, w.Code, w.Body, c.code, c.want)
		}
	}
}

func TestPartitionsAndBlocksDescribeTheStreet(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "n", 1)})
	get := func(route string) []byte { return call(s, http.MethodGet, "/v1/networks/n/"+route, "").Body.Bytes() }

	var tick query.PartitionsTick
	check(t, json.Unmarshal(get("partitions"), &tick))
	jam := tick.Partitions[slices.IndexFunc(tick.Partitions, func(r query.Partition) bool { return r.Congested })]
	if tick.K != 2 || jam.Level != road.LevelOf(80) || !slices.Equal(jam.Segments, ids[3:]) || *jam.BBox != [4]float64{3, 0, 6, 0} {
		t.Errorf("got %+v", tick)
	}

	var graph query.BlocksTick
	check(t, json.Unmarshal(get("blocks"), &graph))
	links := 0
	for _, b := range graph.Blocks {
		links += len(b.Neighbors)
		if (uint32(*b.Partition) == jam.ID) != b.Congested {
			t.Errorf("block %+v is in the wrong partition", b)
		}
	}
	if links != 2*(len(graph.Blocks)-1) {
		t.Errorf("%d blocks in a row have %d neighbours", len(graph.Blocks), links)
	}

	drawn, err := geojson.UnmarshalFeatureCollection(get("partitions?format=geojson"))
	check(t, err)
	for i, p := range tick.Partitions {
		f := drawn.Features[i]
		if f.Geometry.Bound().Left() != p.BBox[0] || f.Properties["level"] != p.Level.Float() {
			t.Errorf("partition %+v is drawn as %+v", p, f)
		}
	}
}

func TestClientGetsTheBytesOfALocalAnswer(t *testing.T) {
	h, s := street(t, "n", 3), New(zerolog.Nop())
	s.Add(Network{History: h})
	server := httptest.NewServer(s)
	defer server.Close()
	client, err := NewClient(strings.TrimPrefix(server.URL, "http://")+"/", "")
	check(t, err)
	if names, err := client.Names(t.Context()); err != nil || !slices.Equal(names, []string{"n"}) {
		t.Errorf("Names() = %q, %v", names, err)
	}

	compare := func(q *query.Question, argument string) {
		route := []string{"n", q.Route}
		if argument != "" {
			route = append(route, argument)
		}
		for _, format := range []string{"table", "json", "csv", "geojson"} {
			values := url.Values{"format": {format}}
			if q.Parameters().Index("limit") >= 0 {
				values.Set("limit", "2")
			}
			if q == query.Corridor {
				values.Set("segments", ids[0])
			}
			request, err := q.Parse(argument, values)
			check(t, err)
			var local, remote bytes.Buffer
			_, _, err = request.Answer(t.Context(), h, &local)
			check(t, err)
			next, _, err := client.Ask(t.Context(), &remote, route, values)
			if err != nil || values.Has("limit") != (next == "2026-03-02T19:02:00+11:00") || local.String() != remote.String() {
				t.Errorf("%q as %s: next %q, %v\n%s\nwant\n%s", route, format, next, err, &remote, &local)
			}
		}
	}
	for _, q := range query.Questions {
		if q.Argument == "" {
			compare(q, "")
		}
	}
	for _, id := range ids {
		compare(query.Segment, id)
	}

	_, _, err = client.Ask(t.Context(), &bytes.Buffer{}, []string{"n", "blocks"}, url.Values{"k": {"0"}})
	if !errors.As(err, new(*param.Error)) || err.Error() != `k: "0" is not a whole number of at least 1` {
		t.Errorf("got %v", err)
	}
}
