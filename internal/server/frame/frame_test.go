package frame

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// chain returns a row of segments without coordinates, each a block of its own.
// The first is unknown and an island, and the levels of the rest rise to highest.
func chain(t testing.TB, n int, highest road.Level) (*Packer, tracker.Tick) {
	b, tick := road.NewBuilder(), tracker.Tick{}
	for s := range n {
		if _, err := b.Add(road.Link{ID: strconv.Itoa(s), From: b.Node(strconv.Itoa(s)), To: b.Node(strconv.Itoa(s + 1))}); err != nil {
			t.Fatal(err)
		}
		tick.Levels = append(tick.Levels, road.Level(int64(highest)*int64(s)/int64(n-1)))
		tick.Blocks = append(tick.Blocks, road.Block(3*(n-s)))
		tick.Assignment.Blocks = append(tick.Assignment.Blocks, road.Block(3*(s+1)))
		tick.Assignment.Partitions = append(tick.Assignment.Partitions, 7)
	}
	tick.Levels[0], tick.Assignment.Partitions[n-1] = road.Unknown, logical.Island
	tick.Faults = []health.Fault{{Segment: 0, Status: health.Stuck}}
	tick.Jams.Alive = []logical.JamState{{Jam: logical.Jam{ID: 9}, Segments: []road.Segment{1, 2}}}
	return NewPacker(b.Build(road.Unplaced), 0, tracker.Defaults(road.Density)), tick
}

func TestFrameHoldsTheTick(t *testing.T) {
	for _, c := range []struct {
		segments   int
		highest    road.Level
		scale      float64
		blockBytes int
	}{{3, 65534, 100, 2}, {4, 65535, 10, 2}, {1 << 16, 0, 100, 2}, {1<<16 + 1, road.MaxLevel, 0.001, 4}} {
		packer, tick := chain(t, c.segments, c.highest)
		body, err := packer.Pack(tick, Columns{})
		if err != nil {
			t.Fatal(err)
		}
		var h Header
		size := int(binary.LittleEndian.Uint32(body))
		if err := json.Unmarshal(body[4:][:size], &h); err != nil {
			t.Fatal(err)
		}
		if size%4 != 0 || h.LevelScale != c.scale || h.BlockBytes != c.blockBytes || len(body) != 4+size+c.segments*(c.blockBytes+2) {
			t.Fatalf("%+v: %d bytes, a header of %d, scale %v, %d bytes a block", c, len(body), size, h.LevelScale, h.BlockBytes)
		}
		if h.K != 1 || int(h.Partitions[0].Size) != c.segments-1 || h.Partitions[0].BBox != nil ||
			!reflect.DeepEqual(h.Jams, []jam{{9, []road.Segment{1, 2}}}) || !reflect.DeepEqual(h.Faults, []fault{{0, "stuck"}}) {
			t.Errorf("%+v: partitions %+v, jams %v, faults %v", c, h.Partitions, h.Jams, h.Faults)
		}
		blocks, levels := body[4+size:], body[len(body)-2*c.segments:]
		for s, want := range tick.Levels {
			var index [4]byte
			copy(index[:c.blockBytes], blocks[s*c.blockBytes:])
			block, code := h.Blocks[binary.LittleEndian.Uint32(index[:])], binary.LittleEndian.Uint16(levels[2*s:])
			if block != tick.Blocks[s] || (code != unknownLevel) != want.Known() || math.Abs(want.Float()*c.scale-float64(code)) >= 1 {
				t.Fatalf("%+v: segment %d has block %d and code %d, want block %d and level %v", c, s, block, code, tick.Blocks[s], want)
			}
		}
	}
}

func TestGeometryOfBendsSensorsAndUnplacedRoads(t *testing.T) {
	b := road.NewBuilder()
	p, q, nowhere := b.Node("p"), b.Node("q"), b.Node("r")
	b.Place(p, orb.Point{1.00000004, 2})
	b.Place(q, orb.Point{3, 4})
	for _, link := range []road.Link{
		{ID: "bent", From: p, To: q, Name: "High St", Length: 12.34, FreeSpeed: 50, Bends: orb.LineString{{2, 2}}},
		{ID: "unplaced", From: q, To: nowhere},
		{ID: "sensor", From: q, To: q, Name: "High St"},
	} {
		if _, err := b.Add(link); err != nil {
			t.Fatal(err)
		}
	}
	want := Geometry{
		Space: "degrees", IDs: []string{"bent", "unplaced", "sensor"}, Names: []string{"High St", ""}, Name: []int{0, 1, 0},
		Length: []float64{12.3, 0, 0}, FreeSpeed: []float64{50, 0, 0}, Start: []int{0, 3, 3, 5}, Points: []float64{1, 2, 2, 2, 3, 4, 3, 4, 3, 4},
	}
	if got := NewGeometry(b.Build(road.Degrees), 0); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
