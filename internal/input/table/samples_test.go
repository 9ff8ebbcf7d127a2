package table

import "testing"

func TestListColumns(t *testing.T) {
	r, err := readText("Counts\nid,\"cars, all\",note,ID\na,,,x\n# checked\nb,7\n", Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	want := `
  1  "id"         "a"  segment
  2  "cars, all"  "7"
  3  "note"       ""
  4  "ID"         "x"`
	if got := r.ListColumns(map[int]string{0: "segment"}); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	for column, want := range []string{"1", "2", "note", "4"} {
		if got := r.Header.FlagName(column); got != want {
			t.Errorf("column %d is %s, want %s", column, got, want)
		}
	}
}
