package meter

import "testing"

func TestMedian(t *testing.T) {
	if odd, even := (Samples{90, 10, 20}).Median(), (Samples{90, 10, 20, 40}).Median(); odd != 20 || even != 30 {
		t.Errorf("got %d and %d, want 20 and 30", odd, even)
	}
}

func TestMeanOfLeastDropsNoiseButNotSlowWork(t *testing.T) {
	if got := MeanOfLeast([]Samples{{10, 500, 100}, {700, 10, 110}}); got != 40 {
		t.Errorf("got %d, want 40", got)
	}
}
