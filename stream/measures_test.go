package stream

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
)

func describeMeasures(t *testing.T, messages ...[]byte) (lines []string) {
	for _, m := range messages {
		_, err := DecodeMeasures(m, func(measure []byte) func([]byte, float64) {
			name := fmt.Sprintf("%q", measure)
			if measure == nil {
				name = "readings"
			}
			return func(id []byte, value float64) { lines = append(lines, fmt.Sprintf("%s %s %v", name, id, value)) }
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	slices.Sort(lines)
	return lines
}

func TestMeasuresInBothEncodings(t *testing.T) {
	for fields, want := range map[string]string{
		`"readings":{"a":1},"measures":{"speed":{"a":31.5,"b":null},"volume":{"a":34}}`: `"speed" a 31.5|"volume" a 34|readings a 1`,
		`"measures":{"speed":{"a":[1]},"volume":null}`:                                  `"speed" a NaN`,
		`"readings":{"a":1},"measures":["a field of the sender's own"]`:                 `""  NaN|readings a 1`,
		`"readings":{"a":1},"measures":{"speed":[7],"":{"a":2}}`:                        `"" a 2|"speed"  NaN|readings a 1`,
		`"readings":{"a":1},"measures":null`:                                            `readings a 1`,
	} {
		text := []byte(`{"time":60,` + fields + `}`)
		var value any
		if err := json.Unmarshal(text, &value); err != nil {
			t.Fatal(err)
		}
		packed, err := msgpack.Marshal(value)
		if err != nil {
			t.Fatal(err)
		}
		for _, message := range [][]byte{text, packed} {
			if got := strings.Join(describeMeasures(t, message), "|"); got != want {
				t.Errorf("%q: got %s, want %s", message, got, want)
			}
		}
	}
}

func TestSplittingKeepsMeasures(t *testing.T) {
	var speeds []string
	for i := range 90_000 {
		speeds = append(speeds, fmt.Sprintf(`"segment-%d":%d`, i, i))
	}
	message := []byte(`{"time":60,"readings":{"a":1},"measures":{"volume":{"a":2},"speed":{` + strings.Join(speeds, ",") + `}}}`)
	parts, err := splitReadings(message)
	if err != nil || len(parts) < 4 || !slices.Equal(describeMeasures(t, parts...), describeMeasures(t, message)) {
		t.Errorf("%d parts, %v; or they say something else", len(parts), err)
	}
}
