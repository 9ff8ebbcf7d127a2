package tracker

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// freeway returns roads of 20 segments of a kilometre, each with a free speed of 100 km/h.
// Traffic passes from each segment to that with the next number. If joined, the second road ends in segment 5.
func freeway(roads int, joined bool) *road.Network {
	b := road.NewBuilder()
	for s := range 20 * roads {
		from, to := s+s/20, s+s/20+1
		if joined && s == 39 {
			to = 5
		}
		must(b.Add(road.Link{ID: strconv.Itoa(s), Name: strconv.Itoa(s / 20), From: b.Node(strconv.Itoa(from)), To: b.Node(strconv.Itoa(to)),
			Length: 1000, FreeSpeed: 100}))
	}
	return b.Build(road.Unplaced)
}

// slowdown gives some segments a speed for some minutes after noon.
type slowdown struct {
	first, last int // segments
	from, to    int
	speed       float64 // NaN for no reading
	exactly     bool    // without any scatter
}

// trafficDays is generated traffic from 11:00 to 15:00 on some weekdays, and then on one more.
type trafficDays struct {
	daily, today []slowdown
	days, roads  int           // by default 4 and 1; two roads are joined
	interval     time.Duration // by default 5 minutes
	scatter      float64       // the most by which a reading strays, as a share; by default 0.03
	measure      road.Measure  // by default speed
	standing     bool          // another measure confirms each speed of zero
}

// run returns the incidents of every day, as "detected-end head[all its segments] severity ending".
func (c trafficDays) run() string {
	net, s := freeway(cmp.Or(c.roads, 1), c.roads == 2), Defaults(cmp.Or(c.measure, road.Speed))
	s.Interval, s.K = cmp.Or(c.interval, 5*time.Minute), 1
	tr, rng, days := must(New(net, s)), rand.New(rand.NewPCG(1, 2)), cmp.Or(c.days, 4)
	var lives []*life
	for day := range days + 1 {
		slowdowns, noon := c.daily, time.Date(2026, 3, 2+day, 12, 0, 0, 0, time.UTC)
		if day == days {
			slowdowns = slices.Concat(c.daily, c.today)
		}
		for after := -time.Hour; after < 3*time.Hour; after += s.Interval {
			readings, standing := c.readings(rng, net, slowdowns, int(after.Minutes()))
			tr.ConfirmStandstill(standing)
			lives = follow(lives, must(tr.Step(noon.Add(after), readings)).Incidents)
		}
	}
	var lines []string
	for _, l := range lives {
		place := fmt.Sprint(l.Head, slices.Sorted(maps.Keys(l.covered)))
		if l.Wide {
			place = "notice"
		}
		lines = append(lines, fmt.Sprint(l.Detected.Format("15:04-"), l.ended.End.Format("15:04 "), place, " ", l.Severity, " ", l.ended.Ending))
	}
	return strings.Join(lines, "; ")
}

func (c trafficDays) readings(rng *rand.Rand, net *road.Network, slowdowns []slowdown, minute int) (readings []road.Reading, standing []road.Segment) {
	for s := range net.NumSegments() {
		scatter := 1 + cmp.Or(c.scatter, 0.03)*(2*rng.Float64()-1)
		speed := 100 * scatter
		for _, d := range slowdowns {
			if s >= d.first && s <= d.last && minute >= d.from && minute < d.to {
				speed = d.speed * map[bool]float64{false: scatter, true: 1}[d.exactly]
			}
		}
		if speed == 0 && c.standing {
			standing = append(standing, road.Segment(s))
		}
		value := map[road.Measure]float64{"": speed, road.TravelTime: 3600 / speed, road.Occupancy: 800 / speed, road.Volume: speed}[c.measure]
		if !math.IsNaN(value) {
			readings = append(readings, road.Reading{Segment: road.Segment(s), Value: value})
		}
	}
	return readings, standing
}

type life struct {
	Incident
	covered map[road.Segment]bool
	ended   EndedIncident
}

func follow(lives []*life, tick IncidentTick) []*life {
	for _, in := range tick.Alive {
		if int(in.ID) > len(lives) {
			lives = append(lives, &life{covered: map[road.Segment]bool{}})
		}
		lives[in.ID-1].Incident = in
		for _, s := range in.Segments {
			lives[in.ID-1].covered[s] = true
		}
	}
	for _, e := range tick.Ended {
		lives[e.ID-1].ended = e
	}
	return lives
}

// spreading returns a queue that grows back from its head by a segment every so many minutes.
func spreading(head, segments, every, to int, speed float64) (all []slowdown) {
	for i := range segments {
		all = append(all, slowdown{first: head - i, last: head - i, from: i * every, to: to, speed: speed})
	}
	return all
}

// easingInto returns speeds that fall a little every ten minutes, to 40 km/h from 12:50 on.
func easingInto(first, last, to int) (all []slowdown) {
	for step, speed := range []float64{90, 80, 72, 65, 58, 40} {
		all = append(all, slowdown{first: first, last: last, from: 10 * step, to: to, speed: speed})
	}
	return all
}

func TestWhatIsAnIncident(t *testing.T) {
	one := func(first, last, from, to int, speed float64) []slowdown {
		return []slowdown{{first: first, last: last, from: from, to: to, speed: speed}}
	}
	exactly := func(first, last int, speed float64) []slowdown {
		return []slowdown{{first: first, last: last, to: 60, speed: speed, exactly: true}}
	}
	crawl, none := one(9, 10, 0, 60, 20), math.NaN()
	for name, c := range map[string]struct {
		trafficDays
		want string
	}{
		"a crawl on a free road":      {trafficDays{today: crawl}, "12:05-13:00 10 [9 10] minor clear"},
		"too little history":          {trafficDays{today: crawl, days: 2}, ""},
		"the daily jam":               {trafficDays{daily: crawl}, ""},
		"a short and sharp daily jam": {trafficDays{daily: one(9, 10, 15, 45, 20)}, ""},
		"one slow reading":            {trafficDays{today: one(9, 10, 0, 5, 10)}, ""},
		"several, with gaps between":  {trafficDays{today: slices.Concat(one(9, 10, 0, 5, 10), one(9, 10, 20, 25, 10), one(9, 10, 40, 45, 10))}, ""},
		"a fall that eases a little":  {trafficDays{today: slices.Concat(one(10, 10, 0, 60, 54), one(10, 10, 0, 5, 45)), daily: one(11, 11, -60, 180, 40)}, "12:05-13:00 10 [10] minor clear"},
		"into a side street, through the daily jam": {
			trafficDays{daily: one(5, 9, -60, 180, 30), today: slices.Concat(one(10, 10, 0, 90, 20), one(39, 39, 45, 90, 20)), roads: 2}, "12:05-13:30 10 [10 39] minor clear",
		},
		"but not through free traffic": {
			trafficDays{daily: one(6, 9, -60, 180, 30), today: slices.Concat(one(10, 10, 0, 90, 20), one(39, 39, 45, 90, 20)), roads: 2},
			"12:05-13:30 10 [10] minor clear; 12:50-13:30 39 [39] minor clear",
		},
		"behind a head that has cleared": {
			trafficDays{today: slices.Concat(one(10, 10, 0, 20, 20), one(9, 9, 0, 90, 20), one(8, 8, 50, 90, 20))}, "12:05-13:30 10 [9 10] minor clear; 12:55-13:30 8 [8] minor clear",
		},
		"a queue along most of a small network": {trafficDays{today: spreading(19, 18, 5, 120, 25)}, "12:05-14:00 19 [2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19] severe clear"},
		"slow, but not far outside":             {trafficDays{today: one(9, 10, 0, 60, 65)}, ""},
		"a gradual slowdown":                    {trafficDays{today: easingInto(10, 10, 120)}, "13:05-14:00 10 [10] minor clear"},
		"a standstill in the rush":              {trafficDays{daily: one(2, 17, -30, 120, 40), today: one(9, 10, 0, 60, 5)}, "12:15-13:00 10 [9 10] severe clear"},
		"a fall where it may be slow":           {trafficDays{daily: one(10, 10, 0, 30, 70), today: one(10, 10, 0, 60, 45)}, "12:05-13:00 10 [10] minor clear"},
		"a queue that spreads far":              {trafficDays{today: spreading(15, 12, 10, 130, 25)}, "12:05-14:10 15 [4 5 6 7 8 9 10 11 12 13 14 15] severe clear"},
		"whose head shows late":                 {trafficDays{today: slices.Concat(crawl, one(11, 11, 10, 60, 20))}, "12:05-13:00 11 [9 10 11] major clear"},
		"across a dead detector":                {trafficDays{today: slices.Concat(spreading(10, 3, 25, 90, 25), one(9, 9, -60, 180, none))}, "12:05-13:30 10 [8 10] minor clear"},
		"across the daily jam":                  {trafficDays{daily: one(9, 9, -60, 180, 30), today: spreading(10, 3, 5, 90, 25)}, "12:05-13:30 10 [8 10] minor clear"},
		"with a brief let-up":                   {trafficDays{today: slices.Concat(crawl, one(9, 10, 30, 35, 90))}, "12:05-13:00 10 [9 10] minor clear"},
		"two causes on one road":                {trafficDays{today: slices.Concat(crawl, one(11, 11, 30, 60, 20))}, "12:05-13:00 10 [9 10] minor clear; 12:35-13:00 11 [11] minor clear"},
		"its detectors fall silent":             {trafficDays{today: slices.Concat(crawl, one(9, 10, 30, 180, none))}, "12:05-12:30 10 [9 10] minor lost"},
		"a detector stuck at zero":              {trafficDays{today: exactly(10, 10, 0)}, ""},
		"one stuck at a crawl":                  {trafficDays{today: exactly(10, 10, 5)}, ""},
		"an implausible one":                    {trafficDays{today: one(10, 10, 0, 60, 0.001), measure: road.Occupancy}, ""},
		"a standstill that is seen":             {trafficDays{today: exactly(10, 10, 0), standing: true}, "12:05-13:00 10 [10] severe clear"},
		"three at walking pace":                 {trafficDays{today: exactly(9, 11, 5)}, "12:05-13:00 11 [9 10 11] severe clear"},
		"two readings of a noisy one":           {trafficDays{today: one(10, 10, 0, 10, 20), scatter: 0.3}, ""},
		"an hour of a noisy one":                {trafficDays{today: one(10, 10, 0, 60, 20), scatter: 0.3}, "12:10-13:00 10 [10] minor clear"},
		"snow":                                  {trafficDays{today: one(0, 99, 0, 120, 40), roads: 5}, "12:05-14:00 notice severe clear"},
		"snow that sets in slowly":              {trafficDays{today: easingInto(0, 99, 120), roads: 5}, "12:15-14:00 notice severe clear"},
		"snow on a third of the roads":          {trafficDays{today: one(0, 39, 0, 120, 40), roads: 6}, "12:05-14:00 notice severe clear"},
		"whose first sign is one road": {
			trafficDays{today: slices.Concat(one(9, 10, 0, 120, 40), one(0, 99, 15, 120, 40)), roads: 5}, "12:05-12:15 10 [9 10] minor merge; 12:20-14:00 notice severe clear",
		},
		"snow on one road": {trafficDays{today: one(0, 19, 0, 120, 60)}, "12:05-14:00 notice major clear"},
		"a standstill in the snow": {
			trafficDays{today: slices.Concat(one(0, 99, 0, 120, 55), one(9, 10, 30, 90, 5)), roads: 5}, "12:05-14:00 notice major clear; 12:45-13:30 10 [9 10] severe clear",
		},
		"ticks of a minute":   {trafficDays{today: crawl, interval: time.Minute}, "12:09-13:00 10 [9 10] minor clear"},
		"ticks of 15 minutes": {trafficDays{today: crawl, interval: 15 * time.Minute}, "12:15-13:00 10 [9 10] minor clear"},
		"travel times":        {trafficDays{today: one(9, 10, 0, 60, 15), measure: road.TravelTime}, "12:05-13:00 10 [9 10] major clear"},
		"occupancy":           {trafficDays{today: crawl, measure: road.Occupancy}, "12:05-13:00 10 [9 10] minor clear"},
		"counts":              {trafficDays{today: crawl, measure: road.Volume}, ""},
	} {
		if got := c.run(); got != c.want {
			t.Errorf("%s:\n got %q\nwant %q", name, got, c.want)
		}
	}
}

func TestIncidentsKeepTheirInvariantsAcrossRestartsAndNetworkChanges(t *testing.T) {
	raised, notices := 0, 0
	for seed, rng := range roadtest.Seeds(12) {
		net, s := roadtest.Network(rng, 8+rng.IntN(20)), Defaults(road.Speed)
		s.Interval = 5 * time.Minute
		steady, restarted := must(New(net, s)), must(New(net, s))
		speeds, open := map[string]float64{}, map[IncidentID]bool{}
		for i := range 5 * 40 {
			at, eventful := time.Date(2026, 3, 2+i/40, 12, 5*(i%40), 0, 0, time.UTC), i >= 3*40
			if eventful && rng.IntN(15) == 0 {
				net = roadtest.Edit(rng, net, 1+rng.IntN(4))
				steady, restarted = withNetwork(steady, net), withNetwork(restarted, net)
			}
			if rng.IntN(3) == 0 {
				restarted = restart(restarted)
			}
			var readings []road.Reading
			for segment, id := range net.SegmentIDs {
				if eventful && rng.IntN(8) == 0 {
					speeds[id] = []float64{100, 100, 100, 50, 20}[rng.IntN(5)]
				}
				if speed := cmp.Or(speeds[id], 100) + rng.Float64(); rng.IntN(10) > 0 {
					readings = append(readings, road.Reading{Segment: road.Segment(segment), Value: speed / float64(1+i/185)})
				}
			}
			tick := must(steady.Step(at, slices.Clone(readings))).Incidents
			if !reflect.DeepEqual(must(restarted.Step(at, readings)).Incidents, tick) {
				t.Fatalf("seed %d: tick %d differs after a restart", seed, i)
			}
			for _, e := range tick.Ended {
				if !open[e.ID] || e.End.After(at) {
					t.Fatalf("seed %d, tick %d: %+v ends, and %v are open", seed, i, e, open)
				}
				delete(open, e.ID)
			}
			var slow []road.Segment
			for _, in := range tick.Alive {
				if in.Detected.Equal(at) {
					open[in.ID], raised, notices = true, raised+1, notices+min(1, in.Slowed)
				}
				slow = append(slow, in.Segments...)
			}
			slices.Sort(slow)
			if len(open) != len(tick.Alive) || len(slices.Compact(slices.Clone(slow))) != len(slow) {
				t.Fatalf("seed %d, tick %d: %v are open, and the tick has %+v", seed, i, open, tick.Alive)
			}
		}
	}
	if raised < 100 || notices < 3 {
		t.Errorf("only %d incidents and %d notices were raised", raised, notices)
	}
}
