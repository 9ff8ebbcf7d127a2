package frame

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
)

func TestFrameEndsWithTheSpeedsThatWereRead(t *testing.T) {
	packer, tick := chain(t, 5, 100) // the first detector is stuck
	net := &road.Network{SegmentIDs: make([]string, 5), From: make([]road.Node, 5), Lengths: []float64{100, 100, 100, 0, 100}}
	none := math.NaN()
	set := values.Set{road.Speed: {50, 12.34, none, none, 32767}, road.TravelTime: {10, 10, 20, 10, none}}
	for measure, want := range map[road.Measure][]uint16{
		road.Speed:      {noSpeed, 1234, 1800, noSpeed, noSpeed},
		road.TravelTime: {noSpeed, 3600, 1800, noSpeed, noSpeed},
	} {
		body, err := packer.Pack(tick, Columns{Speeds: Speeds(net, measure, tick, set)})
		if err != nil {
			t.Fatal(err)
		}
		got := make([]uint16, 5)
		if _, err := binary.Decode(body[len(body)-10:], binary.LittleEndian, got); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v; %v", measure, got, want, err)
		}
	}
	if speeds := Speeds(net, road.Density, tick, nil); speeds != nil {
		t.Errorf("a tick without values has the speeds %v", speeds)
	}
}

func TestNeverReadIsAFaultOnlyIfHalfHaveBeenRead(t *testing.T) {
	_, tick := chain(t, 4, 100) // the first has no level, but has been read
	tick.Levels[1], tick.Levels[3] = road.Unknown, road.Unknown
	if got := neverRead(tick); !slices.Equal(got, []road.Segment{1, 3}) {
		t.Errorf("with two of four read: %v", got)
	}
	tick.Levels[2] = road.Unknown
	if got := neverRead(tick); len(got) > 0 {
		t.Errorf("with one of four read: %v", got)
	}
}
