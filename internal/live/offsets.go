package live

import (
	"time"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
)

// Offsets returns, by partition of the readings topic, the offset before which a
// history's last commit needs no message. It is -1 for one that was never read.
func Offsets(h *store.History) (map[int32]int64, error) {
	saved, err := loadSource(h)
	if err != nil {
		return nil, err
	}
	a, err := eventtime.New(eventtime.Config{Grid: h.Settings().Grid(), Segments: h.Network().NumSegments()}, saved.Assembler, time.Now())
	if err != nil {
		return nil, err
	}
	offsets := map[int32]int64{}
	for partition := range a.Lanes {
		offsets[int32(partition)] = a.Offset(partition)
	}
	return offsets, nil
}
