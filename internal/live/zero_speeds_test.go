package live

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

// The second minute is an outage. In the third, n is empty and e stands still.
func TestZeroSpeedsAreJudgedAsInAReplay(t *testing.T) {
	log := "time,segment,speed,volume,occupancy\n"
	for minute, rows := range []string{"n,50,5,4 e,50,5,4 s,50,5,4", "n,0,, e,0,, s,0,,", "n,0,0,0 e,0,0,90 s,50,5,4"} {
		for row := range strings.FieldsSeq(rows) {
			log += fmt.Sprintf("%d,%s\n", epoch.Unix()+60*int64(minute), row)
		}
	}
	path, random := filepath.Join(tempfiles.Folder(t, "log.csv", log), "log.csv"), rand.New(rand.NewPCG(1, 1))
	r := detectorCase{log: path, network: crossroads(t), measure: road.Speed, interval: time.Minute}.prepare(t, random)
	h, _ := r.track(random)
	r.expectSame(h)
	r.expectSame(rebuilt(t, h))

	var levels []float64
	first, last, _ := h.Span()
	for tick, err := range h.Ticks(first, last) {
		check(t, err)
		levels = append(levels, tick.Levels[0].Float(), tick.Levels[1].Float())
	}
	if got := fmt.Sprint(levels); got != "[0 0 0 0 0 100]" {
		t.Errorf("the levels of n and e are %s", got)
	}
}

func TestZeroSpeedNoticesAreRareButCountAll(t *testing.T) {
	var out strings.Builder
	var z zeroSpeeds
	log := zerolog.New(&out)
	for range 3 {
		z.add(log, values.ZeroSpeeds{Empty: 2})
	}
	z.toldAt = z.toldAt.Add(-zeroSpeedNotices)
	z.add(log, values.ZeroSpeeds{})
	if got := out.String(); strings.Count(got, "\n") != 2 || !strings.Contains(got, `"readings":2`) || !strings.Contains(got, `"readings":4`) {
		t.Errorf("got %s", got)
	}
}
