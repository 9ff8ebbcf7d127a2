package query

import (
	"strings"
	"testing"
	"time"
)

func TestParseTime(t *testing.T) {
	zone, err := time.LoadLocation("Australia/Melbourne")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"2026-03-02T08:00:00.5Z":    "2026-03-02T08:00:00.5Z",
		"2026-03-02T08:00+01:00":    "2026-03-02T07:00:00Z",
		"2026-03-02T08:00:00 01:00": "2026-03-02T07:00:00Z",
		"2026-03-02 12:00":          "2026-03-02T01:00:00Z",
		"2026-06-02":                "2026-06-01T14:00:00Z",
		"2026-04-05T01:59:59":       "2026-04-04T14:59:59Z",
		"2026-04-05T03:00":          "2026-04-04T17:00:00Z",
		"2026-04-05T02:30":          "skip or repeat",
		"2026-10-04T02:30":          "skip or repeat",
		"2026-02-30":                "is not a time",
		"":                          "is not a time",
	} {
		at, err := ParseTime("at", text, zone)
		got := at.UTC().Format(time.RFC3339Nano)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
