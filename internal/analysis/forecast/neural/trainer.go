package neural

import "math"

// Trainer changes a network's weights, a batch at a time: fill each Input, Run, fill each
// OutputGradient, and Learn.
type Trainer struct {
	*Pass
	errors     [][]float32 // like units: the gradient of the loss
	gradient   []float32   // of one layer's weights
	transposed []float32
	moments    [][]moments // by layer and weight
	remaining  moments     // how much of the moments' starting value of 0 is left
}

// moments are running means of a weight's gradient and of its square.
type moments struct{ first, second float32 }

// How much of each moment a batch leaves. These are the usual values for short trainings.
const (
	keepFirst  = 0.9
	keepSecond = 0.99
)

// NewTrainer returns a trainer that has seen no example.
func (n *Network) NewTrainer() *Trainer {
	t := &Trainer{Pass: n.NewPass(), errors: n.newUnits(), remaining: moments{1, 1}}
	t.errors[0] = t.errors[0][:Batch*Width]
	largest := 0
	for _, weights := range n.weights {
		t.moments, largest = append(t.moments, make([]moments, len(weights))), max(largest, len(weights))
	}
	t.gradient, t.transposed = make([]float32, largest), make([]float32, largest)
	return t
}

// OutputGradient returns the gradient of the loss by an example's outputs, for the caller to fill.
func (t *Trainer) OutputGradient(example int) []float32 {
	return rowOf(t.errors[len(t.errors)-1], example)
}

// InputGradient returns the gradient of the loss by an example's first Width inputs, after Learn.
func (t *Trainer) InputGradient(example int) []float32 { return rowOf(t.errors[0], example) }

// Learn moves each weight by about rate against its gradient, and shrinks it by rate × decay.
func (t *Trainer) Learn(rate, decay float32) {
	t.remaining = moments{t.remaining.first * keepFirst, t.remaining.second * keepSecond}
	for l := len(t.moments) - 1; l >= 0; l-- {
		t.passBack(l)
		t.findGradient(l)
		t.update(l, rate, decay)
	}
}

// passBack finds the errors of a layer's inputs from those of its outputs.
func (t *Trainer) passBack(l int) {
	inputs, outputs, weights := len(t.errors[l])/Batch, t.network.sizes[l+1], t.network.weights[l]
	for i := range inputs {
		for j, w := range weights[i*outputs : (i+1)*outputs] {
			t.transposed[j*inputs+i] = w
		}
	}
	back := product{c: t.errors[l], a: t.errors[l+1], b: t.transposed, m: Batch, k: outputs, n: inputs, rowStep: outputs, columnStep: 1}
	if l > 0 {
		back.gate = t.units[l]
	}
	back.run()
	setFirstUnits(back.c, 0)
}

func (t *Trainer) findGradient(l int) {
	inputs, outputs := t.network.sizes[l], t.network.sizes[l+1]
	sum := product{c: t.gradient, a: t.units[l], b: t.errors[l+1], m: inputs, k: Batch, n: outputs, rowStep: 1, columnStep: inputs}
	sum.run()
}

func (t *Trainer) update(l int, rate, decay float32) {
	// tiny keeps an idle weight's moments from dividing by zero, or becoming subnormal and slow.
	const tiny = 1e-12
	step := rate * sqrt(1-t.remaining.second) / (1 - t.remaining.first)
	weights := t.network.weights[l]
	all, gradient, keep := t.moments[l][:len(weights)], t.gradient[:len(weights)], 1-rate*decay
	for i, g := range gradient {
		m := moments{keepFirst*all[i].first + (1-keepFirst)*g + tiny*tiny, keepSecond*all[i].second + (1-keepSecond)*g*g + tiny}
		all[i], weights[i] = m, keep*weights[i]-step*m.first/sqrt(m.second)
	}
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
