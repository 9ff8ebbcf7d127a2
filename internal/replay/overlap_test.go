package replay

import (
	"testing"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func TestTicksWithNoValuesAreComparedByTheirLevels(t *testing.T) {
	const header, first, second = "time,segment,speed,volume\n", "1772438400,a,50,\n", "1772438460,a,25,\n"
	net, err := join.InferNetwork(joinText(t, header+first).Source(), join.Options{})
	if err != nil {
		t.Fatal(err)
	}
	h, err := store.Create(t.TempDir(), net, tracker.Defaults(road.Speed))
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	tr, err := recorder.Resume(h)
	if err != nil {
		t.Fatal(err)
	}
	var c store.Commit
	for i, speed := range []float64{50, 25} {
		tick, err := tr.Step(time.Unix(1772438400+60*int64(i), 0), []road.Reading{{Value: speed}})
		if err != nil {
			t.Fatal(err)
		}
		c.Ticks = append(c.Ticks, tick)
	}
	if c.State, err = tr.State(); err != nil {
		t.Fatal(err)
	}
	if err := h.Commit(c); err != nil {
		t.Fatal(err)
	}
	for rows, want := range map[string]Overlap{
		first + second:                {Stored: 2},
		first + "1772438460,a,25,7\n": {Stored: 2, OthersLost: 1},
		first + "1772438460,a,10,\n":  {Stored: 1, Lost: 1},
		second:                        {Stored: 1, Unchecked: 1}, // its level depends on the speed before
	} {
		result, err := Track(t.Context(), joinText(t, header+rows), h, nil, func(int) {})
		result.Overlap.FirstTick = time.Time{}
		if result.Overlap != want || err != nil {
			t.Errorf("%q: got %+v, %v; want %+v", rows, result.Overlap, err, want)
		}
	}
}
