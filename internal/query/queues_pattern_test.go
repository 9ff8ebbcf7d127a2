package query

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
)

// rushHours tracks a highway from 07:00 to 09:30 on Monday to Thursday. From 08:00 to 09:00, segments
// 1 to 6 are slow each day. On Thursday, 7 and 8 ahead of them crawl from 08:20 to 08:40, segment 11
// is slow for the first time, but not enough for an incident, and 14 is slow on its first day of readings.
func rushHours(t *testing.T) *highway {
	links := make([]road.Link, 17)
	for s := range links {
		links[s] = road.Link{ID: "s" + strconv.Itoa(s), Length: 500, FreeSpeed: 100}
	}
	h := newHighway(t, road.Speed, 5*time.Minute, links...)
	for day := 6; day <= 9; day++ {
		h.next = time.Date(2026, 4, day, 7, 0, 0, 0, h.Zone())
		h.record(30, func(at time.Time, s road.Segment) measured {
			speed, rush, thursday := 95.0, at.Hour() == 8, day == 9
			switch {
			case s == 14 && !thursday:
				speed = math.NaN()
			case s == 11 && rush && thursday:
				speed = 40
			case s == 11:
				speed = 62
			case rush && (s >= 1 && s <= 6 || s == 14):
				speed = 30
			case rush && thursday && (s == 7 || s == 8) && at.Minute() >= 20 && at.Minute() < 40:
				speed = 5
			}
			return measured{road.Speed: speed + float64(at.Minute()/5%3)}
		})
	}
	return h
}

func TestQueuesHaveTheirOwnPatternsAndJamsNameTheirIncidents(t *testing.T) {
	h := rushHours(t)
	for at, want := range map[string]string{
		"08T08:15": "s6 unknown <nil>;", // only two earlier days
		"09T08:15": "s6 usual <nil>;s11 unusual <nil>;s14 unknown <nil>;",
		"09T08:35": "s8 unusual 1;s11 unusual <nil>;s14 unknown <nil>;",
	} {
		got := ""
		for _, q := range decode[QueuesAnswer](t, ask(t, h.History, Queues, "", "at=2026-04-"+at)).Queues {
			got += fmt.Sprint(q.Bottleneck, " ", q.Pattern, " ", output.Optional(q.Incident), ";")
		}
		if got != want {
			t.Errorf("the queues at %s are %s, want %s", at, got, want)
		}
	}
	for when, want := range map[string]string{
		"at=2026-04-09T08:15":                       "usual []",
		"at=2026-04-09T08:35":                       "unusual [1]", // though six of its eight segments are as usual
		"from=2026-04-09T08:00&to=2026-04-09T08:15": "usual []",
		"from=2026-04-09":                           "unusual [1]",
	} {
		worst := decode[JamsAnswer](t, ask(t, h.History, Jams, "", when)).Jams[0]
		if got := fmt.Sprint(worst.Pattern, " ", worst.Incidents); got != want {
			t.Errorf("with %s, the worst jam is %s, want %s", when, got, want)
		}
	}
	for _, q := range []*Question{Queues, Jams} {
		for format, want := range map[string]string{"table": " unusual (incident 1) ", "csv": ",1\n"} {
			if got := string(ask(t, h.History, q, "", "at=2026-04-09T08:35&format="+format)); !strings.Contains(got, want) {
				t.Errorf("%s lacks %q:\n%s", q.Name, want, got)
			}
		}
	}
}
