package road_test

import (
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

func TestFloorAgainstCounting(t *testing.T) {
	for interval := int64(1); interval <= 7; interval++ {
		for offset := range interval {
			g := road.Grid{Interval: time.Duration(interval) * time.Millisecond, Offset: time.Duration(offset) * time.Millisecond}
			for start := offset - 3*interval; start <= 3*interval; start += interval { // from before 1970
				for ms := start; ms < start+interval; ms++ {
					if got := g.Floor(ms); got != start {
						t.Fatalf("%+v: Floor(%d) = %d, want %d", g, ms, got, start)
					}
				}
			}
		}
	}
}
