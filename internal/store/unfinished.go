package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// UnfinishedDir returns the folder in which a history for dir is built over several
// commits. While it exists and dir has no history, none can be opened or started there.
func UnfinishedDir(dir string) string { return filepath.Join(dir, "unfinished") }

// ErrUnfinished is wrapped by the error for a folder whose history is still being built.
var ErrUnfinished = errors.New("unfinished")

// Exists reports whether dir has a history, sound or not.
func Exists(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, fileName))
	return err == nil
}

// Finish moves the closed history in UnfinishedDir(dir) to dir. It fails with
// fs.ErrExist if dir has one.
func Finish(dir string) error {
	if err := nameDraft(filepath.Join(UnfinishedDir(dir), fileName), dir); err != nil {
		return err
	}
	return RemoveUnfinished(dir)
}

// RemoveUnfinished removes UnfinishedDir(dir), if it exists, and the history in it.
func RemoveUnfinished(dir string) error {
	removeDrafts(UnfinishedDir(dir))
	for _, path := range []string{filepath.Join(UnfinishedDir(dir), fileName), UnfinishedDir(dir)} {
		if err := os.Remove(path); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	return nil
}

// advise adds what the user can do to the error of opening the history in dir.
func advise(dir string, err error) error {
	switch {
	case errors.Is(err, ErrNoHistory) && Exists(UnfinishedDir(dir)):
		return fmt.Errorf("the history in %s is %w; to finish it, run again the tailback rebuild or backup --salvage that began it", dir, ErrUnfinished)
	case IsDamage(err) && !strings.Contains(err.Error(), "--salvage"):
		return fmt.Errorf("%w; tailback backup --salvage --data %s NEW saves what can be read", err, dir)
	}
	return err
}
