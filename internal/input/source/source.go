// Package source finds the files behind the paths that a user gives, and gives
// their bytes or their text. It goes by content, never by a file's name.
package source

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
)

// headSize is how much of a file Head returns.
const headSize = 64 << 10

// File is one file, wherever it lies and however it is packed. It can be read
// any number of times.
type File struct {
	Name   string // for messages; a member of a zip is ARCHIVE/MEMBER
	Listed bool   // found in a folder or zip rather than named

	open     func() (io.ReadCloser, error)
	workbook *zip.Reader
	stored   *io.SectionReader // nil if the file is packed or generated
}

// Open returns the file's unpacked bytes. The errors of a File do not name it:
// the caller adds the name.
func (f File) Open() (io.ReadCloser, error) {
	if f.open == nil {
		return nil, errors.New("no file was given")
	}
	return f.open()
}

// Workbook returns the parts of an xlsx file, or nil for any other file.
func (f File) Workbook() *zip.Reader { return f.workbook }

// Head returns the first 64 KB of the decoded text, or of the bytes if they are not text.
func (f File) Head() (string, error) {
	var r io.ReadCloser
	r, err := f.Decode()
	if errors.Is(err, ErrBinary) {
		r, err = f.Open()
	}
	if err != nil {
		return "", err
	}
	defer r.Close()
	var head strings.Builder
	_, err = io.Copy(&head, io.LimitReader(r, headSize))
	return head.String(), err
}

// startsWith returns which of some signatures the file has, or "".
func (f File) startsWith(signatures ...string) (string, error) {
	r, err := f.Open()
	if err != nil {
		return "", err
	}
	defer r.Close()
	head, err := io.ReadAll(io.LimitReader(r, 4))
	for _, signature := range signatures {
		if bytes.HasPrefix(head, []byte(signature)) {
			return signature, err
		}
	}
	return "", err
}

type readCloser struct {
	io.Reader
	io.Closer
}
