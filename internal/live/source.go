package live

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
)

const sourceVersion = 1

// source is the service's part of a commit. It is stored as a version byte and
// a gob.
type source struct {
	Assembler []byte
	TopicID   string
	Counts    map[string]int64
}

func encodeSource(a *eventtime.Assembler, topicID string, counts map[string]int64) ([]byte, error) {
	state, err := a.State()
	if err != nil {
		return nil, err
	}
	b := bytes.NewBuffer([]byte{sourceVersion})
	err = gob.NewEncoder(b).Encode(source{state, topicID, counts})
	return b.Bytes(), err
}

func loadSource(h *store.History) (s source, err error) {
	b, err := h.Source()
	if err != nil || len(b) == 0 {
		return s, err
	}
	if b[0] != sourceVersion {
		return s, fmt.Errorf("the history's Kafka offsets: %w %d; use a newer Tailback", store.ErrVersion, b[0])
	}
	if err := gob.NewDecoder(bytes.NewReader(b[1:])).Decode(&s); err != nil {
		return s, fmt.Errorf("the history's Kafka offsets: %w", err)
	}
	return s, nil
}
