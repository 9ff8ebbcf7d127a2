// Package tempfiles writes the input files of tests.
package tempfiles

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Folder writes files, given as names and contents in turn, and returns their folder.
func Folder(t testing.TB, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
