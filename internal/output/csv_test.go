package output

import (
	"encoding/csv"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

func TestQuickCellsAreWrittenAsTheirText(t *testing.T) {
	for _, cell := range []any{nil, true, -0.5, 1e21, time.UnixMilli(1500), road.Unknown, road.Level(1250), road.Block(7)} {
		if got, want := string(appendCell(nil, cell)), string(AppendCSVField(nil, Text(cell))); got != want {
			t.Errorf("a %T: got %q, want %q", cell, got, want)
		}
	}
}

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
