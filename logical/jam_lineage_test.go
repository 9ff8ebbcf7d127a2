package logical

import (
	"slices"
	"testing"
)

func TestRelativesKeepTheFirstAndTheLatest(t *testing.T) {
	var endless Jam
	for id := JamID(1); id <= 1000; id++ {
		shared := endless.Children
		before := slices.Clone(shared)
		link(&endless, &Jam{ID: id})
		link(&Jam{ID: id}, &endless)
		if !slices.Equal(shared, before) {
			t.Fatalf("child %d changed an earlier tick's list", id)
		}
	}
	want := []JamID{1}
	for id := JamID(746); id <= 1000; id++ {
		want = append(want, id)
	}
	if !slices.Equal(endless.Children, want) || !slices.Equal(endless.Parents, want) {
		t.Errorf("children %v and parents %v, want %v", endless.Children, endless.Parents, want)
	}
}
