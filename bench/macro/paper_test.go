package main

import (
	"math"
	"testing"
)

// A published entry is a mean of ten random runs, rounded to two decimals. So it
// should lie within three standard errors of the true mean, plus the rounding.
func TestSmallRowsOfTable1(t *testing.T) {
	for _, row := range published[:2] {
		got, err := experiment(row.k, row.runs, true)
		if err != nil {
			t.Fatal(err)
		}
		for c, want := range row.errors {
			if math.Abs(got[c].mean-want) > 3*got[c].standardError+0.005 {
				t.Errorf("k = %d, column %d: error %.3f ± %.3f, published %.2f", row.k, c, got[c].mean, got[c].standardError, want)
			}
		}
	}
}
