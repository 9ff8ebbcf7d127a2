package osm

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
)

// The format's own limits.
const (
	maxHeader = 64 << 10
	maxBlob   = 32 << 20
)

// IsPBF reports whether a file that starts with head is in the binary format.
func IsPBF(head string) bool {
	return strings.HasPrefix(head, "\x00\x00") && strings.Contains(head[:min(len(head), 64)], "\x09OSMHeader")
}

// scanPBF is written here because paulmach/osm's scanner links a C library
// wherever cgo is on, and panics in its own goroutines on a damaged file.
func scanPBF(f source.File, v visitor) error {
	r, err := f.Open()
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	defer r.Close()
	var packed, unpacked bytes.Buffer
	for n := 1; ; n++ {
		var size uint32
		err = binary.Read(r, binary.BigEndian, &size)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = scanBlob(r, uint64(size), &packed, &unpacked, v)
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errors.New("the file is cut short")
		}
		if err != nil {
			return fmt.Errorf("%s: block %d: %w", f.Name, n, err)
		}
	}
}

func scanBlob(r io.Reader, size uint64, packed, unpacked *bytes.Buffer, v visitor) error {
	var w protoReader
	next := func(size, limit uint64) ([]byte, error) {
		if size > limit || w.err != nil {
			return nil, errDamaged
		}
		packed.Reset()
		_, err := io.CopyN(packed, r, int64(size))
		return packed.Bytes(), err
	}
	header, err := next(size, maxHeader)
	if err != nil {
		return err
	}
	kind := string(w.field(header, 1).bytes)
	blob, err := next(w.field(header, 3).value, maxBlob)
	if err != nil {
		return err
	}
	data := w.field(blob, 1).bytes
	if zipped := w.field(blob, 3).bytes; zipped != nil {
		if data, err = inflate(zipped, unpacked); err != nil {
			return err
		}
	} else if data == nil && w.err == nil {
		return errors.New("it is compressed with something other than zlib; rewrite the file with osmium cat")
	}
	switch kind {
	case "OSMHeader":
		for f := range w.fields(data) {
			if feature := string(f.bytes); f.number == 4 && feature != "OsmSchema-V0.6" && feature != "DenseNodes" {
				return fmt.Errorf("the file needs the feature %.60q; give a plain extract of the present map", feature)
			}
		}
	case "OSMData":
		scanBlock(&w, data, v)
	default:
		return errDamaged
	}
	return w.err
}

func inflate(zipped []byte, to *bytes.Buffer) ([]byte, error) {
	to.Reset()
	z, err := zlib.NewReader(bytes.NewReader(zipped))
	if err == nil {
		_, err = to.ReadFrom(io.LimitReader(z, maxBlob+1))
	}
	if err != nil || to.Len() > maxBlob {
		return nil, errDamaged
	}
	return to.Bytes(), nil
}
