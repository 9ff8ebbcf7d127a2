package accuracy

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestErrorsAreOverTheSameReadings(t *testing.T) {
	none := math.NaN()
	var sums tally
	for _, o := range []outcome{
		{reading: 50, forecast: 52, low: 50, high: 60, last: 40, typical: 56},
		{reading: 30, forecast: 34, low: 31, high: 40, last: 50, typical: none},
		{reading: 99, forecast: none, low: none, high: none, last: 1, typical: 1},
	} {
		sums.add(o)
	}
	r := Report{Rows: []Row{sums.row("all", 15*time.Minute)}, Issued: 4, Untrained: 1}
	got, err := json.Marshal(r.Rows[0])
	want := `{"scope":"all","ahead_minutes":15,"readings":2,"forecast":3,"last_reading":15,"typical":13,"covered":0.5,"with_typical":1,"unscored":1}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	notes := strings.Join(r.notes(), " ")
	if slices.ContainsFunc([]string{"At 1 of the 4 ticks", "For the 50% of", "33.4% of the readings had no forecast"}, func(s string) bool { return !strings.Contains(notes, s) }) {
		t.Errorf("the notes are %q", notes)
	}
}
