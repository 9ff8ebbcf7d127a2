package forecast

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/tailback/tailback/internal/graph/parallel"
)

// example is one segment at one past tick, with what followed.
type example struct {
	features features
	pulls    pulls
	changes  [anchorCount]float32 // from the last reading, after scaling; NaN if there was no reading
	segment  int32
}

// maxExamples take about 160 MB. On los-angeles, a quarter more lowered the error by under 0.5%.
const maxExamples = 400_000

// stepsPerJob is how many consecutive steps a core takes. Each job works out its own half hours.
const stepsPerJob = 288

// drawExamples returns a random choice of about maxExamples, or all if there are fewer.
func drawExamples(ctx context.Context, steps *Steps, p *profile, l links, a *anchors) []example {
	chosen, starts := chooseCells(steps, p, a), []int{0}
	for _, segments := range chosen {
		starts = append(starts, starts[len(starts)-1]+len(segments))
	}
	examples := make([]example, starts[len(chosen)])
	parallel.Run((len(chosen)+stepsPerJob-1)/stepsPerJob, func(jobs iter.Seq[int]) {
		c := newScene(p.newUsuals(), l, a)
		for job := range jobs {
			for i := job * stepsPerJob; i < min(len(chosen), (job+1)*stepsPerJob) && ctx.Err() == nil; i++ {
				if len(chosen[i]) > 0 {
					runtime.Gosched() // as in fit
					c.look(steps, i)
				}
				for k, s := range chosen[i] {
					e := &examples[starts[i]+k]
					e.segment = s
					c.describe(int(s), &e.features, &e.pulls)
					for k, ahead := range a {
						e.changes[k] = steps.reading(i+ahead, int(s))/p.traits[s].scale - c.own[s].last
					}
				}
			}
		}
	})
	return examples
}

// chooseCells returns the segments that are examples at each step.
func chooseCells(steps *Steps, p *profile, a *anchors) [][]int32 {
	usable := func(i, s int) bool {
		return known(p.traits[s].scale) && slices.ContainsFunc(a[:], func(ahead int) bool { return known(steps.reading(i+ahead, s)) })
	}
	var cells float64
	for i, row := range steps.rows {
		for s := range row.last {
			if usable(i, s) {
				cells++
			}
		}
	}
	// A step costs as much for one segment as for all, so leave out whole steps too.
	share := min(1, maxExamples/cells)
	shareOfSteps := math.Sqrt(share)
	rng, chosen := rand.New(rand.NewPCG(1, 0)), make([][]int32, len(steps.rows))
	for i, row := range steps.rows {
		if rng.Float64() >= shareOfSteps {
			continue
		}
		for s := range row.last {
			if rng.Float64()*shareOfSteps < share && usable(i, s) {
				chosen[i] = append(chosen[i], int32(s))
			}
		}
	}
	return chosen
}

// standard shifts and scales each feature to a mean of 0 and a deviation of 1.
type standard struct{ mean, factor features }

// standardOf leaves out a feature that never varies, since nothing can be learnt of it.
func standardOf(examples []example) (st standard) {
	var sums, squares [featureCount]float64
	for i := range examples {
		for k, x := range &examples[i].features {
			sums[k], squares[k] = sums[k]+float64(x), squares[k]+float64(x)*float64(x)
		}
	}
	for k := range sums {
		mean := sums[k] / float64(len(examples))
		st.mean[k] = float32(mean)
		if variance := squares[k]/float64(len(examples)) - mean*mean; variance > 1e-8 {
			st.factor[k] = float32(1 / math.Sqrt(variance))
		}
	}
	return st
}

// furthest bounds a standard feature, so that a reading unlike any in training has a bounded effect.
const furthest = 8

func (st *standard) apply(f *features) {
	for k, x := range f {
		x = (x - st.mean[k]) * st.factor[k]
		if abs(x) > furthest {
			x = min(max(x, -furthest), furthest)
		}
		f[k] = x
	}
}
