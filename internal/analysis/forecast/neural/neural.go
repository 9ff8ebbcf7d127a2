// Package neural is a small dense neural network with rectified linear units, and its training
// by AdamW. The same seed and examples give the same weights.
//
// Nearly all the time goes into one matrix product, which has an assembly version for AVX2.
package neural

import (
	"math"
	"math/rand/v2"
)

// Batch is how many examples go through a network at a time.
const Batch = 128

// Network is the weights of each layer. There are no separate biases: the caller sets the first
// input to 1, and the first unit of each hidden layer is held at 1.
type Network struct {
	sizes   []int
	weights [][]float32 // by layer: a row for each of its inputs
}

// New returns a network with layers of these sizes, from its inputs to its outputs. Each must be
// a multiple of Width. The weights are random, but those of the last layer are 0.
func New(rng *rand.Rand, sizes ...int) *Network {
	n := &Network{sizes: sizes}
	for l, inputs := range sizes[:len(sizes)-1] {
		weights := make([]float32, inputs*sizes[l+1])
		if l < len(sizes)-2 {
			limit := float32(math.Sqrt(3 / float64(inputs)))
			for i := range weights {
				weights[i] = (2*rng.Float32() - 1) * limit
			}
		}
		n.weights = append(n.weights, weights)
	}
	return n
}

// Pass is the working memory for a batch. It is not safe for concurrent use, but any number of
// passes may share a network that is not being trained.
type Pass struct {
	network *Network
	units   [][]float32 // by layer, from the inputs on: a row for each example
}

// NewPass returns a pass whose inputs are all 0.
func (n *Network) NewPass() *Pass { return &Pass{n, n.newUnits()} }

func (n *Network) newUnits() (units [][]float32) {
	for _, size := range n.sizes {
		units = append(units, make([]float32, Batch*size))
	}
	return units
}

// Input returns the inputs of an example, for the caller to fill.
func (p *Pass) Input(example int) []float32 { return rowOf(p.units[0], example) }

// Output returns the outputs of an example, after Run.
func (p *Pass) Output(example int) []float32 { return rowOf(p.units[len(p.units)-1], example) }

func rowOf(units []float32, example int) []float32 {
	size := len(units) / Batch
	return units[example*size : (example+1)*size]
}

// Run works out the outputs of the batch. Those of an example depend only on its own inputs.
func (p *Pass) Run() {
	sizes := p.network.sizes
	for l, weights := range p.network.weights {
		next := product{c: p.units[l+1], a: p.units[l], b: weights, m: Batch, k: sizes[l], n: sizes[l+1], rowStep: sizes[l], columnStep: 1}
		if l+2 == len(sizes) {
			next.run()
			return
		}
		next.gate = next.c
		next.run()
		setFirstUnits(next.c, 1)
	}
}

func setFirstUnits(units []float32, x float32) {
	for i := 0; i < len(units); i += len(units) / Batch {
		units[i] = x
	}
}
