package stream

import (
	"cmp"
	"strings"
	"time"
)

// What a Reject keeps. JSON writes bytes at 4/3 of their size and text at up to
// six times, and together these must stay within MaxMessageSize.
const (
	maxRejectOriginal = 600_000
	maxRejectSegments = 12_000 // bytes of ids, counting one more for each
	maxRejectText     = 1000
)

// Reject is a message of the rejects topic. It stands for a message of the
// readings topic that could not be used, or for those of its readings that could
// not be used for one reason.
//
// [Encoding.Marshal] fills in Version, ID, Count and OriginalSize where they are
// zero, and cuts Segments and Original short if they would not fit.
type Reject struct {
	Version int       `json:"version"`
	ID      string    `json:"id"`   // depends only on Reason, Partition, Offset and Original
	Time    time.Time `json:"time"` // the message's own, or the broker's if that cannot be read

	Reason string `json:"reason"`          // a short fixed phrase, fit for counting by
	Detail string `json:"detail,omitzero"` // what is wrong with this message

	// Where the message is in the readings topic.
	Partition int   `json:"partition"`
	Offset    int64 `json:"offset"`

	Count    int      `json:"count,omitzero"`    // readings rejected; 0 if the message could not be read
	Segments []string `json:"segments,omitzero"` // their segment ids, or the first of them

	Original     []byte `json:"original"`
	OriginalSize int    `json:"original_size"`
	Truncated    bool   `json:"truncated"` // Original is only the start of the message
}

func (r Reject) sealed() (_ any, err error) {
	if r.ID == "" {
		r.ID, err = contentID([]any{r.Reason, r.Partition, r.Offset, r.Original})
	}
	r.Version = cmp.Or(r.Version, Version)
	r.Count = cmp.Or(r.Count, len(r.Segments))
	r.OriginalSize = cmp.Or(r.OriginalSize, len(r.Original))

	r.Reason, r.Detail = shorten(r.Reason), shorten(r.Detail)
	room := maxRejectSegments
	for i, id := range r.Segments {
		room -= len(id) + 1
		if room < 0 {
			r.Segments = r.Segments[:i]
			break
		}
	}
	r.Original = append([]byte{}, r.Original[:min(len(r.Original), maxRejectOriginal)]...) // never null
	r.Truncated = len(r.Original) < r.OriginalSize
	return r, err
}

func shorten(text string) string {
	if len(text) <= maxRejectText {
		return text
	}
	return strings.ToValidUTF8(text[:maxRejectText], "") + "…"
}
