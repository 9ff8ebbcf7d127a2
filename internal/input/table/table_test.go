package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/input/source"
)

// readText opens the table in a text, which messages call t.
func readText(content string, o Options) (*Reader, error) {
	f, err := fileOf("t", content)
	if err != nil {
		return nil, err
	}
	return Read(f, o)
}

// dump writes a table as its header and rows, and returns its warnings too.
func dump(content string, o Options) (table, warnings string, err error) {
	r, err := readText(content, o)
	if err != nil {
		return "", "", err
	}
	defer r.Close()
	rows := []string{strings.Join(r.Header.Names, "|")}
	err = r.Each(func(row Row) error {
		for _, cell := range row.Cells {
			r.Number(cell)
		}
		rows = append(rows, strings.Join(row.Cells, "|"))
		return nil
	})
	return strings.Join(rows, " / "), strings.Join(r.Warnings(), "\n"), err
}

// tableCase is a file, the table in it, and part of its warnings if it has any.
type tableCase struct{ content, want, warning string }

func check(t *testing.T, o Options, cases ...tableCase) {
	t.Helper()
	for _, c := range cases {
		got, warnings, err := dump(c.content, o)
		if got != c.want || err != nil || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %q, warnings %q, %v; want %q, warning %q", Quote(c.content), got, warnings, err, c.want, c.warning)
		}
	}
}

func checkErrors(t *testing.T, faults map[string]string) {
	t.Helper()
	for content, want := range faults {
		if _, _, err := dump(content, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", Quote(content), err, want)
		}
	}
}

func hasTime(names []string) bool { return slices.Contains(names, "time") }

func TestWaysOfSavingReadAlike(t *testing.T) {
	const want = "a|b / é|0970 / f|"
	for content, warning := range map[string]string{
		"a,b\né,0970\nf,\n": "",
		"\ufeff\"a\",\"b\"\r\n\"é\",\"0970\"\r\nf,\"\"\x1a": "",
		"a;b\ré;0970\rf;":                                 "",
		"a\tb\né\t0970\nf\t\n":                            "",
		"a | b\né | 0970\nf |\n":                          "",
		"sep=:\na:b\né:0970\nf:\n":                        "",
		" a , \"b\" \n é\u00a0,\u200b0970 \nf,\n":         "",
		"a,b\né,=\"0970\"\nf,\n":                          "",
		"\n,,\n,a,b,,\n,é,0970,,\n,,,\n\n,f,":             "",
		"a,b\né,0970\n\ufeffA,B\nf,\n":                    "",
		"a,b\n\xe9,0970\nf,\n":                            "t:2: the text is not UTF-8",
		"Counts\na,b\né,0970\nCounts\na,b\nf,\n":          "t:1: skipped a line above",
		"Counts, March\nBy us, 2026\n\na;b\né;0970\nf;\n": "(and 1 more)",
		"# one, \"two\na,b\né,0970\n# x, y\nf,\n":         "t:4: skipped a comment",
		"a,b\né,0970\nf,\nTotal:,970\n":                   "t:4: skipped a line below",
		"a,b\n-,km/h\né,0970\nf,\n":                       "t:2: skipped a row of units",
		"# a,b\né,0970\nf,\n":                             "",
		"a,b\né,0970\nf,\nEnd of report\n":                "t:4: skipped a line below",
	} {
		check(t, Options{}, tableCase{content, want, warning})
	}
}

func TestShortRowsEndInBlanks(t *testing.T) {
	check(t, Options{}, tableCase{"a,b\nf\né,0970\ng\n", "a|b / f| / é|0970 / g|", "t:2: took the cells missing"})
}

func TestNoBreakSpacesArePlain(t *testing.T) {
	for _, content := range []string{
		"a\nHigh\u00a0St", `[{"a":"High\u00a0St"}]`,
		workbook("", `<row><c t="str"><v>a</v></c></row><row><c t="str"><v>High&#160;St</v></c></row>`),
	} {
		check(t, Options{}, tableCase{content, "a / High St", ""})
	}
}

func TestDataIsNotSkipped(t *testing.T) {
	check(t, Options{},
		tableCase{"a,b\n#1,2\nMain St,\nx,3\n", "a|b / #1|2 / Main St| / x|3", ""},
		tableCase{"a,b\nsum,2\nx,3\n", "a|b / sum|2 / x|3", ""},
		tableCase{",a\n8,1\n", "|a / 8|1", ""},
		tableCase{"#,b\n1,2\n", "#|b / 1|2", ""},
		tableCase{"1,2\n1,2\n", "1|2 / 1|2", ""},
		tableCase{"id\nMain St\n", "id / Main St", ""},
		tableCase{",x,y\nx,no,yes\ny,yes,no\n", "|x|y / x|no|yes / y|yes|no", ""},
		tableCase{"a,b\nx|y|z,1;2\nx|y|z,1;2\n", "a|b / x|y|z|1;2 / x|y|z|1;2", ""},
		tableCase{"a;b, c\n1,5;2\n", "a|b, c / 1,5|2", ""},
		tableCase{"a,b\n6\" pipe,\"Main\" St\n", "a|b / 6\" pipe|\"Main\" St", ""},
		tableCase{"[id],b\n1,2\n", "[id]|b / 1|2", ""},
	)
}

func TestHeaderAmongTitles(t *testing.T) {
	check(t, Options{}, tableCase{"who,,what\na,b,c\n1,2,3\n", "a|b|c / 1|2|3", "t:1: skipped"})
	check(t, Options{}, tableCase{"Site:,970\na,b,c\n1,2,3\n", "a|b|c / 1|2|3", "t:1: skipped"})
	check(t, Options{IsHeader: hasTime},
		tableCase{"Site:,970\ntime,1\n8,2\n", "time|1 / 8|2", "t:1: skipped"},
		tableCase{"time,today\ntime,1,2\n8,2,3\n", "time|1|2 / 8|2|3", "t:1: skipped"},
		tableCase{"a,b\n1,2\n", "a|b / 1|2", ""},
	)
	check(t, Options{NoHeader: true},
		tableCase{"# weights\n0,1\n0,1\n", "1|2 / 0|1 / 0|1", "t:1: skipped"},
		tableCase{"0,5;1,5\n1,5;0,5\n", "1|2 / 0,5|1,5 / 1,5|0,5", ""},
	)
}

func TestLinesAreThoseOfTheFile(t *testing.T) {
	for content, want := range map[string][]int{
		"sep=,\ra,b\r\r\"x\ry\",1\rz,2\r":         {4, 6},
		"[\n{\"a\":\n1},\n\n{\"a\":2}]":           {2, 5},
		"{\"a\":1}\r\n\r\n{\"a\":2}\n{\"a\":3}\n": {1, 3, 4},
	} {
		r, err := readText(content, Options{})
		if err != nil {
			t.Fatal(err)
		}
		var lines []int
		err = r.Each(func(row Row) error { lines = append(lines, row.Line); return nil })
		r.Close()
		if err != nil || !slices.Equal(lines, want) {
			t.Errorf("%q: got %v, %v; want %v", content, lines, err, want)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	checkErrors(t, map[string]string{
		"":                                     "t: the file is empty",
		"a,b\n1,2,5\n3,4,5\n":                  "t:2: the row has 3 cells, but the header has 2",
		"a,b\n1,\"2\n3,4\n":                    "t:2: a quote is left open",
		"a,b\n1,\"2\n3,\"4\"\n":                "t:2: a quote is left open",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00": "save it as .xlsx or CSV",
		strings.Repeat("a,", maxColumns) + "a": "t:1: the table has more than 1000001 columns",
	})
}

func TestSplitterReadsWhatEncodingCSVWrites(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pieces := []string{"x", ",", "\"", "x\nx", ";", "é", "="}
	for range 2000 {
		var text strings.Builder
		cells := make([]string, 2+random.IntN(3))
		for i := range cells {
			for range random.IntN(5) {
				cells[i] += pieces[random.IntN(len(pieces))]
			}
		}
		_ = csv.NewWriter(&text).WriteAll([][]string{cells})
		s := splitter{in: bufio.NewReader(strings.NewReader(text.String())), delimiter: ','}
		if row, err := s.next(); err != nil || !slices.Equal(row.Cells, cells) {
			t.Fatalf("%q: got %q, %v", text.String(), row.Cells, err)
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
	content := strings.Repeat(strings.Repeat("1.5;2,5;", columns/2)+"1\n", 20)
	allocations := testing.AllocsPerRun(1, func() {
		r, _ := readText(content, Options{})
		_ = r.Each(func(row Row) error {
			for _, cell := range row.Cells {
				r.Number(cell)
			}
			return nil
		})
	})
	if allocations > 500 {
		t.Errorf("%v allocations for 20 rows", allocations)
	}
}

func BenchmarkLongRows(b *testing.B) {
	var text strings.Builder
	for i := range 200_000 {
		fmt.Fprintf(&text, "2026-03-02T08:%02d:00Z,a-%d,%d.5\n", i%60, i%5000, i%90)
	}
	f, _ := fileOf("t", text.String())
	b.Run("table", func(b *testing.B) {
		b.SetBytes(int64(text.Len()))
		for b.Loop() {
			r, _ := Read(f, Options{})
			_ = r.Each(func(Row) error { return nil })
		}
	})
	b.Run("encoding-csv", func(b *testing.B) {
		b.SetBytes(int64(text.Len()))
		for b.Loop() {
			r := csv.NewReader(strings.NewReader(text.String()))
			r.ReuseRecord = true
			for err := error(nil); !errors.Is(err, io.EOF); {
				_, err = r.Read()
			}
		}
	})
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{
		"a,b\n1,2\n", "sep=;\nTitle\n;a;b\n;1.234;\"1,5\n\"\n# c", ",\n\"", "\xff\xfea\x00", "# a,b\n1,2", "#\n#,",
		`{"x":[{"a":1,"b":{"c":"\u00e9"}},null]}`, "{\"a\":NaN}\n{\"b\":[1]}", `[["a"],[1]]`,
	} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, content string, noHeader bool) {
		_, _, err := dump(content, Options{NoHeader: noHeader, IsHeader: hasTime})
		if err != nil && !strings.HasPrefix(err.Error(), "t:") && !strings.HasPrefix(err.Error(), "t/") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}

// fileOf returns a file with the given name and content. Its temporary copy is closed
// when it is collected.
func fileOf(name, content string) (source.File, error) {
	set, err := source.Expand([]string{"-"}, strings.NewReader(content))
	if err != nil {
		return source.File{}, err
	}
	if len(set.Files) != 1 {
		return source.File{}, errors.New("not one file")
	}
	set.Files[0].Name = name
	return set.Files[0], nil
}
