package server

import (
	"testing"

	"github.com/rs/zerolog"
)

func TestTrainingStartsWithTheFirstForecast(t *testing.T) {
	const network = "/v1/networks/n"
	for target, trains := range map[string]bool{
		network + "/jams":                               false,
		network + "/route?from=west&to=east":            false,
		network + "/forecast":                           true,
		network + "/route?from=west&to=east&ahead=5m":   true,
		"/table/v1/driving" + westToEast + "?ahead=10m": true,
	} {
		s := New(zerolog.Nop())
		h, commit := bypass(t, "n")
		s.Add(Network{History: h})
		commit(2, 18)
		expectAnswer(t, s, target, 200, "{")
		started := true
		s.networks["n"].startTraining.Do(func() { started = false })
		if started != trains {
			t.Errorf("%s: training started is %v", target, started)
		}
		s.Remove("n") // returns only if the training stops
	}
}

func TestRoutesAhead(t *testing.T) {
	s := New(zerolog.Nop())
	h, commit := bypass(t, "n")
	s.Add(Network{History: h})
	defer s.Remove("n")
	const osrm, own = "/route/v1/driving" + westToEast, "/v1/networks/n/route?from=west&to=east"
	expectAnswer(t, s, osrm+"?ahead=30m", 400, `"parameter":"ahead"`, "needs a tick")
	commit(5, 18)
	expectAnswer(t, s, osrm+"?ahead=30m", 200, `"tick":"2026-03-02T08:04:00Z","forecast":{"time":"2026-03-02T08:34:00Z","ahead_minutes":30,"method":"last-reading"}`,
		"Speeds are those expected at 2026-03-02T08:34:00Z", `"duration":200,`, `"jams":[1]`)
	expectAnswer(t, s, osrm+"?ahead=10m", 200, `"time":"2026-03-02T08:14:00Z"`)
	expectAnswer(t, s, osrm, 200, `"tick":"2026-03-02T08:04:00Z","routes"`)
	commit(1, 9)
	expectAnswer(t, s, osrm+"?ahead=10m", 200, `"time":"2026-03-02T08:15:00Z"`, `"segments":["round"]`)
	expectAnswer(t, s, own+"&ahead=10m&avoid=round&format=table", 200, "as forecast for 2026-03-02T08:15:00Z: 6m40s")
	expectAnswer(t, s, own+"&ahead=10m&at=2026-03-02T08:00", 200, `"new_jam":true`)
	expectAnswer(t, s, own+"&avoid=round&avoid=street", 400, "no open road")
	expectAnswer(t, s, osrm+"?ahead=2h", 400, `"code":"InvalidQuery"`, "120m is not from 5m to 60m")
	expectAnswer(t, s, osrm+"?ahead=30m&at=free", 400, "needs a tick")
	expectAnswer(t, s, own+"&ahead=30", 400, `"parameter":"ahead"`, "write it as 30m")
}

func TestForecastsThatWaitHoldUpNoOtherAnswer(t *testing.T) {
	s := New(zerolog.Nop())
	h, commit := bypass(t, "n")
	s.Add(Network{History: h})
	commit(1, 18)
	s.limits.forecasts = newLimiter("forecasts", 0, 0)
	expectAnswer(t, s, "/v1/networks/n/forecast", 429, "forecasts")
	expectAnswer(t, s, "/route/v1/n"+westToEast+"?ahead=5m", 429, "forecasts")
	expectAnswer(t, s, "/route/v1/n"+westToEast, 200, `"duration":200,`)
	expectAnswer(t, s, "/v1/networks/n/jams", 200, `"jams"`)
}
