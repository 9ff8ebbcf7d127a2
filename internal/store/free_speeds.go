package store

import (
	"fmt"

	"github.com/tailback/tailback/tracker"
)

// FreeSpeeds returns the Latest version, and for each of its segments the free speed that the
// tracker had at the last commit: the network's, or one that it has learnt, or 0.
func (h *History) FreeSpeeds() (*Roads, []float64, error) {
	h.writing.Lock()
	roads := h.Latest()
	state, err := h.current(stateBucket)
	h.writing.Unlock()
	if err != nil || state == nil {
		return roads, roads.Network().FreeSpeeds, err
	}
	speeds, err := tracker.FreeSpeeds(roads.Network(), h.settings, state)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w: %w", h.file.path, ErrDamaged, err)
	}
	return roads, speeds, nil
}
