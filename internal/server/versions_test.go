package server

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/live/publish"
	"github.com/tailback/tailback/internal/server/frame"
	"github.com/tailback/tailback/internal/testkit/roadworks"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

const cityRoute = "/v1/networks/city/"

func serveCity(c *roadworks.City) *Server {
	s := New(zerolog.Nop())
	s.Add(Network{History: c.History})
	return s
}

func answerTo(t *testing.T, s *Server, target string) string {
	t.Helper()
	w := call(s, http.MethodGet, target, "")
	if w.Code != http.StatusOK {
		t.Fatalf("%s: %d %s", target, w.Code, w.Body)
	}
	return w.Body.String()
}

// targetsAbout lists requests about one moment, or about a window.
func targetsAbout(c *roadworks.City, when string) (targets []string) {
	for _, route := range []string{"partitions?", "partitions?k=3&", "blocks?", "evolution?of=partitions&", "jams?", "health?", "segments/" + c.Ticks[0].Network.SegmentIDs[0] + "?"} {
		targets = append(targets, cityRoute+route+when, cityRoute+route+"format=geojson&"+when)
	}
	if strings.HasPrefix(when, "from=") {
		return targets
	}
	targets = append(targets, cityRoute+"partitions?method=alpha-cut&"+when)
	points := c.Ticks[0].Network.Points
	ends := fmt.Sprintf("/v1/city/%f,%f;%f,%f?", points[0][0], points[0][1], points[9][0], points[9][1])
	for _, route := range []string{"/route" + ends + "steps=true&", "/table" + ends, cityRoute + "frame?k=3&", cityRoute + "geometry?", cityRoute + "cells?", cityRoute + "cells/drawing?"} {
		targets = append(targets, route+when)
	}
	return targets
}

func TestThePastNeverChanges(t *testing.T) {
	c := roadworks.New(t, 1)
	s, answers := serveCity(c), map[string]string{}
	compare := func(after string) {
		t.Helper()
		s = serveCity(c) // so that nothing was prepared before
		for _, target := range slices.Sorted(maps.Keys(answers)) {
			if got := answerTo(t, s, target); got != answers[target] {
				t.Fatalf("after %s, %s gives\n%.600s\nand before\n%.600s", after, target, got, answers[target])
			}
		}
	}
	for range 2 {
		c.Track(24)
		// A jam's answer has its whole life, which later ticks add to.
		maps.DeleteFunc(answers, func(target, _ string) bool { return strings.Contains(target, "/jams?") })
		compare("later ticks")
		last := c.Ticks[len(c.Ticks)-1].Time.UTC()
		between := last.Add(30 * time.Second).Format(time.RFC3339) // after the change, and before its first tick
		latest := targetsAbout(c, "")
		for _, target := range slices.Concat(latest, targetsAbout(c, "at="+between), targetsAbout(c, "from="+last.Add(-time.Minute).Format(time.RFC3339)+"&to="+between)) {
			answers[target] = answerTo(t, s, target)
		}
		c.Change()
		compare("a change")
		maps.DeleteFunc(answers, func(target, _ string) bool { return slices.Contains(latest, target) })
	}
}

func TestFramesNameTheirGeometry(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	s, etags := serveCity(c), map[string]bool{}
	for tick, version := range map[int]int{19: 0, 20: 1, 59: 3} {
		var header frame.Header
		check(t, json.Unmarshal(frameHeader([]byte(answerTo(t, s, cityRoute+"frame?at="+c.Ticks[tick].Time.Format(time.RFC3339)))), &header))
		w := call(s, http.MethodGet, fmt.Sprint(cityRoute, "geometry?version=", header.Version), "")
		var geometry frame.Geometry
		check(t, json.Unmarshal(w.Body.Bytes(), &geometry))
		if header.Version != version || geometry.Version != version || !slices.Equal(geometry.IDs, c.Ticks[tick].Network.SegmentIDs) {
			t.Errorf("tick %d: the frame has version %d and the geometry %d; want %d, with its ids", tick, header.Version, geometry.Version, version)
		}
		etags[w.Header().Get("ETag")] = true
	}
	if len(etags) != 3 {
		t.Errorf("three versions have the ETags %v", etags)
	}
	expectAnswer(t, s, "/v1/networks/city", 200, `"versions":[{"version":0,"after":null},{"version":1,"after":"2026-03-02T07:39:00Z"},`, `{"version":4,"after":"2026-03-02T08:19:00Z"}]`)
	expectAnswer(t, s, cityRoute+"geometry?version=5", 400, "from 0 to 4")
	expectAnswer(t, s, cityRoute+"geometry?at=2020-01-01", 404, "no tick at or before")
	expectAnswer(t, s, cityRoute+"cells?version=0&at=2030-01-01", 400, `"parameter":"version"`)
	expectAnswer(t, s, "/route/v1/city/0,0;1,1?version=0&at=2030-01-01", 400, `"parameter":"version"`)
}

func TestFreeFlowIsOnTheVersionAskedFor(t *testing.T) {
	c := roadworks.New(t, 1)
	c.Track(1)
	s, points := serveCity(c), c.Ticks[0].Network.Points
	route := fmt.Sprintf("/route/v1/city/%f,%f;%f,%f?", points[0][0], points[0][1], points[9][0], points[9][1])
	before := answerTo(t, s, route+"at=free")
	c.Change()
	c.Track(1)
	for options, same := range map[string]bool{"at=free&version=0": true, "version=0": true, "at=free": false} {
		if got := answerTo(t, s, route+options); (got == before) != same {
			t.Errorf("%s gives %s, and the first network %s", options, got, before)
		}
	}
}

func TestPreparedVersionsKeepThatOfTheLastTick(t *testing.T) {
	h := roadworks.WithChanges(t, 1).History
	n := newHosted(Network{History: h})
	current := n.preparedFor(h.Versions()[3])
	for _, version := range []int{0, 1, 2, 4} {
		n.preparedFor(h.Versions()[version])
	}
	if n.preparedFor(h.Versions()[3]) != current {
		t.Error("it was prepared again")
	}
	if len(n.prepared) != maxPrepared {
		t.Errorf("%d versions are kept", len(n.prepared))
	}
}

func TestSubscribersAndEventStreamFollowChanges(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	topics := publish.NewTopics(c.History.RoadsAt, c.History.Settings(), stream.JSON)
	var members stream.Membership
	var published []string
	var prev *tracker.Tick
	seen := map[string]int{}
	for i, tick := range c.Ticks {
		parts, err := topics.Partitions(prev, tick.Tick)
		check(t, err)
		var part stream.Partitions
		check(t, stream.Unmarshal(parts[0], &part))
		_, err = members.Add(part)
		check(t, err)
		if got := slices.Sorted(maps.Keys(maps.Collect(members.All()))); !slices.Equal(got, slices.Sorted(slices.Values(tick.Network.SegmentIDs))) {
			t.Fatalf("tick %d: a subscriber has the segments %q", i, got)
		}
		for e, event := range topics.Events(prev, tick.Tick, publish.EventJams(tick.Jams)) {
			seen[checkEvent(t, c.Ticks[:i+1], e, event)]++
			text, err := stream.JSON.Marshal(event)
			check(t, err)
			published = append(published, string(text))
		}
		prev = &tick.Tick
	}
	if seen["detector"] == 0 || seen["ended at a change"] == 0 || seen["older origin"] == 0 {
		t.Errorf("the events do not cover every case: %v", seen)
	}

	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	w := httptest.NewRecorder()
	serveCity(c).ServeHTTP(disconnectingClient{w, "event: tick\nid: 2026-03-02T08:19", cancel}, httptest.NewRequestWithContext(ctx, http.MethodGet, cityRoute+"events?from=2000-01-01", nil))
	var streamed []string
	for line := range strings.SplitSeq(w.Body.String(), "\n") {
		if data, ok := strings.CutPrefix(line, "data: "); ok && !strings.HasPrefix(data, `{"time"`) {
			streamed = append(streamed, data)
		}
	}
	if !slices.Equal(streamed, published) {
		t.Errorf("the stream has\n%.2000q\nand the topic\n%.2000q", streamed, published)
	}
}

// checkEvent compares an event of the last of these ticks with the ids that its segments
// had, and says which case it is.
func checkEvent(t *testing.T, ticks []roadworks.Tick, index int, event stream.Event) string {
	now := ticks[len(ticks)-1]
	if event.Detector != nil {
		if want := now.Network.SegmentIDs[now.Detectors[index].Segment]; event.Detector.Segment != want {
			t.Errorf("%s: the detector is %s, want %s", now.Time, event.Detector.Segment, want)
		}
		return "detector"
	}
	if q := event.Queue; q != nil {
		var want string // its bottleneck in the last tick that had it
		for _, tick := range ticks {
			for _, alive := range tick.Queues.Alive {
				if uint32(alive.ID) == q.ID {
					want = tick.Network.SegmentIDs[alive.Bottleneck]
				}
			}
		}
		if q.Bottleneck.Segment != want || !slices.Contains(q.Segments, want) {
			t.Errorf("%s: got %+v, want the bottleneck %s", now.Time, q, want)
		}
		return "queue"
	}
	var origin string
	var segments []string
	var atStart, atEnd *road.Network
	for _, tick := range ticks {
		for _, jam := range tick.Jams.Alive {
			if uint32(jam.ID) != event.Jam.ID {
				continue
			}
			if atStart == nil {
				atStart, origin = tick.Network, tick.Network.SegmentIDs[jam.Origin]
			}
			atEnd, segments = tick.Network, nil
			for _, s := range jam.Segments {
				segments = append(segments, tick.Network.SegmentIDs[s])
			}
		}
	}
	if j := event.Jam; j.Origin.Segment != origin || !slices.Equal(j.Segments, segments) || !slices.Contains(segments, j.Head.Segment) {
		t.Errorf("%s: got %+v, want the origin %s and the segments %q", now.Time, j, origin, segments)
	}
	switch {
	case atEnd != now.Network:
		return "ended at a change"
	case atStart != atEnd:
		return "older origin"
	}
	return "jam"
}
