package table

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/testkit/need"
)

// workbook returns an xlsx file with sheets named S0, S1... that have these
// rows. Its styles are general, a date, a date and time, a time and a unit.
func workbook(properties string, sheets ...string) string {
	var file strings.Builder
	z := zip.NewWriter(&file)
	add := func(name, content string) {
		w, _ := z.CreateHeader(&zip.FileHeader{Name: "xl/" + name})
		fmt.Fprint(w, content)
	}
	var names, links string
	for i, rows := range sheets {
		names += fmt.Sprintf(`<sheet name="S%d" r:id="r%[1]d"/>`, i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="/xl/%[1]d.xml"/>`, i)
		add(fmt.Sprint(i, ".xml"), "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
	}
	add("workbook.xml", "<workbook><workbookPr "+properties+"/><sheets>"+names+"</sheets></workbook>")
	add("_rels/workbook.xml.rels", "<Relationships>"+links+`<Relationship Type="x/styles" Target="styles.xml"/>
		<Relationship Type="x/sharedStrings" Target="texts.xml"/></Relationships>`)
	add("texts.xml", `<sst><si><r><t>ti</t></r><r><t>me</t></r><rPh><t>x</t></rPh></si><si><t>A_x0026_B </t></si></sst>`)
	add("styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\ hh:mm"/>
		<numFmt numFmtId="165" formatCode="[Red]0.0 &quot;km/h&quot;"/></numFmts><cellXfs><xf numFmtId="0"/>
		<xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="165"/></cellXfs></styleSheet>`)
	_ = z.Close()
	return file.String()
}

const (
	timeHeader = `<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>`
	notes      = `<row><c t="inlineStr"><is><t>a long note about the counts on the other sheet, of no use to a program</t></is></c></row>`
)

func TestWorkbookCells(t *testing.T) {
	for cell, want := range map[string]string{
		`><v>31.499999999999996</v>`:         "31.5",
		`><v>1.2E+3</v>`:                     "1200",
		`><v>9007199254740993123</v>`:        "9007199254740993123",
		`s="4"><f>1+1</f><v>2</v>`:           "2",
		`s="1"><v>46083</v>`:                 "2026-03-02",
		`s="1"><v>46083.010416666664</v>`:    "2026-03-02T00:15:00",
		`s="2"><v>46083</v>`:                 "2026-03-02T00:00:00",
		`s="3"><v>0.33333333333333331</v>`:   "08:00:00",
		`s="3"><v>1</v>`:                     "24:00:00",
		`t="b"><v>0</v>`:                     "false",
		`t="e"><v>#N/A</v>`:                  "#N/A",
		`t="inlineStr"><is><t>0970</t></is>`: "0970",
	} {
		check(t, Options{}, tableCase{workbook("", timeHeader+`<row r="9"><c r="B9" `+cell+`</c></row>`), "time|A&B / |" + want, ""})
	}
	check(t, Options{}, tableCase{workbook(`date1904="1"`, timeHeader+`<row><c s="1"><v>44621</v></c></row>`), "time|A&B / 2026-03-02|", ""})
}

func TestWorkbookSheets(t *testing.T) {
	book := workbook("", "", notes, timeHeader)
	check(t, Options{IsHeader: hasTime}, tableCase{book, "time|A&B", ""})
	check(t, Options{Sheet: "s2"}, tableCase{book, "time|A&B", ""})
	check(t, Options{IsHeader: hasTime}, tableCase{workbook("", timeHeader, timeHeader), "time|A&B", `read the sheet "S0" and not "S1"`})
	if _, _, err := dump(book, Options{Sheet: "x"}); err == nil || !strings.Contains(err.Error(), `has "S0", "S1", "S2"`) {
		t.Errorf("an unknown sheet gave %v", err)
	}
	checkErrors(t, map[string]string{
		workbook("", ""): "t: the file is empty",
		workbook("", timeHeader+`<row r="7"><c t="s"><v>2</v></c></row>`): "t:7: the sheet cannot be read",
		workbook("", `<row><c r="ZZZZZZZZZZZZZZZZ1"/></row>`):             "more than 16384 columns",
		book[:len(book)/2]: "damaged or cut short",
		strings.Replace(workbook("", timeHeader+`<row><c><v>77</v></c></row>`), ">77<", ">78<", 1): "the workbook is damaged",
	})
}

func TestPublicTables(t *testing.T) {
	for name, want := range map[string]int{"boroondara-2006.csv": 4192, "boroondara-2006.xlsx": 4192, "brisbane-2022.json": 3568} {
		f, err := source.One(need.Shared(t, "data/raw/scats/"+name))
		if err != nil {
			t.Fatal(err)
		}
		r, err := Read(f, Options{})
		if err != nil {
			t.Fatal(err)
		}
		rows := 0
		err = r.Each(func(Row) error { rows++; return nil })
		r.Close()
		if err != nil || rows != want {
			t.Errorf("%s: got %d rows, %v; want %d", name, rows, err, want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(timeHeader + `<row r="3"><c r="B3" s="2"><v>46083.5</v></c></row>`)
	f.Add(notes + `<row><c s="3"><v>1e300</v></c><c t="s"><v>-1</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		if _, _, err := dump(workbook("", rows), Options{}); err != nil && !strings.HasPrefix(err.Error(), "t:") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
