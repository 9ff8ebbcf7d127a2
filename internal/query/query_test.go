package query

import (
	"encoding/csv"
	"strings"
	"testing"
	"time"
)

func TestCSVFields(t *testing.T) {
	want := map[string]string{}
	for _, plain := range []string{"0970", "-12#3", "-E4_0", "+61", "a=b", `say "a", b`, "two\nlines", "x;=1", "'q"} {
		want[plain] = plain
	}
	for _, formula := range []string{"=1+1", "@SUM(A1)", "-2+3", "+SUM(A1,B1)", "-a|b!c", "\t=1", " =1"} {
		want[formula] = "'" + formula
	}
	for text, want := range want {
		got, err := csv.NewReader(strings.NewReader(string(AppendCSVField(nil, text)))).Read()
		if err != nil || len(got) != 1 || got[0] != want {
			t.Errorf("%q reads back as %q, %v; want %q", text, got, err, want)
		}
	}
}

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
