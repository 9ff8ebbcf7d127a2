package query

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// corridorJSON is CorridorAnswer as a client reads it.
type corridorJSON struct {
	CorridorAnswer
	Ticks []struct {
		Seconds *float64 `json:"travel_time_s"`
		Levels  []road.Level
		Values  map[string][]*float64
	} `json:"ticks"`
}

func askCorridor(t *testing.T, h *store.History, parameters string) corridorJSON {
	return decode[corridorJSON](t, ask(t, h, Corridor, "", parameters))
}

func (c corridorJSON) travelTimes() (seconds []string) {
	for _, tick := range c.Ticks {
		seconds = append(seconds, "-")
		if tick.Seconds != nil {
			seconds[len(seconds)-1] = fmt.Sprint(*tick.Seconds)
		}
	}
	return seconds
}

func TestCorridorCountsReadingsOnly(t *testing.T) {
	h := emptyHistory(t, road.Speed, "abcde")
	record(t, h, 0, 4, func(tick int, id string, m road.Measure) float64 {
		switch {
		case m == road.Speed && id == "b" && tick == 3:
			return 900 // implausible
		case tick == 1 && id == "b", tick == 2 && (id == "b" || id == "c"):
			return math.NaN()
		}
		return 50
	})
	c := askCorridor(t, h, "segments=a,b,c,d,e")
	if got := c.travelTimes(); !slices.Equal(got, []string{"180", "180", "-", "180"}) || c.Coverage != 0.8 || *c.TravelTime.TTI != 2 || c.TravelTime.Missing != 1 {
		t.Errorf("times %q, coverage %g, %+v", got, c.Coverage, c.TravelTime)
	}
	for _, i := range []int{1, 3} {
		if tick := c.Ticks[i]; tick.Levels[1].Known() || tick.Values["speed"][1] != nil || tick.Levels[0] != 5000 || *tick.Values["volume"][0] != 600 {
			t.Errorf("tick %d: %+v", i, tick)
		}
	}
}

func TestCorridorOutlastsAChangeAndTicksWithLevelsOnly(t *testing.T) {
	h := emptyHistory(t, road.Speed, "abc")
	steady := func(int, string, road.Measure) float64 { return 50 }
	recordLevels(t, h, 0)
	record(t, h, 1, 2, steady)
	changeStreet(t, h, "ca")
	record(t, h, 2, 3, steady)
	c := askCorridor(t, h, "segments=a,b,c")
	if got := c.travelTimes(); !slices.Equal(got[1:], []string{"108", "-"}) || *c.Length != 1500 || *c.FreeFlow != 54 || !strings.Contains(c.Note, "Only levels were stored") {
		t.Errorf("times %q in %+v", got, c.CorridorAnswer)
	}
	for period, legend := range map[string]string{"": "Free speed lost (%)", "&from=2026-03-02T00:05": "Speed (km/h)"} {
		if !bytes.Contains(ask(t, h, Corridor, "", "segments=a,b,c&format=svg"+period), []byte(legend)) {
			t.Errorf("the picture of %q is not of %s", period, legend)
		}
	}
}

// colourAt reads back the colour of a column in a picture of one segment, or "" if it has none.
func colourAt(t *testing.T, picture []byte, column int) string {
	var svg struct {
		Paths []struct {
			Stroke string `xml:"stroke,attr"`
			D      string `xml:"d,attr"`
		} `xml:"g>path"`
	}
	check(t, xml.Unmarshal(picture, &svg))
	for _, path := range svg.Paths {
		at := 0
		for _, run := range strings.Split(path.D, "m")[1:] {
			var skip, length int
			_, err := fmt.Sscanf(run, "%d 0h%d", &skip, &length)
			check(t, err)
			at += skip + length
			if column >= at-length && column < at {
				return path.Stroke
			}
		}
	}
	return ""
}

func TestCorridorPictureShowsWhatWasRead(t *testing.T) {
	const day, fast, slow = 288, "#fcf4c8", "#320d3c"
	h := emptyHistory(t, road.Speed, "ab")
	record(t, h, 0, 3*day, func(tick int, _ string, _ road.Measure) float64 {
		switch {
		case tick%day == 20:
			return math.NaN()
		case tick%day == 10 && tick > day, tick == 11:
			return 5
		}
		return 95 + float64(tick%7)
	})
	for parameters, want := range map[string][]string{
		"through=2026-03-02":                {fast, slow, ""},
		"through=2026-03-02&units=imperial": {fast, slow, ""},
		"from=2026-03-02&picture=usual-day": {slow, fast, ""},
	} {
		picture := ask(t, h, Corridor, "", "segments=a&format=svg&"+parameters)
		if got := []string{colourAt(t, picture, 10), colourAt(t, picture, 11), colourAt(t, picture, 20)}; !slices.Equal(got, want) {
			t.Errorf("%s: %q, want %q", parameters, got, want)
		}
	}
	all := ask(t, h, Corridor, "", "segments=a&format=svg&from=2026-03-02")
	if !bytes.Contains(all, []byte("mean of 15 minutes")) || colourAt(t, all, day-1) != fast || colourAt(t, all, day) != "" {
		t.Errorf("three days are not drawn in %d columns:\n%s", day, all)
	}
	if recent := askCorridor(t, h, "segments=a&at=2026-03-03T12:02"); len(recent.Ticks) != day || !recent.To.Equal(tickTime(day+144)) {
		t.Errorf("%d ticks up to %v", len(recent.Ticks), recent.To)
	}
}
