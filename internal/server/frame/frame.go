package frame

import (
	"encoding/binary"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/places"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

const unknownLevel = math.MaxUint16

// Header is the part of a frame that is JSON.
type Header struct {
	Time           time.Time           `json:"time"`
	Version        int                 `json:"version"` // of the network
	K              int                 `json:"k"`
	LevelScale     float64             `json:"level_scale"`
	Blocks         []road.Block        `json:"blocks"`
	BlockPartition []logical.Partition `json:"block_partition"`
	Partitions     []partition         `json:"partitions"`
	Jams           []jam               `json:"jams"`
	Faults         []fault             `json:"faults"`
	NeverRead      []road.Segment      `json:"never_read"` // the other detectors that query health lists as failed
	BlockBytes     int                 `json:"block_bytes"`
	SpeedScale     float64             `json:"speed_scale,omitempty"` // only if there is a column of speeds
	UsualScale     float64             `json:"usual_scale,omitempty"` // likewise
}

// Columns are those that a frame may add. One that is nil is left out.
type Columns struct {
	Speeds []float64 // from [Speeds]
	Usual  []float64 // from [AgainstUsual]

	Places map[logical.Partition]places.Place // these go in the header
}

type partition struct {
	ID        logical.Partition `json:"id"`
	Level     road.Level        `json:"level"`
	Congested bool              `json:"congested"`
	Size      int32             `json:"size"`
	Measured  int32             `json:"measured"`
	BBox      *box              `json:"bbox"`

	// Only with Columns.Places.
	Name     string           `json:"name,omitempty"`
	GatesIn  []road.Segment   `json:"gates_in,omitempty"`
	GatesOut []road.Segment   `json:"gates_out,omitempty"`
	Outline  orb.MultiPolygon `json:"outline,omitempty"`
}

type jam struct {
	ID       logical.JamID  `json:"id"`
	Segments []road.Segment `json:"segments"`
}

type fault struct {
	Segment road.Segment `json:"segment"`
	Status  string       `json:"status"`
}

// box is west, south, east and north.
type box [4]float64

var emptyBox = box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}

func (b *box) extend(c box) {
	*b = box{min(b[0], c[0]), min(b[1], c[1]), max(b[2], c[2]), max(b[3], c[3])}
}

// Packer packs the ticks of one version of a network. It is safe for concurrent use.
type Packer struct {
	version  int
	settings tracker.Settings
	boxes    []box // by segment
}

// NewPacker returns a Packer for a network that is tracked with these settings.
func NewPacker(net *road.Network, version int, s tracker.Settings) *Packer {
	p := &Packer{version: version, settings: s, boxes: slices.Repeat([]box{emptyBox}, net.NumSegments())}
	var line orb.LineString
	for s := range p.boxes {
		line = net.AppendLine(line[:0], road.Segment(s))
		for _, at := range line {
			p.boxes[s].extend(box{at[0], at[1], at[0], at[1]})
		}
	}
	return p
}

// Pack returns the frame of a tick, as docs/reference/http.md lays it out.
func (p *Packer) Pack(tick tracker.Tick, with Columns) ([]byte, error) {
	indexes, unit := blockIndexes(tick), levelUnit(tick.Levels)
	h := Header{
		Time: tick.Time, Version: p.version, LevelScale: 100 / float64(unit), BlockBytes: 2,
		Blocks: tick.Assignment.Blocks, BlockPartition: tick.Assignment.Partitions,
		Partitions: p.partitions(tick, indexes), Jams: []jam{}, Faults: []fault{}, NeverRead: neverRead(tick),
	}
	if with.Usual != nil {
		h.UsualScale = usualScale
	}
	if with.Speeds != nil {
		h.SpeedScale = speedScale
	}
	for i := range h.Partitions {
		part := &h.Partitions[i]
		place := with.Places[part.ID]
		part.Name, part.GatesIn, part.GatesOut, part.Outline = place.Name, place.Gates.In, place.Gates.Out, place.Outline
	}
	h.K = len(h.Partitions)
	if len(h.Blocks) > 1<<16 {
		h.BlockBytes = 4
	}
	for _, j := range tick.Jams.Alive {
		h.Jams = append(h.Jams, jam{j.ID, j.Segments})
	}
	for _, f := range tick.Faults {
		h.Faults = append(h.Faults, fault{f.Segment, f.Status.String()})
	}
	text, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	for len(text)%4 != 0 { // so that a browser can view the columns in place
		text = append(text, ' ')
	}

	b := make([]byte, 0, 4+len(text)+len(indexes)*(h.BlockBytes+2))
	b = append(binary.LittleEndian.AppendUint32(b, uint32(len(text))), text...)
	for _, index := range indexes {
		if h.BlockBytes == 2 {
			b = binary.LittleEndian.AppendUint16(b, uint16(index))
		} else {
			b = binary.LittleEndian.AppendUint32(b, index)
		}
	}
	for _, level := range tick.Levels {
		code := uint16(unknownLevel)
		if level.Known() {
			code = uint16(level / unit)
		}
		b = binary.LittleEndian.AppendUint16(b, code)
	}
	return appendUsual(appendSpeeds(b, with.Speeds), with.Usual), nil
}

// neverRead lists the segments that have had no reading, if that counts as a fault.
func neverRead(tick tracker.Tick) []road.Segment {
	found, faults := []road.Segment{}, tick.Faults
	for s, level := range tick.Levels {
		if len(faults) > 0 && faults[0].Segment == road.Segment(s) {
			faults = faults[1:]
		} else if !level.Known() {
			found = append(found, road.Segment(s))
		}
	}
	if !health.NoReadingMeansBroken(len(tick.Levels)-len(found), len(tick.Levels)) {
		return found[:0]
	}
	return found
}

// blockIndexes returns the index of each segment's block in the assignment.
func blockIndexes(tick tracker.Tick) []uint32 {
	indexOf := make(map[road.Block]uint32, len(tick.Assignment.Blocks))
	for index, b := range tick.Assignment.Blocks {
		indexOf[b] = uint32(index)
	}
	indexes := make([]uint32, len(tick.Blocks))
	for s, b := range tick.Blocks {
		if s > 0 && b == tick.Blocks[s-1] {
			indexes[s] = indexes[s-1]
		} else {
			indexes[s] = indexOf[b]
		}
	}
	return indexes
}

// levelUnit returns the smallest power of ten in which every level fits 16 bits.
func levelUnit(levels road.Levels) road.Level {
	unit := road.Level(1)
	for highest := slices.Max(levels); highest/unit >= unknownLevel; {
		unit *= 10
	}
	return unit
}

// partitions describes what regions.Partitions does, without listing segments. It
// uses the stored box of each segment: on a generated city of 100,000 segments,
// regions.Group alone took over three times as long as all of Pack.
func (p *Packer) partitions(tick tracker.Tick, indexes []uint32) []partition {
	type sum struct {
		road.Tally
		box box
	}
	sums, ofBlock := map[logical.Partition]*sum{}, make([]*sum, len(tick.Assignment.Blocks))
	for index, id := range tick.Assignment.Partitions {
		if sums[id] == nil {
			sums[id] = &sum{box: emptyBox}
		}
		ofBlock[index] = sums[id]
	}
	for s, index := range indexes {
		ofBlock[index].Add(tick.Levels[s])
		ofBlock[index].box.extend(p.boxes[s])
	}
	delete(sums, logical.Island)

	parts := []partition{}
	for _, id := range slices.Sorted(maps.Keys(sums)) {
		s := sums[id]
		part := partition{ID: id, Level: s.Mean(), Congested: p.settings.Congested(s.Mean()), Size: s.Size, Measured: s.Known}
		if s.box != emptyBox {
			part.BBox = &s.box
		}
		parts = append(parts, part)
	}
	return parts
}
