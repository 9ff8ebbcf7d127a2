package output

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestTablesAndCSVWriteTheSameCells(t *testing.T) {
	sheet := Sheet{Title: "Roads", Columns: []string{"id", "km", "open"}}
	sheet.Add("a\tb", 0.00001, true)
	sheet.Add(Verbatim("-1,2"), Optional[int](nil), false)

	var table, text strings.Builder
	err := errors.Join(WriteTables(&table, sheet, Sheet{}, Sheet{Title: "A note."}), WriteCSV(&text, sheet.Columns, slices.Values(sheet.Rows)))
	if err != nil {
		t.Fatal(err)
	}
	if want := "Roads\n\nID      KM       OPEN\n\"a\\tb\"  0.00001  yes\n-1,2    -        no\n\nA note.\n"; table.String() != want {
		t.Errorf("got the table\n%s\nwant\n%s", &table, want)
	}
	if want := "id,km,open\n\"a\tb\",0.00001,true\n\"-1,2\",,false\n"; text.String() != want {
		t.Errorf("got the CSV\n%s\nwant\n%s", &text, want)
	}
}
