package neural

import (
	"math"
	"math/rand/v2"
	"testing"
)

// No linear model can fit a product of two inputs, so this needs the errors to pass back rightly.
func TestLearnsAProduct(t *testing.T) {
	const batches = 400
	rng := rand.New(rand.NewPCG(1, 1))
	trainer := New(rng, Width, 2*Width, Width, Width).NewTrainer()
	var squares, agreement float64
	for b := range batches {
		for i := range Batch {
			copy(trainer.Input(i), []float32{1, 2*rng.Float32() - 1, 2*rng.Float32() - 1})
		}
		trainer.Run()
		squares, agreement = 0, 0
		for i := range Batch {
			miss := trainer.Output(i)[0] - trainer.Input(i)[1]*trainer.Input(i)[2]
			trainer.OutputGradient(i)[0], squares = miss, squares+float64(miss*miss)
		}
		trainer.Learn(0.02*(1-float32(b)/batches), 0)
		for i := range Batch {
			// The slope of x × y by x is y.
			agreement += float64(trainer.InputGradient(i)[1] * trainer.OutputGradient(i)[0] * trainer.Input(i)[2])
		}
	}
	if miss := math.Sqrt(squares / Batch); miss > 0.05 {
		t.Errorf("the error is %.3f; guessing 0 gives 0.33", miss)
	}
	if agreement <= 0 {
		t.Errorf("the gradient of the inputs has the wrong sign: %v", agreement)
	}
}
