package query

import (
	"cmp"
	"context"
	"io"
	"strconv"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// exportChunk is how many bytes are written at a time.
const exportChunk = 64 << 10

// Export writes CSV with a row for each segment at each tick of a window,
// however long. With no window and no ticks, it writes only the heading.
func Export(ctx context.Context, w io.Writer, h *store.History, window Window) error {
	from, to, err := window.Times(h)
	if err != nil {
		return err
	}
	ids := make([][]byte, h.Network().NumSegments())
	for s, id := range h.Network().SegmentIDs {
		ids[s] = append(output.AppendCSVField([]byte{','}, id), ',')
	}
	graph := h.Graph()
	b := []byte("time,segment,level,block,partition\n")
	for tick, err := range h.Ticks(from, to) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		stamp := output.TimeIn(tick.Time, h.Zone())
		for s, partition := range tick.Assignment.Spread(tick.Blocks) {
			b = append(append(b, stamp...), ids[s]...)
			b = append(tick.Levels[s].Append(b), ',')
			b = append(strconv.AppendUint(b, uint64(tick.Blocks[s]), 10), ',')
			b = append(regions.AppendLabel(b, graph, road.Segment(s), partition), '\n')
			if len(b) >= exportChunk {
				if _, err := w.Write(b); err != nil {
					return err
				}
				b = b[:0]
			}
		}
	}
	_, err = w.Write(b)
	return err
}
