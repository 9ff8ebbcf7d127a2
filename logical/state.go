package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// AppendBinary appends all that the layer needs to carry on.
func (l *Layer) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInt(b, l.lastID)
	b = wire.AppendFloat(b, float64(l.scale))
	b = wire.AppendFloat(wire.AppendFloat(b, l.churn), l.driftSinceSearch)
	b = wire.AppendInts(b, l.means)
	b = wire.AppendInts(b, l.last.Blocks)
	b = wire.AppendInts(b, l.last.Partitions)
	if l.builder == nil {
		return wire.AppendInts(b, []int32{}), nil
	}
	vertices := make([]int32, len(l.builder.slot))
	for s, slot := range l.builder.slot {
		vertices[s] = l.builder.vertex[slot]
	}
	return wire.AppendInts(b, vertices), nil
}

// UnmarshalBinary restores a new layer from what AppendBinary wrote for the same
// road graph. From then on it gives the partitions that the saved layer would
// have.
func (l *Layer) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	l.lastID = Partition(r.Int())
	l.scale = ward.Scale(r.Float())
	l.churn, l.driftSinceSearch, l.means = r.Float(), r.Float(), wire.Ints[road.Level](r)
	l.last = Assignment{Blocks: wire.Ints[road.Block](r), Partitions: wire.Ints[Partition](r)}
	blocks := wire.Ints[road.Block](r)
	r.Require(len(l.means) == len(l.last.Blocks))
	r.Require(len(l.last.Blocks) == len(l.last.Partitions) && (len(blocks) == 0 || len(blocks) == l.roads.Len()))
	for s, vertex := range blocks {
		if r.Require(int64(vertex) < int64(len(l.last.Blocks))) {
			blocks[s] = l.last.Blocks[vertex]
		}
	}
	if err := r.Close(); err != nil {
		return err
	}
	if len(blocks) > 0 {
		l.builder = newGraphBuilder(l.roads, l.positions, blocks)
		for slot, b := range l.builder.id { // which AppendBinary needs, even before the next Step
			vertex, _ := slices.BinarySearch(l.last.Blocks, b)
			l.builder.vertex[slot] = int32(vertex)
		}
	}
	return nil
}
