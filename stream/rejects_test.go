package stream

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestHugeRejectFitsAndKeepsItsID(t *testing.T) {
	sent := Reject{
		Reason: "late", Detail: strings.Repeat("\x00", 1e6), Offset: 7,
		Segments: slices.Repeat([]string{strings.Repeat("\x00", 99)}, 5000), Original: bytes.Repeat([]byte{0xff}, 2e6),
	}
	var ids []string
	for i, e := range []Encoding{MessagePack, JSON} {
		sent.Time = time.Unix(int64(i), 0)
		msg, err := e.Marshal(sent)
		var got Reject
		if err != nil || Unmarshal(msg, &got) != nil {
			t.Fatalf("%s: %v", e, err)
		}
		if !got.Truncated || got.OriginalSize != 2e6 || got.Count != 5000 || !bytes.Equal(got.Original, sent.Original[:maxRejectOriginal]) {
			t.Errorf("%s: truncated %v, size %d, count %d", e, got.Truncated, got.OriginalSize, got.Count)
		}
		ids = append(ids, got.ID)
	}
	if ids[0] == "" || ids[0] != ids[1] {
		t.Errorf("ids %q", ids)
	}
}
