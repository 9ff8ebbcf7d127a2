package store

import (
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// TypicalRows returns the stored rows from one half hour to another, both included, by the
// segments of net. [typical.Options.Means] says what their codes stand for.
func (h *History) TypicalRows(net *road.Network, first, last typical.HalfHour) (map[typical.HalfHour][]byte, error) {
	reader := h.Typical(net, nil)
	rows := map[typical.HalfHour][]byte{}
	for at := first; at <= last; at++ {
		if codes := reader.row(at); codes != nil {
			rows[at] = codes
		}
	}
	return rows, reader.err
}
