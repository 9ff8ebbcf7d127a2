package source

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
)

const (
	// A file may unpack to maxUnpackRatio times its size, or to minUnpackLimit
	// if that is more. Real logs shrink about tenfold, so these generous limits
	// stop only files that are built to exhaust memory or disk.
	maxUnpackRatio = 200
	minUnpackLimit = 512 << 20
	maxLayers      = 4

	gzipSignature     = "\x1f\x8b"
	zipSignature      = "PK\x03\x04"
	emptyZipSignature = "PK\x05\x06"
)

var errTooLarge = fmt.Errorf("it unpacks to more than %d MB and %d times its size; if it is sound, unpack it first",
	minUnpackLimit>>20, maxUnpackRatio)

// packing describes the layers of gzip and zip around a file.
type packing struct {
	layers  int
	allowed int64 // bytes that it may unpack to
}

// add adds a file, or what is packed in it. If the file's bytes can be read at any
// offset, stored gives them; otherwise it is nil.
func (s *Set) add(f File, stored *io.SectionReader, p packing) error {
	signature, err := f.startsWith(gzipSignature, zipSignature, emptyZipSignature)
	p.layers++
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", f.Name, err)
	case signature == "":
		f.stored = stored
		s.Files = append(s.Files, f)
		return nil
	case p.layers > maxLayers:
		return fmt.Errorf("%s: it is packed more than %d layers deep; unpack it first", f.Name, maxLayers)
	case signature == gzipSignature:
		f = gunzipped(f, p.allowed)
		if stored != nil && declaredSize(stored) > p.allowed {
			// The file is either too large or cut short, in which case its last bytes
			// are not a size. Unpacking it tells which, far sooner than parsing it would.
			if err := f.drain(); err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
		}
		return s.add(f, nil, p)
	}
	archive, err := s.openZip(f, stored)
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	return s.addZip(f, archive, p)
}

// declaredSize returns the size that ends a gzip file.
func declaredSize(stored *io.SectionReader) int64 {
	var size [4]byte
	_, _ = stored.ReadAt(size[:], stored.Size()-int64(len(size))) // a failure shows on unpacking
	return int64(binary.LittleEndian.Uint32(size[:]))
}

func (f File) drain() error {
	_, err := f.copyTo(io.Discard)
	return err
}

func gunzipped(packed File, allowed int64) File {
	f := packed
	f.open = func() (io.ReadCloser, error) {
		r, err := packed.Open()
		if err != nil {
			return nil, err
		}
		z, err := gzip.NewReader(bufio.NewReaderSize(r, headSize))
		if err != nil {
			return nil, errors.Join(describeUnpackError(err), r.Close())
		}
		return readCloser{&unpacker{z, allowed}, r}, nil
	}
	return f
}

func (s *Set) openZip(f File, stored *io.SectionReader) (*zip.Reader, error) {
	if stored == nil {
		r, err := f.Open()
		if err != nil {
			return nil, err
		}
		defer r.Close()
		if stored, err = s.copyStream(r); err != nil {
			return nil, err
		}
	}
	archive, err := zip.NewReader(stored, stored.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under a member's name
		return nil, fmt.Errorf("the zip or workbook is damaged or cut short: %w", err)
	}
	return archive, nil
}

func (s *Set) addZip(f File, archive *zip.Reader, p packing) error {
	// Package zip fails if a member unpacks to more than the size that it declares.
	left := uint64(p.allowed)
	for _, m := range archive.File {
		if m.UncompressedSize64 > left {
			return fmt.Errorf("%s: %w", f.Name, errTooLarge)
		}
		left -= m.UncompressedSize64
	}
	members := slices.Clone(archive.File)
	has := func(name string) bool {
		return slices.ContainsFunc(members, func(m *zip.File) bool { return m.Name == name })
	}
	switch {
	case has("xl/workbook.xml"):
		f.workbook = archive
		fallthrough
	case has("[Content_Types].xml"), has("mimetype") && has("content.xml"): // one document, not a folder
		s.Files = append(s.Files, f)
		return nil
	}
	slices.SortStableFunc(members, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	total := float64(uint64(p.allowed) - left)
	for _, m := range members {
		name := strings.ReplaceAll(m.Name, `\`, "/")
		if strings.HasSuffix(name, "/") || slices.ContainsFunc(strings.Split(name, "/"), hidden) {
			continue
		}
		share := packing{p.layers, int64(float64(p.allowed) * float64(m.UncompressedSize64) / max(total, 1))}
		if err := s.add(File{Name: f.Name + "/" + name, Listed: true, open: opener(m)}, nil, share); err != nil {
			return err
		}
	}
	return nil
}

func opener(m *zip.File) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) {
		const encrypted = 1
		if m.Flags&encrypted != 0 {
			return nil, errors.New("it has a password; unpack it first")
		}
		r, err := m.Open()
		if err != nil {
			return nil, fmt.Errorf("%w; unpack it first", err)
		}
		return readCloser{&unpacker{r, int64(m.UncompressedSize64)}, r}, nil
	}
}

// unpacker bounds what a decompressor yields, and rewords its errors.
type unpacker struct {
	from io.Reader
	left int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.from.Read(p)
	u.left -= int64(n)
	if u.left < 0 {
		return 0, errTooLarge
	}
	return n, describeUnpackError(err)
}

func describeUnpackError(err error) error {
	switch {
	case err == nil, errors.Is(err, io.EOF), errors.Is(err, errTooLarge):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the compressed file is cut short")
	default:
		return fmt.Errorf("the compressed file is damaged: %w", err)
	}
}
