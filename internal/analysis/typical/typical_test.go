package typical

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

const interval = 10 * time.Minute

var berlin = func() *time.Location {
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		panic(err)
	}
	return zone
}()

// march returns a time on the clock. 2 March 2026 is a Monday, and the clocks go forward on the 29th.
func march(day, hour, minute int) time.Time {
	return time.Date(2026, 3, day, hour, minute, 0, 0, berlin)
}

func options(holidays string) Options {
	return Options{Calendar: NewCalendar(berlin, holidays), Measure: road.Speed, Threshold: road.Speed.Threshold(), Interval: interval}
}

// learn returns what is typical of one segment at the end, after the speeds from the start on.
func learn(o Options, start, end time.Time, speed func(time.Time) float64) (m Moment) {
	l := NewLearner(o, 1, nil)
	for t := start; !t.After(end); t = t.Add(o.Interval) {
		m = l.Step(t, []float64{speed(t)})
	}
	return m
}

// rush is 30 km/h from 8 to 9 on weekdays, 70 then on Saturdays, and otherwise 100.
func rush(t time.Time) float64 {
	switch {
	case t.Hour() != 8 || t.Weekday() == time.Sunday:
		return 100
	case t.Weekday() == time.Saturday:
		return 70
	}
	return 30
}

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1) {
		t.Errorf("%s is %.1f, want %.1f", what, got, want)
	}
}

func TestEachKindOfDayHasItsOwn(t *testing.T) {
	for _, c := range []struct {
		name, holidays string
		at             time.Time
		want           float64
	}{
		{"a weekday", "", march(25, 8, 10), 30},
		{"its noon", "", march(25, 12, 10), 100},
		{"a Saturday", "", march(28, 8, 10), 70},
		{"a Sunday", "", march(22+7, 8, 10), 100},
		{"a holiday", "2026-03-25", march(25, 8, 10), 100},
		{"after the clocks went forward", "", march(30, 8, 10), 30},
		{"an hour later by the clock", "", march(30, 9, 10), 100},
		{"after they went back", "", time.Date(2026, 10, 26, 8, 10, 0, 0, berlin), 30},
		{"between two half hours", "", march(25, 7, 50), 100 - 70.0/3},
	} {
		wantNear(t, c.name, learn(options(c.holidays), c.at.AddDate(0, 0, -30), c.at, rush).Of(0).Usual, c.want)
	}
}

func TestItTakesThreeLikeDays(t *testing.T) {
	for at, want := range map[time.Time]int{
		march(4, 8, 10): 2, march(5, 8, 10): 3,
		march(14, 8, 10): 2, // a Saturday and a Sunday
		march(15, 8, 10): 3, // a Sunday, helped by two Saturdays
		march(28, 8, 10): 3, // Saturdays alone
	} {
		m := learn(options(""), march(2, 0, 0), at, rush)
		if r := m.Of(0); r.Days != want || m.LikeDays() != want || r.Known() != (want == 3) || math.IsNaN(r.Usual) == r.Known() {
			t.Errorf("%v: %+v of %d like days, want %d", at, r, m.LikeDays(), want)
		}
	}
}

func TestOneBadDayAndTheHolidaysChangeNothing(t *testing.T) {
	for _, c := range []struct {
		holidays string
		odd      []int
	}{{"", []int{5}}, {"2026-03-02 2026-03-03 2026-03-04", []int{2, 3, 4}}} {
		r := learn(options(c.holidays), march(-3, 0, 0), march(6, 12, 10), func(t time.Time) float64 {
			if slices.Contains(c.odd, t.Day()) {
				return 5
			}
			return 100
		}).Of(0)
		for what, got := range map[string]float64{"usual": r.Usual, "low": r.Low, "a bad day": r.BadDay} {
			wantNear(t, what, got, 100)
		}
	}
}

func TestItFollowsALastingChange(t *testing.T) {
	roadworks := func(t time.Time) float64 {
		if t.Before(march(2, 0, 0)) {
			return 100
		}
		return 50
	}
	start := march(2, 0, 0).AddDate(0, -3, 0)
	wantNear(t, "usual after a week", learn(options(""), start, march(9, 12, 10), roadworks).Of(0).Usual, 100)
	wantNear(t, "a bad day after a week", learn(options(""), start, march(9, 12, 10), roadworks).Of(0).BadDay, 50)
	wantNear(t, "usual after 11 weekdays", learn(options(""), start, march(17, 12, 10), roadworks).Of(0).Usual, 50)
	wantNear(t, "high after four weeks", learn(options(""), start, march(30, 12, 10), roadworks).Of(0).High, 50)
}

func TestRangesAreThoseOfTheHalfHourMeans(t *testing.T) {
	for seed, rng := range roadtest.Seeds(20) {
		o := options("")
		o.Measure = []road.Measure{road.Speed, road.Occupancy}[seed%2]
		end := march(25, rng.IntN(24), 10)
		readings := map[int][]float64{} // of the same half hour, by day
		r := learn(o, end.AddDate(0, 0, -40), end, func(t time.Time) float64 {
			value := 20 + 60*rng.Float64()
			if rng.IntN(3) == 0 {
				return math.NaN()
			}
			if days := end.YearDay() - t.YearDay(); days > 0 && days <= Days && t.Hour() == end.Hour() && t.Minute() < 30 && o.Calendar.Kind(t) == Weekday {
				readings[days] = append(readings[days], value)
			}
			return value
		}).Of(0)
		var means []float64
		for _, day := range readings {
			total := 0.0
			for _, value := range day {
				total += value
			}
			means = append(means, total/float64(len(day)))
		}
		slices.Sort(means)
		n := len(means)
		want := Range{(means[(n-1)/2] + means[n/2]) / 2, means[1], means[n-2], []float64{means[n/5], means[n-1-n/5]}[seed%2], n}
		if r.Days != n || max(math.Abs(r.Usual-want.Usual), math.Abs(r.Low-want.Low), math.Abs(r.High-want.High), math.Abs(r.BadDay-want.BadDay)) > 1.7 {
			t.Errorf("seed %d: got %+v, want %+v", seed, r, want)
		}
	}
}

func TestCodesKeepValuesToThreePerCent(t *testing.T) {
	for m, ends := range map[road.Measure][2]float64{
		road.Speed: {20, 195}, road.TravelTime: {75, 7000}, road.Volume: {200, 17_000}, road.Occupancy: {10, 100}, road.Density: {15, 800},
	} {
		s := newScale(m, m.Threshold())
		for value := ends[0]; value < ends[1]; value *= 1.01 {
			if code := s.code(value); code == 0 || code >= dipped || math.Abs(s.values[code]/value-1) > 0.03 {
				t.Fatalf("%s of %.1f comes back as %.1f", m, value, s.values[code])
			}
		}
		if s.values[s.code(0)] != 0 || s.code(0) == 0 || s.code(1e7) != dipped-1 {
			t.Errorf("%s: the codes run from %d to %d", m, s.code(0), s.code(1e7))
		}
	}
}

func TestAllowedCoversAJamThatMeansBlur(t *testing.T) {
	short := func(t time.Time) float64 {
		if minute := 60*t.Hour() + t.Minute(); minute >= 8*60+20 && minute < 8*60+40 {
			return 25
		}
		return 100
	}
	m := learn(options(""), march(2, 0, 0), march(10, 8, 20), short)
	wantNear(t, "usual", m.Of(0).Usual, 75)
	wantNear(t, "what is allowed of a short jam", m.Allowed(0).Usual, 37.5)
	wantNear(t, "what is allowed at a sharp start", learn(options(""), march(2, 0, 0), march(10, 8, 0), rush).Allowed(0).BadDay, 30)
}

func TestStateStopsGrowing(t *testing.T) {
	const segments = 100
	l, means := NewLearner(options(""), segments, nil), slices.Repeat([]float64{50}, segments)
	var sizes []int
	for at := march(2+35, 0, 0); len(sizes) < 9; at = at.Add(halfHour) {
		l.Step(at, means)
		if at.Weekday() == time.Monday && at.Hour() == 12 && at.Minute() == 0 {
			state, _ := l.AppendBinary(nil)
			sizes = append(sizes, len(state))
		}
	}
	if sizes[8] != sizes[5] || sizes[8] > 1450*segments {
		t.Errorf("week by week, the state has %v bytes", sizes)
	}
}
