package server

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// bypass returns a history without ticks, of a street that takes 100 s and a way
// round that takes 300 s. Its function commits ticks with the street at some km/h.
func bypass(t *testing.T, name string) (*store.History, func(ticks int, speed float64)) {
	b := road.NewBuilder()
	west, east := b.Node("west"), b.Node("east")
	b.Place(west, orb.Point{8, 49})
	b.Place(east, orb.Point{8.01, 49})
	for id, metres := range map[string]float64{"street": 1000, "round": 3000} {
		_, err := b.Add(road.Link{ID: id, From: west, To: east, Length: metres, FreeSpeed: 36})
		check(t, err)
	}
	settings := tracker.Defaults(road.Speed)
	settings.Name, settings.K = name, 1
	h, err := store.Create(t.TempDir(), b.Build(road.Degrees), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	tr, err := recorder.Resume(h)
	check(t, err)
	street, _ := h.Network().Segment("street")
	at := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	return h, func(ticks int, speed float64) {
		for range ticks {
			tick, err := tr.Step(at, []road.Reading{{Segment: street, Value: speed}})
			check(t, err)
			check(t, h.Commit(store.Commit{Ticks: []tracker.Tick{tick}}))
			at = at.Add(time.Minute)
		}
	}
}

const westToEast = "/8,49;8.01,49"

func expectAnswer(t *testing.T, s *Server, target string, status int, parts ...string) {
	t.Helper()
	w := call(s, "GET", target, "")
	for _, part := range parts {
		if w.Code != status || !strings.Contains(w.Body.String(), part) {
			t.Errorf("%s: %d %s, want %d with %s", target, w.Code, w.Body, status, part)
		}
	}
}

func TestRoutesFollowTheTicks(t *testing.T) {
	s := New(zerolog.Nop())
	h, commit := bypass(t, "n")
	s.Add(Network{History: h})
	const route, table = "/route/v1/driving" + westToEast, "/table/v1/car" + westToEast
	expectAnswer(t, s, route, 200, `"tick":null`, `"duration":100,`)
	expectAnswer(t, s, route+"?at=2026-03-02", 400, `"code":"InvalidQuery"`, `"parameter":"at"`, "no tick")
	commit(5, 18)
	expectAnswer(t, s, route, 200, `"tick":"2026-03-02T08:04:00Z"`, `"duration":200,`, `"free_flow_duration":100,`, `"segments":["street"]`)
	commit(5, 9)
	expectAnswer(t, s, route, 200, `"tick":"2026-03-02T08:09:00Z"`, `"duration":300,`, `"free_flow_duration":300,"jams":[]`, `"segments":["round"]`)
	expectAnswer(t, s, route+"?at=2026-03-02T08:04:30", 200, `"tick":"2026-03-02T08:04:00Z"`, `"duration":200,`)
	expectAnswer(t, s, route+"?at=free", 200, `"tick":null`, `"duration":100,`)
	expectAnswer(t, s, table, 200, `"durations":[[0,300],[null,0]]`)
	expectAnswer(t, s, table+"?at=2026-03-02T08:04Z&sources=0&destinations=1;0", 200, `"durations":[[200,0]]`)
	expectAnswer(t, s, "/route/v1/driving/8.01,49;8,49", 400, `"code":"NoRoute","message":"no road leads`)
}

func TestARouteNamesTheJamsItCrosses(t *testing.T) {
	s := New(zerolog.Nop())
	h := rushHour(t, "n")
	s.Add(Network{History: h})
	_, last, _ := h.Span()
	tick, err := h.At(last)
	check(t, err)
	jam := tick.Jams.Alive[0]
	line := h.Network().AppendLine(nil, jam.Segments[0])
	from, to := line[0], geo.PointAtBearingAndDistance(line[0], geo.Bearing(line[0], line[1]), 5)
	target := fmt.Sprintf("/route/v1/n/%f,%f;%f,%f", from[0], from[1], to[0], to[1])
	expectAnswer(t, s, target, 200, fmt.Sprintf(`"jams":[%d],"weight_name"`, jam.ID))
	expectAnswer(t, s, target+"?at=free", 200, `"jams":[],"weight_name"`)
}

func TestANetworkWithoutLengthsHasNoRoutes(t *testing.T) {
	s := New(zerolog.Nop())
	s.Add(Network{History: street(t, "n", 1)})
	expectAnswer(t, s, "/route/v1/n/0,0;2,0", 400, `"code":"NoRoute"`, "no segment has a length")
}

func TestTheProfileNamesOneOfSeveralNetworks(t *testing.T) {
	s := New(zerolog.Nop())
	h, _ := bypass(t, "here")
	s.Add(Network{History: h})
	s.Redirect("there", "http://127.0.0.1:1")
	expectAnswer(t, s, "/route/v1/here"+westToEast, 200, `"code":"Ok"`)
	expectAnswer(t, s, "/route/v1/driving"+westToEast, 404, `"code":"NotFound"`, `[\"here\" \"there\"]`)
	const moved = "/table/v1/there" + westToEast + "?sources=0;1"
	if w := call(s, "GET", moved, ""); w.Code != http.StatusTemporaryRedirect || w.Header().Get("Location") != "http://127.0.0.1:1"+moved {
		t.Errorf("a network elsewhere gives %d, to %s", w.Code, w.Header().Get("Location"))
	}
	s.SetAccess(Access{ReadToken: "r"})
	expectAnswer(t, s, "/route/v1/here"+westToEast, 401, `"code":"Unauthorized"`)
}

func TestRoutesUnderWayHoldUpNoTick(t *testing.T) {
	s := New(zerolog.Nop())
	h, commit := bypass(t, "n")
	s.Add(Network{History: h})
	s.limits.heavyJobs.wait = 0
	finish, job := make(chan struct{}), s.networks["n"].preparedFor(h.Latest()).routing
	if job.started.Load() {
		t.Error("the router was prepared unasked")
	}
	_, _ = job.await(t.Context(), s.limits.heavyJobs, func() (*routing, error) { <-finish; return newRouting(h.Network()) })
	expectAnswer(t, s, "/route/v1/n"+westToEast, 503, "still being prepared")
	commit(1, 18)
	s.limits.heavyJobs.wait = time.Minute
	close(finish)
	expectAnswer(t, s, "/route/v1/n"+westToEast, 200, `"duration":200,`)
}
