package corridor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

var (
	morning = time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	nan     = math.NaN()
)

func layoutOf(sizes ...float64) *Layout {
	l, at := &Layout{HasLengths: true}, 0.0
	for _, size := range sizes {
		l.Stretches, at = append(l.Stretches, Stretch{Start: at, Size: size}), at+size
	}
	return l
}

// follow starts a vehicle at each tick, a minute apart. A nil row is a tick that does not exist.
func follow(l *Layout, rows ...[]float64) []Trip {
	f := NewFollower(l, time.Minute)
	for i, row := range rows {
		if row != nil {
			f.Step(morning.Add(time.Duration(i)*time.Minute), row, true)
		}
	}
	return f.Trips
}

// naivePace returns the seconds per metre on the nearest stretch that moves, or NaN.
func naivePace(l *Layout, row []float64, i int) float64 {
	pace, nearest := nan, math.Inf(1)
	for j, other := range l.Stretches {
		own := l.Stretches[i]
		distance := max(other.Start-own.Start-own.Size, own.Start-other.Start-other.Size)
		if row != nil && row[j] < math.Inf(1) && distance < nearest {
			pace, nearest = row[j]/other.Size, distance
		}
	}
	return pace
}

// naiveTrip moves one vehicle in small steps of time.
func naiveTrip(l *Layout, rows [][]float64, first int) (seconds, unread float64) {
	const stepsInTick = 3000
	at := 0.0
	for step := first * stepsInTick; step < len(rows)*stepsInTick; step++ {
		tick := step / stepsInTick
		i := slices.IndexFunc(l.Stretches, func(s Stretch) bool { return at < s.Start+s.Size })
		if i < 0 {
			return float64(step-first*stepsInTick) * 60 / stepsInTick, unread / l.Size()
		}
		if rows[tick] != nil && !math.IsNaN(rows[tick][i]) {
			at += 60.0 / stepsInTick / rows[tick][i] * l.Stretches[i].Size
			continue
		}
		pace := nan
		for ; math.IsNaN(pace); tick-- {
			pace = naivePace(l, rows[tick], i)
		}
		at, unread = at+60.0/stepsInTick/pace, unread+60.0/stepsInTick/pace
	}
	return nan, nan
}

func TestTripsMatchSmallSteps(t *testing.T) {
	var timed, borrowing, refused int
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var sizes []float64
		for range 8 {
			sizes = append(sizes, 100+500*rng.Float64())
		}
		l, rows := layoutOf(sizes...), make([][]float64, 20)
		for i := range rows {
			if i%19 > 0 && rng.IntN(12) == 0 {
				continue
			}
			for j, size := range sizes {
				seconds := size / (5 + 20*rng.Float64())
				if chance := rng.IntN(30); chance < 4 && i+j > 0 {
					seconds = []float64{nan, nan, nan, math.Inf(1)}[chance]
				}
				rows[i] = append(rows[i], seconds)
			}
		}
		for _, trip := range follow(l, rows...) {
			seconds, unread := naiveTrip(l, rows, int(trip.Start.Sub(morning).Minutes()))
			switch {
			case math.Abs(unread-MaxUnread) < 0.005: // too close for steps to tell
			case !(unread < MaxUnread):
				refused++
				if !math.IsNaN(trip.Seconds) {
					t.Errorf("seed %d: %+v, want no time", seed, trip)
				}
			case !(math.Abs(trip.Seconds-seconds) < 0.5 && math.Abs(trip.Unread-unread) < 0.003):
				t.Errorf("seed %d: %+v, want %g s and %g unread", seed, trip, seconds, unread)
			case unread > 0:
				borrowing++
			default:
				timed++
			}
		}
	}
	if min(timed, borrowing, refused) < 10 {
		t.Errorf("too few cases: %d fully read, %d partly and %d refused", timed, borrowing, refused)
	}
}

func TestAVehicleMeetsAQueueThatFormsAfterItSetsOut(t *testing.T) {
	trips := follow(layoutOf(1000, 1000), []float64{60, 30}, []float64{60, 120}, []float64{60, 30}, []float64{600, 30})
	// The first is half way along the second stretch when the queue clears.
	if trips[0].Seconds != 135 || trips[1].Seconds != 90 || trips[2].Seconds != 90 || !trips[3].Unfinished || !math.IsNaN(trips[3].Seconds) {
		t.Errorf("%+v", trips)
	}
}

func TestAFifthOfTheWayMayHaveNoReading(t *testing.T) {
	row := []float64{4, nan, 16}
	if trip := follow(layoutOf(400, 200, 400), row)[0]; trip.Seconds != 22 || trip.Unread != 0.2 {
		t.Errorf("%+v", trip)
	}
	if trip := follow(layoutOf(400, 201, 400), row)[0]; !math.IsNaN(trip.Seconds) || trip.Unfinished {
		t.Errorf("%+v", trip)
	}
	if whole, thin := layoutOf(400, 200, 400).Sum(row), layoutOf(400, 201, 400).Sum(row); whole != 22 || !math.IsNaN(thin) {
		t.Errorf("sums %g and %g", whole, thin)
	}
}

func TestAnEndlessStandstillIsGivenUp(t *testing.T) {
	f := NewFollower(layoutOf(100), time.Hour)
	for hour := range 26 {
		f.Step(morning.Add(time.Duration(hour)*time.Hour), []float64{math.Inf(1)}, hour == 0)
	}
	if f.Busy() || !f.Trips[0].Unfinished {
		t.Errorf("%+v", f.Trips)
	}
}

func TestPercentilesAreNearestRank(t *testing.T) {
	for n := 1; n < 45; n++ {
		trips := []Trip{{Seconds: nan}}
		for _, i := range rand.New(rand.NewPCG(1, 0)).Perm(n) {
			trips = append(trips, Trip{Seconds: float64(i + 1)})
		}
		rank := func(percent int) (r float64) {
			for 100*int(r) < percent*n {
				r++
			}
			return r
		}
		if got, want := Summarize(trips), (Summary{n, 1, float64(n+1) / 2, rank(50), rank(80), rank(95)}); got != want {
			t.Errorf("%+v, want %+v", got, want)
		}
	}
}

func TestANightStartsInTheEvening(t *testing.T) {
	var times []time.Time
	for _, hour := range []int{16, 17, 38, 39, 40} { // after 08:00
		times = append(times, morning.Add(time.Duration(hour)*time.Hour))
	}
	var hours []float64
	slots := ByTimeOfDay(times, time.Hour)
	for _, slot := range slots {
		hours = append(hours, slot.Start.Hours())
	}
	if !slices.Equal(hours, []float64{22, 23, 0, 1}) || !slices.Equal(slots[2].Ticks, []int{0, 4}) {
		t.Errorf("%+v", slots)
	}
}
