package table

import (
	"fmt"
	"strings"
	"testing"
)

func TestNumberFollowsTheFile(t *testing.T) {
	far := strings.Repeat("x;1\n", 3*evidenceRows)
	for _, c := range []struct {
		content, cell string
		want          string
		warns         bool
	}{
		{"a;b\nx;1\n", "31,5", "31.5", false},
		{"a;b\nx;1\n", "-1.234.567,5", "-1.2345675e+06", false},
		{"a,b\nx,1\n", "1,234.5", "1234.5", false},
		{"a,b\nx,1\n", "1\u202f234,5", "1234.5", false},
		{"a,b\nx,1\n", "1'234", "1234", false},
		{"a,b\nx,1\n", "\u22121,5E2", "-150", false},
		{"a;b\nx;1\n", "0,123", "0.123", false},
		{"a,b\nx,1\n", "1,23,4", "NaN", false},
		{"a,b\nx,1\n", "12 34", "NaN", false},
		{"a,b\nx,1\n", "2.3.2026", "NaN", false},
		{"a,b\nx,1\n", "1.234", "1.234", false},
		{"a,b\nx,1\n", "1,234", "1234", true},
		{"a,b\nx,2.5\n", "1,234", "1234", false},
		{"a,b\nx,\"2,5\"\n", "1.234", "1234", true},
		{"a;b\nx;1\n", "1,234", "1.234", true},
		{"a;b\nx;1\n", "1.234", "1.234", true},
		{"a;b\nx;987\ny;1.234\n", "1.234", "1234", true},
		{"a;b\n7;2.125\n8;1.234\n", "1.234", "1.234", true},
		{"a,b\nx,987\ny,1.234\n", "1.234", "1.234", false},
		{"a,b\nx,1\n", "２０．５", "20.5", false},
		{"a;b\nx;2.5\ny;2,5\n", "1.234", "1.234", true},
		{"a;b\n" + far + "x;2,5\n", "1.234", "1234", false},
		{"a;b\n" + far + "x;2.5\n", "1,234", "1234", false},
		{`[{"a":"2,5"}]`, "1.234", "1.234", false},
	} {
		r, err := readText(c.content, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(r.Number(c.cell)); got != c.want || (len(r.Warnings()) > 0) != c.warns {
			t.Errorf("%q in %s: got %s, warnings %q; want %s", c.cell, Quote(c.content), got, r.Warnings(), c.want)
		}
		r.Close()
	}
}
