package store

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

func encodeNetwork(n *road.Network) []byte {
	b := appendTexts([]byte{byte(n.Space)}, n.NodeIDs)
	b = appendPoints(b, n.Points)
	b = appendTexts(b, n.SegmentIDs)
	b = appendSteps(appendSteps(b, n.From), n.To)
	b = appendTexts(b, n.Names)
	b = appendFloats(appendFloats(b, n.Lengths), n.FreeSpeeds)
	b = appendPacked(b, n.Lanes)

	bends := make([]uint32, len(n.Bends))
	for s, line := range n.Bends {
		bends[s] = uint32(len(line))
	}
	b = appendPoints(appendColumn(b, bends), slices.Concat(n.Bends...))

	passages := make([]road.Segment, 0, 2*len(n.Passages))
	for _, p := range n.Passages {
		passages = append(passages, p[0], p[1])
	}
	b = appendSteps(b, passages)
	if len(n.Costs) == 0 && len(n.OSMNodes) == 0 && len(n.JunctionLengths) == 0 {
		return b
	}
	b = appendOSMNodes(appendColumn(b, n.Costs), n.OSMNodes)
	if len(n.JunctionLengths) == 0 {
		return b
	}
	return appendFloats(b, n.JunctionLengths)
}

func appendOSMNodes(b []byte, courses [][]int64) []byte {
	var field []byte
	var previous int64
	for _, ids := range courses {
		for _, id := range ids {
			field, previous = binary.AppendVarint(field, id-previous), id
		}
	}
	return appendPacked(b, field)
}

// readOSMNodes takes the number of each segment's ids from its bends.
func readOSMNodes(d *decoder, n *road.Network) [][]int64 {
	field := d.packed()
	if len(field) == 0 {
		return nil
	}
	var id int64
	courses := make([][]int64, n.NumSegments())
	for s := range courses {
		count := 2
		if len(n.Bends) > 0 {
			count += len(n.Bends[s])
		}
		courses[s] = make([]int64, count)
		for i := range count {
			step, size := binary.Varint(field)
			if !d.Require(size > 0) {
				return nil
			}
			id, field = id+step, field[size:]
			courses[s][i] = id
		}
	}
	d.Require(len(field) == 0)
	return courses
}

func decodeNetwork(value []byte) (*road.Network, error) {
	d := newDecoder(value)
	n := &road.Network{
		Space: road.Space(d.Uint()), NodeIDs: readTexts(d), Points: readPoints(d),
		SegmentIDs: readTexts(d), From: readSteps[road.Node](d, nil), To: readSteps[road.Node](d, nil),
		Names: readTexts(d), Lengths: readFloats(d), FreeSpeeds: readFloats(d), Lanes: slices.Clone(d.packed()),
	}
	bends, points := readColumn[uint32](d, nil), readPoints(d)
	for _, count := range bends {
		var line orb.LineString
		if d.Require(int(count) <= len(points)) && count > 0 {
			line, points = points[:count:count], points[count:]
		}
		n.Bends = append(n.Bends, line)
	}
	passages := readSteps[road.Segment](d, nil)
	for i := 1; i < len(passages); i += 2 {
		n.Passages = append(n.Passages, [2]road.Segment{passages[i-1], passages[i]})
	}

	segments := n.NumSegments()
	for _, length := range []int{len(n.From), len(n.To), len(n.Names), len(n.Lengths), len(n.FreeSpeeds), len(n.Lanes)} {
		d.Require(length == segments)
	}
	d.Require(len(n.Points) == n.NumNodes() && (len(n.Bends) == 0 || len(n.Bends) == segments))
	d.Require(within(n.From, n.NumNodes()) && within(n.To, n.NumNodes()) && within(passages, segments))
	if len(d.Rest()) > 0 {
		n.Costs, n.OSMNodes = readColumn[uint32](d, nil), readOSMNodes(d, n)
		if len(d.Rest()) > 0 {
			n.JunctionLengths = readFloats(d)
			d.Require(len(n.JunctionLengths) == segments)
		}
		d.Require(len(n.Costs) == segments || len(n.Costs) == 0 && len(n.OSMNodes)+len(n.JunctionLengths) > 0)
	}
	return n, d.finish()
}

func within[T ~int32](ids []T, count int) bool {
	return !slices.ContainsFunc(ids, func(id T) bool { return id < 0 || int(id) >= count })
}

func appendTexts(b []byte, texts []string) []byte {
	lengths := make([]uint32, len(texts))
	var joined []byte
	for i, text := range texts {
		lengths[i], joined = uint32(len(text)), append(joined, text...)
	}
	return appendPacked(appendColumn(b, lengths), joined)
}

func readTexts(d *decoder) []string {
	lengths, joined := readColumn[uint32](d, nil), string(d.packed())
	texts := make([]string, len(lengths))
	for i, length := range lengths {
		if !d.Require(int(length) <= len(joined)) {
			return nil
		}
		texts[i], joined = joined[:length], joined[length:]
	}
	return texts
}

func appendFloats(b []byte, floats []float64) []byte {
	field := make([]byte, 0, 8*len(floats))
	for _, x := range floats {
		field = binary.LittleEndian.AppendUint64(field, math.Float64bits(x))
	}
	return appendPacked(b, field)
}

func readFloats(d *decoder) []float64 {
	field := d.packed()
	d.Require(len(field)%8 == 0)
	floats := make([]float64, len(field)/8)
	for i := range floats {
		floats[i] = math.Float64frombits(binary.LittleEndian.Uint64(field[8*i:]))
	}
	return floats
}

func appendPoints(b []byte, points []orb.Point) []byte {
	floats := make([]float64, 0, 2*len(points))
	for _, p := range points {
		floats = append(floats, p[0], p[1])
	}
	return appendFloats(b, floats)
}

func readPoints(d *decoder) []orb.Point {
	floats := readFloats(d)
	points := make([]orb.Point, len(floats)/2)
	for i := range points {
		points[i] = orb.Point{floats[2*i], floats[2*i+1]}
	}
	return points
}
