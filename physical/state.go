package physical

import (
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// AppendBinary appends all that the layer needs to carry on.
func (l *Layer) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInt(b, l.lastID)
	b = wire.AppendFloat(b, float64(l.scale))
	b = wire.AppendInts(b, l.id)
	for _, blockError := range l.acceptedError {
		b = wire.AppendFloat(b, blockError)
	}
	b = wire.AppendInts(b, l.slot)
	b = wire.AppendInts(b, l.stability)
	return wire.AppendFloat(wire.AppendInt(wire.AppendInts(b, l.levels), l.budget), l.peak), nil
}

// UnmarshalBinary restores a new layer from what AppendBinary wrote for the same
// road graph. From then on it gives the blocks that the saved layer would have.
func (l *Layer) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	l.lastID = road.Block(r.Int())
	l.scale = ward.Scale(r.Float())
	for _, id := range wire.Ints[road.Block](r) {
		slot := l.addSlot()
		l.id[slot], l.acceptedError[slot] = id, r.Float()
	}
	wire.Fill(r, l.slot)
	wire.Fill(r, l.stability)
	wire.Fill(r, l.levels)
	l.budget = l.options.Blocks // as in the first release, which saved neither this nor the peak
	if len(r.Rest()) > 0 {
		l.budget = max(l.budget, min(int(r.Int()), l.options.MaxBlocks))
		l.peak = r.Float()
	}
	for _, b := range l.slot {
		r.Require(b >= 0 && int(b) < max(len(l.id), 1))
	}
	if err := r.Close(); err != nil {
		return err
	}
	if len(l.id) > 0 {
		l.blocks.FindBorders(l.roads, l.slot)
	}
	return nil
}
