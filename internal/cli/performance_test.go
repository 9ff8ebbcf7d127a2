package cli

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/tailback/tailback/internal/query"
)

// The expected totals are from an independent calculation on the same readings.
func TestTheTotalsOfARealFreewayAreRight(t *testing.T) {
	t.Parallel()
	var found struct{ Total query.Figures }
	answer := liveOutput(t, "query", "performance", "--data", replayWeeks(t, "utah-i15", "--trust-detectors"), "--delay-below=60mph", "--format=json")
	if err := json.Unmarshal([]byte(answer), &found); err != nil {
		t.Fatal(err)
	}
	for want, got := range map[float64]*float64{17_046_423: found.Total.VehicleKm, 180_767: found.Total.VehicleHours, 24_018: found.Total.Delay} {
		if math.Abs(*got/want-1) > 0.005 {
			t.Errorf("got %v, want %v", *got, want)
		}
	}
}
