package stream_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/tailback/tailback/stream"
)

func ExampleDecodeReadings() {
	msg := []byte(`{"time": "2026-03-02T08:00:00+11:00", "readings": {"a-12": 31.5, "a-13": null}}`)
	ms, err := stream.DecodeReadings(msg, func(id []byte, value float64) { fmt.Printf("%s: %v\n", id, value) })
	fmt.Println(time.UnixMilli(ms).UTC(), err)
	// Output:
	// a-12: 31.5
	// 2026-03-01 21:00:00 +0000 UTC <nil>
}

func TestMarshalSortsMapsAndKeepsZones(t *testing.T) {
	v := map[string]any{
		"t": time.Date(2026, 3, 2, 8, 0, 0, 0, time.FixedZone("", 11*3600)),
		"m": map[string]int{"c": 3, "a": 1, "b": 2},
	}
	const want = "\x82\xa1m\x83\xa1a\x01\xa1b\x02\xa1c\x03\xa1t\xb92026-03-02T08:00:00+11:00"
	for range 20 {
		if got, err := stream.MessagePack.Marshal(v); string(got) != want || err != nil {
			t.Fatalf("got %q, %v", got, err)
		}
	}
}
