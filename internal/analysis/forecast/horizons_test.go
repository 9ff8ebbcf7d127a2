package forecast

import (
	"strings"
	"testing"
	"time"
)

func TestHorizonsLieOnTicks(t *testing.T) {
	for interval, count := range map[time.Duration]int{30 * time.Second: 12, 2 * time.Minute: 10, 15 * time.Minute: 4, time.Hour: 1, 2 * time.Hour: 0} {
		all := Horizons(interval)
		if len(all) != count {
			t.Errorf("ticks of %v: got %v, want %d", interval, all, count)
		}
		for _, ahead := range all {
			if err := CheckHorizon(interval, ahead); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestWrongHorizonsAreExplained(t *testing.T) {
	for _, c := range []struct {
		interval, ahead int // in minutes
		want            string
	}{
		{15, 20, "give 15m or 30m"}, {60, 30, "apart; give 60m"}, {7, 60, "apart; give 56m"},
		{1, 4, "not from 5m to 60m"}, {1, 61, "not from 5m to 60m"}, {120, 60, "a tick every 120m"},
	} {
		if err := CheckHorizon(time.Duration(c.interval)*time.Minute, time.Duration(c.ahead)*time.Minute); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%dm ahead on ticks of %dm: got %v, want %q", c.ahead, c.interval, err, c.want)
		}
	}
}
