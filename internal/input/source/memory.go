package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// ErrOverLimit is wrapped by the error for data that is larger than its caller allows.
var ErrOverLimit = errors.New("it is larger than the limit")

// FromBytes returns the files in data, which may be packed. They may unpack to limit
// bytes in all. It writes their unpacked bytes to content.
func FromBytes(name string, data []byte, limit int64, content io.Writer) ([]File, error) {
	s, stored := &Set{inMemory: true}, io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	f := File{Name: name, open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }}
	err := s.add(f, stored, packing{allowed: limit})
	left := limit
	for i := 0; i < len(s.Files) && err == nil; i++ {
		var n int64
		n, err = s.Files[i].copyTo(content)
		if err != nil {
			err = fmt.Errorf("%s: %w", s.Files[i].Name, err)
		}
		left -= n
	}
	switch {
	case left < 0 || errors.Is(err, errTooLarge):
		return nil, fmt.Errorf("%s: %w", name, ErrOverLimit)
	case err != nil:
		return nil, err
	}
	return s.Files, nil
}

func (f File) copyTo(w io.Writer) (int64, error) {
	r, err := f.Open()
	if err != nil {
		return 0, err
	}
	defer r.Close()
	return io.Copy(w, r)
}
