package stream

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/vmihailenco/msgpack/v5"
)

const (
	packedHead = "\x82\xa4time\x01\xa8readings"
	jsonHead   = `{"time":1,"readings":`
)

func packedAt(when any) string {
	b, _ := msgpack.Marshal(map[string]any{"time": when, "readings": map[string]int{}})
	return string(b)
}

var wellFormed = map[string]string{
	`{"time":"2026-03-02T08:00:00+11:00","readings":{"a":31.5,"b":4}}`:                       "1772398800000 a=31.5 b=4",
	"\ufeff" + ` { "x":["}\""], "readings": {"\u0061":-1e2, "b":null,"c":[1]},"time":1.001}`: "1001 a=-100 c=NaN",
	`{"time":"2026-03-01 21:00:00z","readings":{}}`:                                          "1772398800000",
	packedHead + "\x84\x07\xd0\x80\xff\xca\x3f\xc0\x00\x00\xa1a\xc0\xa1b\x91\x01":            "1000 7=-128 -1=1.5 b=NaN",
	packedAt(1772398800):                 "1772398800000",
	packedAt(1772398800123):              "1772398800123",
	packedAt(time.Unix(5, 0)):            "5000",
	packedAt(time.Unix(1772398800, 7e6)): "1772398800007",
	packedAt(time.Unix(-5, 0)):           "-5000",
}

var malformed = map[string]string{
	"":                                      "empty",
	"\xdd\xff\xff\xff\xff":                  "neither",
	packedHead + "\xdf\xff\xff\xff\xff":     "ends early",
	packedHead + "\x81\xdb\xff\xff\xff\xff": "longer than",
	packedHead + "\x81\xa1a\x01\x00":        "more bytes",
	packedHead + "\x81\xc0\x01":             "segment id",
	packedHead + "\xc0":                     "must be a map",
	packedHead + "\x81\x01" + strings.Repeat("\x91", 99):                          "nested",
	jsonHead + `{"a":` + strings.Repeat("[", 40) + strings.Repeat("]", 40) + "}}": "nested",
	jsonHead + `{"a":1}}x`:          "bad JSON at byte",
	jsonHead + `{"a":1},"time":2}`:  "twice",
	`{"readings":{"a":1}}`:          `no "time"`,
	packedAt("2026-03-02T08:00:00"): "with a zone",
	packedAt(1772398800123456):      "between the years",
	packedAt(float32(1772398800)):   "32-bit",
}

func decoded(msg []byte) (string, error) {
	var got strings.Builder
	ms, err := DecodeReadings(msg, func(id []byte, value float64) { fmt.Fprintf(&got, " %s=%v", id, value) })
	return fmt.Sprint(ms) + got.String(), err
}

func TestDecodeReadings(t *testing.T) {
	for msg, want := range wellFormed {
		if got, err := decoded([]byte(msg)); got != want || err != nil {
			t.Errorf("%q gives %q, %v; want %q", msg, got, err, want)
		}
	}
	for msg, want := range malformed {
		if got, err := decoded([]byte(msg)); got != "0" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %q, %v; want an error with %q", msg, got, err, want)
		}
	}
}

func FuzzDecodeReadings(f *testing.F) {
	for _, seeds := range []map[string]string{wellFormed, malformed} {
		for msg := range seeds {
			f.Add([]byte(msg))
		}
	}
	f.Fuzz(func(t *testing.T, msg []byte) {
		_ = Unmarshal(msg, new(Partitions)) // must not panic
		got, err := decoded(msg)
		if err != nil && got != "0" {
			t.Fatalf("gave %q along with %v", got, err)
		}
		if err == nil && packedCodes[msg[0]].kind == packedMap {
			rest := bytes.NewReader(msg)
			if err := msgpack.NewDecoder(rest).Skip(); err != nil || rest.Len() > 0 {
				t.Fatalf("accepted, but msgpack says %v with %d bytes left", err, rest.Len())
			}
		}
	})
}

func manyReadings(n int) (ids []string, values []float64) {
	for i := range n {
		ids, values = append(ids, fmt.Sprint("segment-", i)), append(values, float64(i)/7)
	}
	return ids, values
}

func TestDecodingAllocatesNothing(t *testing.T) {
	ids, values := manyReadings(1000)
	messages, _ := encodeReadings(time.Unix(1, 0), "", ids, values)
	if n := testing.AllocsPerRun(20, func() { _, _ = DecodeReadings(messages[0], func([]byte, float64) {}) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkDecodeReadings(b *testing.B) {
	ids, values := manyReadings(7000)
	messages, _ := encodeReadings(time.Unix(1, 0), "", ids, values)
	b.Run("in-place", func(b *testing.B) {
		for b.Loop() {
			_, _ = DecodeReadings(messages[0], func([]byte, float64) {})
		}
	})
	b.Run("library", func(b *testing.B) {
		for b.Loop() {
			_ = msgpack.Unmarshal(messages[0], new(map[string]any))
		}
	})
}
