package forecast

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// Slowdowns start at random at the end of a road, and reach each segment upstream 15 minutes
// after the one before. So only a segment's neighbour can tell what is coming.
func TestAModelSeesAQueueComingFromDownstream(t *testing.T) {
	const interval, trainedTicks, lag = 5 * time.Minute, 2000, 3
	rng, start := rand.New(rand.NewPCG(1, 1)), time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e"))
	ticks, head := make([][]float32, trainedTicks+60), float32(100)
	for i := range ticks {
		if rng.IntN(6) == 0 {
			head = 130 - head
		}
		ticks[i] = []float32{100, 100, 100, head}
		if i >= lag {
			copy(ticks[i], ticks[i-lag][1:])
		}
	}
	stepsTo := func(last, count int) *Steps {
		steps := NewSteps(start.Add(time.Duration(last)*interval), interval, count, g.Len())
		for i := last + 1 - count; i <= last; i++ {
			steps.Add(start.Add(time.Duration(i)*interval), ticks[i])
		}
		steps.Finish()
		return steps
	}
	steps := stepsTo(trainedTicks-1, trainedTicks)
	m, err := Train(t.Context(), Training{Past: PastOf(steps, typical.NewCalendar(time.UTC, "")), Graph: g, Relative: true, Steps: steps})
	if err != nil {
		t.Fatal(err)
	}
	var ours, last float32
	for i := trainedTicks; i < len(ticks)-lag; i++ {
		out := NewRanges(1, g.Len())
		m.Forecast(stepsTo(i, RecentSteps), []time.Duration{lag * interval}, out)
		for s := range 3 {
			ours, last = ours+abs(out[0][s].Middle-ticks[i+lag][s]), last+abs(ticks[i][s]-ticks[i+lag][s])
		}
	}
	if !(ours < 0.4*last) {
		t.Errorf("the error is %.2f of the last reading's", ours/last)
	}
}

func TestAStepHoldsTheLastAndTheMeanOfItsTicks(t *testing.T) {
	end := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	steps := NewSteps(end, time.Minute, 2, 2)
	for _, tick := range [][3]float32{{10, 99, 99}, {5, 7, 7}, {4, 10, none}, {2, 20, none}, {0, none, none}} {
		steps.Add(end.Add(-time.Duration(tick[0])*time.Minute), tick[1:])
	}
	steps.Finish()
	if first, second := steps.rows[0], steps.rows[1]; first.mean[0] != 7 || second.last[0] != 20 || second.mean[0] != 15 || known(second.mean[1]) || steps.latest(1) != 7 {
		t.Errorf("got %v", steps.rows)
	}
}

func TestOtherHorizonsLieBetweenAnchors(t *testing.T) {
	for _, step := range []time.Duration{4 * time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour} {
		a := anchorsFor(step)
		for _, ahead := range Horizons(step) {
			steps := float32(ahead) / float32(step)
			k, share := a.between(steps)
			if got := mix(float32(a[k]), float32(a[k+1]), share); math.Abs(float64(got-steps)) > 1e-5 {
				t.Errorf("%v ahead in steps of %dm: got %v steps", ahead, step, got)
			}
		}
	}
}
