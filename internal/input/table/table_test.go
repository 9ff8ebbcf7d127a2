package table

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

// dump writes a table as its header, then each row after its line number.
func dump(content string) (string, error) {
	r, err := New("t.csv", strings.NewReader(content))
	if err != nil {
		return "", err
	}
	out := []byte(strings.Join(r.Header.Names, "|"))
	err = r.Each(func(row Row) error {
		out = fmt.Appendf(out, " %d:%s", row.Line, strings.Join(row.Cells, "|"))
		return nil
	})
	return string(out), err
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func inUTF16(text string, bigEndian bool) string {
	var b []byte
	for _, u := range utf16.Encode([]rune("\ufeff" + text)) {
		pair := []byte{byte(u), byte(u >> 8)}
		if bigEndian {
			slices.Reverse(pair)
		}
		b = append(b, pair...)
	}
	return string(b)
}

func TestWaysOfSavingReadAlike(t *testing.T) {
	const plain, want = "a,b\né,0970\n", "a|b 2:é|0970"
	for name, content := range map[string]string{
		"plain":            plain,
		"gzip":             gzipped(plain),
		"two gzip members": gzipped("a,b\n") + gzipped("é,0970\n"),
		"mark":             "\ufeff" + plain,
		"mark in gzip":     gzipped("\ufeff" + plain),
		"mark and quotes":  "\ufeff\"a\",\"b\"\n\"é\",\"0970\"",
		"UTF-16LE":         inUTF16(plain, false),
		"UTF-16BE":         inUTF16(plain, true),
		"CRLF":             "a,b\r\né,0970\r\n",
		"spaces":           " a , b\n é\u00a0,\t0970 \n",
		"blank edges":      "a,b,,\né,0970,,\n,,,\n\n",
	} {
		if got, err := dump(content); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestLinesAreThoseOfTheFile(t *testing.T) {
	got, err := dump("\na,b\n\n\"x\ny\",1\nz,2\n")
	if want := "a|b 4:x\ny|1 6:z|2"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	packed := gzipped("a,b\n" + strings.Repeat("1,2\n", 100_000))
	for content, want := range map[string]string{
		"":                                     "t.csv: the file is empty",
		"a,b\n1,2\n3\n":                        "t.csv:3: the row has 1 cells, but the header has 2",
		"a,b\n1,2,5\n":                         "t.csv:2: the row has 3 cells",
		"a,b\n1,\"2\n3,4\n":                    "t.csv:2: not CSV",
		"a;b\n1;2\n":                           "t.csv:1: the header \"a;b\" has no commas",
		"a,b\r1,2\r":                           "t.csv:1: lines end in a bare carriage return",
		"a,b\n\xe9,2\n":                        "t.csv:2: \"\\xe9\" is not UTF-8",
		"PK\x03\x04\x00\x00":                   "t.csv: this is not CSV text",
		packed[:len(packed)-4]:                 "the compressed file is cut short",
		strings.Repeat("a,", maxColumns) + "a": "t.csv:1: the table has 1000002 columns",
	} {
		if _, err := dump(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", Quote(content), err, want)
		}
	}
}

func TestFind(t *testing.T) {
	h := Header{Place{"t.csv", 1}, []string{"Link ID", "time", "TIME"}}
	if at, err := h.Find("link_id"); at != 0 || err != nil {
		t.Errorf("link_id: got %d, %v", at, err)
	}
	if at, err := h.Find("link"); at != Absent || err != nil {
		t.Errorf("link: got %d, %v", at, err)
	}
	if _, err := h.Find("time"); err == nil {
		t.Error("two columns of one name were accepted")
	}
}

func TestCellsAreNotAllocated(t *testing.T) {
	const columns = 10_000
	content := strings.Repeat(strings.Repeat("1.5,", columns)+"1\n", 20)
	allocations := testing.AllocsPerRun(1, func() {
		r, _ := New("t.csv", strings.NewReader(content))
		_ = r.Each(func(Row) error { return nil })
	})
	if allocations > 200 {
		t.Errorf("%v allocations for 20 rows", allocations)
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2\n", gzipped("a\n1"), inUTF16("a,\"b\"\n1,2", true), ",\n\"", "\ufeff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := dump(content); err != nil && !strings.HasPrefix(err.Error(), "t.csv:") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
