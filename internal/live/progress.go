package live

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
)

const progressVersion = 1

// progress is how far the source has been read. It is stored with each commit, as
// a version byte and a gob.
type progress struct {
	Assembler []byte
	TopicID   string
	Counts    map[string]int64
}

func encodeProgress(a *eventtime.Assembler, topicID string, counts map[string]int64) ([]byte, error) {
	state, err := a.State()
	if err != nil {
		return nil, err
	}
	b := bytes.NewBuffer([]byte{progressVersion})
	err = gob.NewEncoder(b).Encode(progress{state, topicID, counts})
	return b.Bytes(), err
}

// loadProgress returns that of the last commit, and an assembler that carries on from it.
func loadProgress(h *store.History, grace time.Duration, now time.Time) (p progress, a *eventtime.Assembler, err error) {
	b, err := h.Source()
	switch {
	case err != nil:
		return p, nil, err
	case len(b) == 0:
	case b[0] != progressVersion:
		err = fmt.Errorf("%w %d; use a newer Tailback", store.ErrVersion, b[0])
	default:
		err = gob.NewDecoder(bytes.NewReader(b[1:])).Decode(&p)
	}
	if err != nil {
		return p, nil, fmt.Errorf("the history's Kafka offsets: %w", err)
	}
	a, err = eventtime.New(eventtime.Config{Grid: h.Settings().Grid(), Segments: h.Network().NumSegments(), Grace: grace}, p.Assembler, now)
	return p, a, err
}

// Offsets returns, by partition of the readings topic, the offset before which a
// history's last commit needs no message. It is -1 for one that was never read.
func Offsets(h *store.History) (map[int32]int64, error) {
	_, a, err := loadProgress(h, 0, time.Now())
	if err != nil {
		return nil, err
	}
	offsets := map[int32]int64{}
	for partition := range a.Lanes {
		offsets[int32(partition)] = a.Offset(partition)
	}
	return offsets, nil
}
