package store

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func TestColumnsComeBack(t *testing.T) {
	codecs := map[string]struct {
		write func([]byte, []uint32) []byte
		read  func(*decoder, []uint32) []uint32
	}{
		"column": {appendColumn[uint32], readColumn[uint32]}, "steps": {appendSteps[uint32], readSteps[uint32]},
		"gaps": {appendGaps[uint32], readGaps[uint32]}, "labels": {appendLabels[uint32], readLabels[uint32]},
	}
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		column, shift := make([]uint32, r.IntN(200)), r.IntN(33)
		for i := range column {
			column[i] = r.Uint32() >> shift >> r.IntN(4)
		}
		for name, c := range codecs {
			d := newDecoder(c.write(nil, column))
			if got := c.read(d, nil); d.finish() != nil || !slices.Equal(got, column) {
				t.Fatalf("%s: %v came back as %v", name, column, got)
			}
		}
	}
}

func TestLevelsComeBack(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		levels := make(road.Levels, r.IntN(100))
		unit, spread, unknown := []int{1, 100, 1200}[r.IntN(3)], 1+r.IntN(1<<r.IntN(19)), r.IntN(11)
		base := r.IntN(2) * (int(road.MaxLevel)/unit - spread + 1)
		for s := range levels {
			levels[s] = road.Level((base + r.IntN(spread)) * unit)
			if r.IntN(10) < unknown {
				levels[s] = road.Unknown
			}
		}
		d := newDecoder(appendLevels(nil, levels))
		if got := readLevels(d); d.finish() != nil || !slices.Equal(got, levels) {
			t.Fatalf("%v came back as %v", levels, got)
		}
	}
}

func oddNetwork(t testing.TB) *road.Network {
	b := road.NewBuilder()
	p, q, far := b.Node("0970"), b.Node("q"), b.Node("\xff")
	b.Place(p, orb.Point{144.9, -37.8})
	b.Place(q, orb.Point{145, -37.9})
	for _, l := range []road.Link{
		{ID: "-12#3", From: p, To: q, Name: "Straße", Length: 12.5, FreeSpeed: 60, Lanes: 2},
		{ID: "b", From: q, To: p, Bends: orb.LineString{{1, 2}, {3, 4}}},
		{ID: "c", From: far, To: far},
	} {
		_, err := b.Add(l)
		check(t, err)
	}
	b.Pass(2, 0)
	return b.Build(road.Degrees)
}

func TestOptionalColumnsComeBack(t *testing.T) {
	costs, ids := []uint32{0, 1<<32 - 1, 7}, [][]int64{{1 << 40, -2}, {-2, 7, 8, 1 << 40}, {3, 3}}
	for _, want := range []*road.Network{{Costs: costs}, {OSMNodes: ids}, {Costs: costs, OSMNodes: ids}, {JunctionLengths: []float64{0, 1.5, 20}}} {
		net := oddNetwork(t)
		net.Costs, net.OSMNodes, net.JunctionLengths = want.Costs, want.OSMNodes, want.JunctionLengths
		got, err := decodeNetwork(encodeNetwork(net))
		check(t, err)
		if !reflect.DeepEqual(got.Costs, want.Costs) || !reflect.DeepEqual(got.OSMNodes, want.OSMNodes) {
			t.Errorf("got %v and %v, want %v and %v", got.Costs, got.OSMNodes, want.Costs, want.OSMNodes)
		}
		if !reflect.DeepEqual(got.JunctionLengths, want.JunctionLengths) {
			t.Errorf("got junction lengths %v, want %v", got.JunctionLengths, want.JunctionLengths)
		}
	}
}

func TestNetworkComesBack(t *testing.T) {
	want := oddNetwork(t)
	got, err := decodeNetwork(encodeNetwork(want))
	check(t, err)
	if road.Placed(got.Points[2]) {
		t.Error("a node without coordinates got some")
	}
	got.Points[2], want.Points[2] = orb.Point{}, orb.Point{} // NaN equals nothing
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestUnknownSectionsAreSkipped(t *testing.T) {
	want := tracker.Tick{Levels: road.Levels{5, road.Unknown}, Repeats: road.Repeats{Same: 2, Conflicting: 300}}
	var got tracker.Tick
	check(t, decodeTick(append(appendField([]byte{99}, []byte("later")), encodeTick(want, false)...), 2, &got))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestShortRecordsAreRefused(t *testing.T) {
	delta := encodeDelta(bin.Delta{Segments: []road.Segment{3, 900}, Blocks: []road.Block{70, 70}}, time.Time{})
	for n := range delta {
		if decodeDelta(bytes.Clone(delta[:n]), time.Time{}, &bin.Delta{}) == nil {
			t.Errorf("%d of a delta's %d bytes passed", n, len(delta))
		}
	}
	network := encodeNetwork(oddNetwork(t))
	for n := range network {
		if _, err := decodeNetwork(bytes.Clone(network[:n])); err == nil {
			t.Errorf("%d of a network's %d bytes passed", n, len(network))
		}
	}
}
