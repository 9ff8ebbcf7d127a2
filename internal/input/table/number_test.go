package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumberAgreesWithStrconv(t *testing.T) {
	const alphabet = "01234567890123456789..-e"
	random := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		cell := make([]byte, random.IntN(19))
		for i := range cell {
			cell[i] = alphabet[random.IntN(len(alphabet))]
		}
		got := Number(string(cell))
		if want, err := strconv.ParseFloat(string(cell), 64); math.IsNaN(got) != (err != nil) || err == nil && got != want {
			t.Fatalf("%q: got %v, want %v, %v", cell, got, want, err)
		}
	}
}
