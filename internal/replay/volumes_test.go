package replay

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// quarterHours returns a log of speeds, and of 30 vehicles every 15 minutes.
func quarterHours(t *testing.T, times int) *join.Log {
	t.Helper()
	rows := "time,segment,speed,volume\n"
	for i := range times {
		rows += fmt.Sprintf("%d,a,50,30\n", 1772438400+900*i)
	}
	return joinText(t, rows)
}

// joinText joins a log of speeds to the network that is inferred from it.
func joinText(t *testing.T, rows string) *join.Log {
	t.Helper()
	log, err := logs.Read(t.Context(), []string{tempfiles.Folder(t, "log.csv", rows)}, logs.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(log.Close)
	options := join.Options{Measure: road.Speed}
	net, err := join.InferNetwork(log, options)
	if err != nil {
		t.Fatal(err)
	}
	joined, err := join.New(log, net, options)
	if err != nil {
		t.Fatal(err)
	}
	return joined
}

func TestFitVolumes(t *testing.T) {
	for _, c := range []struct {
		name               string
		times              int
		period, step       int // in minutes, of a history whose interval is 5
		isNew, given       bool
		want, wantInNotice string
	}{
		{"a new history", 2, 0, 0, true, false, "30 in 15m0s", ""},
		{"the same period", 12, 15, 15, false, false, "30 in 15m0s", ""},
		{"another period", 12, 5, 5, false, false, "10 in 5m0s", "are converted"},
		{"the first volumes of a history", 12, 0, 0, false, false, "10 in 0s", "are converted"},
		{"too few times to tell", 11, 5, 5, false, false, "30 in 5m0s", "but are taken as"},
		{"the user vouches for it", 12, 5, 5, false, true, "30 in 5m0s", ""},
		{"the user did so before", 12, 60, 15, false, false, "30 in 1h0m0s", ""},
		{"the user may have done so", 12, 60, 0, false, false, "30 in 1h0m0s", "but are taken as"},
	} {
		log, s := quarterHours(t, c.times), tracker.Settings{Interval: 5 * time.Minute, CountPeriod: time.Duration(c.period) * time.Minute}
		in := remembered.Inputs{VolumeStepMillis: int64(c.step) * 60_000}
		notice, err := FitVolumes(log, &s, &in, c.isNew, c.given)
		if err != nil {
			t.Fatal(err)
		}
		var got string
		err = log.Ticks(s.Grid(), func(_ time.Time, readings values.Readings) error {
			got = fmt.Sprint(readings[road.Volume][0].Value, " in ", s.CountPeriod)
			return nil
		})
		if got != c.want || err != nil || !strings.Contains(notice, c.wantInNotice) || (notice == "") != (c.wantInNotice == "") {
			t.Errorf("%s: got %s, %q, %v; want %s, %q", c.name, got, notice, err, c.want, c.wantInNotice)
		}
	}
}
