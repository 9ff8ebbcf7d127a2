package forecast

import (
	"context"
	"errors"
	"iter"
	"math/rand/v2"
	"runtime"

	"github.com/tailback/tailback/internal/analysis/forecast/neural"
	"github.com/tailback/tailback/internal/graph/parallel"
	"github.com/tailback/tailback/road"
)

// Training is what a model learns from.
type Training struct {
	Past     Past // of every segment
	Graph    *road.Graph
	Relative bool // see Quantity.Relative
	// Steps are the readings of the segments in Sample, in that order, or of all if it is nil.
	Steps  *Steps
	Sample []road.Segment
}

// ErrTooFewReadings says that a model would be no better than LastReading.
var ErrTooFewReadings = errors.New("too few readings to train a model")

// These were chosen on the fourth fifth of utah-i15 and los-angeles, before the part that is scored.
const (
	minExamples = 1000
	memberCount = 2 // one for each of two cores
	hidden      = 64
	// Each example is seen about epochs times. With 4, a model of a small network learnt its
	// examples by heart: the error was 2% higher, and the range too narrow.
	epochs   = 2
	peakRate = 0.003
	decay    = 0.3
	// An embedding learns by plain gradient descent, at ownRate times the rate of the weights.
	ownRate  = 10
	ownDecay = 0.01
	// edgeWeight is that of the low and high outputs in the loss, beside the middle one.
	edgeWeight = 0.5
	// minBatches lets the range settle when there are few examples. With 400, it became too narrow.
	minBatches = 60
)

// Train returns a new model. The only errors are ErrTooFewReadings and that of ctx.
func Train(ctx context.Context, t Training) (*Model, error) {
	whole := newProfile(t.Past, t.Steps.Length, t.Relative)
	m := &Model{usuals: whole.newUsuals(), links: newLinks(t.Graph, nil), anchors: anchorsFor(t.Steps.Length), members: make([]member, memberCount)}
	part, partLinks := whole, m.links
	if t.Sample != nil {
		part, partLinks = whole.of(t.Sample), newLinks(t.Graph, t.Sample)
		m.members = m.members[:1] // a second would add a quarter to the time of every forecast
	}
	examples := drawExamples(ctx, t.Steps, part, partLinks, &m.anchors)
	if len(examples) < minExamples {
		return nil, ErrTooFewReadings
	}
	m.standard = standardOf(examples)
	inBlocks(len(examples), func(from, to int) {
		for i := from; i < to; i++ {
			m.standard.apply(&examples[i].features)
		}
	})
	parallel.Run(len(m.members), func(jobs iter.Seq[int]) {
		for i := range jobs {
			if t.Sample == nil {
				m.members[i].own = make([]embedding, t.Past.Segments)
			}
			m.members[i].fit(ctx, examples, rand.New(rand.NewPCG(2, uint64(i))))
		}
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return m, nil
}

// fit trains a member from random weights, at a rate that rises briefly and then falls to 0.
func (m *member) fit(ctx context.Context, examples []example, rng *rand.Rand) {
	m.network = neural.New(rng, neural.Width+featureCount, hidden, hidden, outputCount)
	trainer, batches := m.network.NewTrainer(), max(minBatches, epochs*len(examples)/neural.Batch)
	var batch [neural.Batch]*example
	for b := 0; b < batches && ctx.Err() == nil; b++ {
		for i := range batch {
			batch[i] = &examples[rng.IntN(len(examples))]
		}
		for i, e := range batch {
			m.setInput(trainer.Input(i), int(e.segment), &e.features)
		}
		runtime.Gosched() // so that a server's ticks do not wait for a core
		trainer.Run()
		for i, e := range batch {
			quantileGradient(trainer.OutputGradient(i), trainer.Output(i), e)
		}
		done := float32(b+1) / float32(batches+1)
		rate := peakRate * min(20*done, 1-done)
		trainer.Learn(rate, decay)
		for i := 0; i < len(batch) && m.own != nil; i++ {
			own := &m.own[batch[i].segment]
			for k, g := range trainer.InputGradient(i) {
				own[k] -= rate * ownRate * (g + ownDecay*own[k])
			}
		}
	}
}

// quantileGradient is that of the pinball loss, which is least when each output is its quantile of
// the change. For the middle one, it is the absolute error.
func quantileGradient(gradient, output []float32, e *example) {
	const below = (1 - Coverage) / 2
	clear(gradient)
	for k, change := range e.changes {
		if known(change) {
			change = change/outputUnit - pulled(output, &e.pulls, k)
			low := edgeWeight * (flag(output[3*k] > change) - below)
			middle := flag(output[3*k+1] > change) - 0.5
			high := edgeWeight * (flag(output[3*k+2] > change) - (1 - below))
			gradient[3*k], gradient[3*k+1], gradient[3*k+2] = low, middle, high
			for j, pull := range e.pulls[k] {
				gradient[firstShare+pullCount*k+j] = (low + middle + high) * pull
			}
		}
	}
}
