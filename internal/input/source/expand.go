package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// maxInMemory bounds a stream that One copies. It has no Close that
// could remove a temporary file, so its copies stay in memory.
const maxInMemory = 512 << 20

// Set is the files behind some paths. Close it when done.
type Set struct {
	Files []File

	inMemory bool // copies are not written to disk
	copies   []*os.File
}

// Expand lists the files behind paths, each a file, a folder, a zip or "-" for
// stdin. Folders and zips are listed in order of name, without hidden files.
func Expand(paths []string, stdin io.Reader) (*Set, error) {
	s := &Set{}
	for i, path := range paths {
		var err error
		switch before := len(s.Files); {
		case path != "-":
			err = s.addPath(path, false, nil)
			if err == nil && len(s.Files) == before {
				err = fmt.Errorf("%s has no files in it", path)
			}
		case stdin == nil || slices.Contains(paths[:i], "-"):
			err = errors.New("standard input can be read only once, and only as a log")
		default:
			err = s.addStream(File{Name: "standard input"}, stdin)
		}
		if err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// One returns the file at path, which may be gzipped or alone in a zip.
func One(path string) (File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return File{}, fmt.Errorf("%s is a folder, not a file", path)
	}
	s := &Set{inMemory: true}
	if err := s.addPath(path, false, nil); err != nil {
		return File{}, err
	}
	if len(s.Files) != 1 {
		return File{}, fmt.Errorf("%s: the zip holds %d files; unpack it and name one", path, len(s.Files))
	}
	s.Files[0].Listed = false
	return s.Files[0], nil
}

// Close removes the temporary copies. The files cannot be read afterwards.
func (s *Set) Close() {
	for _, f := range s.copies {
		_, _ = f.Close(), os.Remove(f.Name()) // on most systems it is already removed
	}
	s.copies = nil
}

// addPath adds the file or folder at path. Parents are the folders above it that are
// being listed.
func (s *Set) addPath(path string, listed bool, parents []fs.FileInfo) error {
	info, err := os.Stat(path)
	if failed := (*fs.PathError)(nil); errors.As(err, &failed) {
		return &fs.PathError{Op: "open", Path: path, Err: failed.Err}
	}
	switch f := (File{Name: path, Listed: listed}); {
	case info.IsDir():
		return s.addFolder(path, info, parents)
	case info.Mode().IsRegular():
		return s.addStored(f, io.NewSectionReader(onDisk(path), 0, info.Size()))
	case listed:
		return nil // a pipe or device in a folder is no log, and may never end
	default:
		pipe, err := os.Open(path)
		if err != nil {
			return err
		}
		defer pipe.Close()
		return s.addStream(f, pipe)
	}
}

func (s *Set) addFolder(path string, info fs.FileInfo, parents []fs.FileInfo) error {
	if slices.ContainsFunc(parents, func(p fs.FileInfo) bool { return os.SameFile(p, info) }) {
		return nil // a link back to a folder that is being listed
	}
	entries, err := os.ReadDir(path)
	for i := 0; i < len(entries) && err == nil; i++ {
		if name := entries[i].Name(); !hidden(name) {
			err = s.addPath(filepath.Join(path, name), true, append(parents, info))
		}
	}
	return err
}

// hidden reports whether a name is that of a hidden file, or of one that an operating
// system or an open spreadsheet creates for itself.
func hidden(name string) bool {
	return strings.HasPrefix(name, ".") && name != "." && name != ".." || strings.HasPrefix(name, "~$") ||
		slices.Contains([]string{"__macosx", "thumbs.db", "desktop.ini"}, strings.ToLower(name))
}

func (s *Set) addStream(f File, r io.Reader) error {
	stored, err := s.copyStream(r)
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	return s.addStored(f, stored)
}

func (s *Set) addStored(f File, stored *io.SectionReader) error {
	f.open = func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(stored, 0, stored.Size())), nil }
	return s.add(f, stored, packing{allowed: max(minUnpackLimit, maxUnpackRatio*stored.Size())})
}

// copyStream copies a stream to where it can be read again.
func (s *Set) copyStream(r io.Reader) (*io.SectionReader, error) {
	if s.inMemory {
		held, err := io.ReadAll(io.LimitReader(r, maxInMemory+1))
		if len(held) > maxInMemory {
			err = fmt.Errorf("it is larger than %d MB; save it as a plain file first", maxInMemory>>20)
		}
		return io.NewSectionReader(bytes.NewReader(held), 0, int64(len(held))), err
	}
	f, err := os.CreateTemp("", "tailback-input-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(f.Name()) // where the system allows it, not even a kill leaves the copy behind
	s.copies = append(s.copies, f)
	size, err := io.Copy(f, r)
	return io.NewSectionReader(f, 0, size), err
}

// onDisk reads a file without holding it open, so that a Set may have more
// files than a process has descriptors.
type onDisk string

func (path onDisk) ReadAt(p []byte, offset int64) (int, error) {
	f, err := os.Open(string(path))
	if err != nil {
		return 0, err
	}
	defer f.Close()
	return f.ReadAt(p, offset)
}
