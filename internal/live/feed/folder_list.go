package feed

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// fileID is a hash of a file's path within the folder, its size and its time of modification.
type fileID uint64

const fileIDSize = 8

// file is one version of a file.
type file struct {
	id       fileID
	path     string
	size     int64
	modified time.Time
}

func (f file) unchanged() bool {
	info, err := os.Stat(f.path)
	return err == nil && info.Size() == f.size && info.ModTime().Equal(f.modified)
}

// temporaryEndings are those that programs give a file until it is whole.
var temporaryEndings = []string{".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download", ".swp", ".lock", "~"}

// ignored reports whether a name is that of a hidden, temporary or system file.
func ignored(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") || name == "thumbs.db" || name == "desktop.ini" || name == "lost+found" ||
		slices.ContainsFunc(temporaryEndings, func(ending string) bool { return strings.HasSuffix(name, ending) })
}

// listFiles returns the files in a folder and below it, by time of modification and then by path.
func listFiles(dir string) (files []file, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case name == ".":
			return err
		case ignored(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case ignored(entry.Name()) || errors.Is(err, fs.ErrNotExist):
			return nil
		case err != nil:
			return err
		}
		path := filepath.Join(dir, name)
		info, err := os.Stat(path) // this follows a link
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		if err == nil && info.Mode().IsRegular() {
			id := fnv.New64a()
			_, _ = fmt.Fprintf(id, "%s\x00%d\x00%d", name, info.Size(), info.ModTime().UnixNano())
			files = append(files, file{fileID(id.Sum64()), path, info.Size(), info.ModTime()})
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("listing %s: %w", dir, err)
	}
	slices.SortFunc(files, func(a, b file) int { return cmp.Or(a.modified.Compare(b.modified), strings.Compare(a.path, b.path)) })
	return files, nil
}
