package parquetfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

const (
	// A page's header is under 100 bytes, unless it has long texts as its statistics.
	usualHeader, maxHeader = 1 << 10, 16 << 20
	// bytesPerValue is about what a decoded value takes beside its own bytes.
	bytesPerValue = 16
)

// checker unpacks each page within limits before the library does so without any.
type checker struct {
	stored   *io.SectionReader
	allowed  int64 // bytes that the rest of the file may unpack to
	inMemory int64 // what the chunks of this row group need at one time

	packed, unpacked []byte
	zstd             *zstd.Decoder
}

func (c *checker) spend(bytes int64) error {
	c.allowed -= bytes
	if c.allowed < 0 {
		return errTooLarge
	}
	return nil
}

// chunk checks the pages of one column in one row group.
func (c *checker) chunk(m *format.ColumnMetaData, of column) error {
	at := cmp.Or(m.DictionaryPageOffset, m.DataPageOffset)
	if at < 0 || m.TotalCompressedSize < 0 || m.TotalCompressedSize > c.stored.Size()-at {
		return errDamaged
	}
	var largest int64
	for end := at + m.TotalCompressedSize; at < end; {
		h, length, err := c.header(at, end)
		if err != nil {
			return err
		}
		at += length
		p := describePage(h)
		p.levelWidth = of.levelWidth
		need := int64(h.UncompressedPageSize) + int64(h.CompressedPageSize) + p.values*int64(bytesPerValue+of.fixedLength)
		if h.CompressedPageSize < 0 || h.UncompressedPageSize < 0 || p.values < 0 || int64(h.CompressedPageSize) > end-at {
			return errDamaged
		} else if c.inMemory+need > maxInMemory {
			return errLargePages
		} else if err := c.spend(need); err != nil {
			return err
		}
		repeated, err := c.page(at, h, p, m.Codec)
		if err != nil {
			return err
		} else if c.inMemory+need+repeated > maxInMemory {
			return errLargePages
		}
		if h.Type == format.DictionaryPage {
			c.inMemory += need
		} else {
			largest = max(largest, need+repeated)
		}
		at += int64(h.CompressedPageSize)
	}
	c.inMemory += largest
	return nil
}

func (c *checker) read(at, length int64) ([]byte, error) {
	c.packed = slices.Grow(c.packed[:0], int(length))[:length]
	if n, err := c.stored.ReadAt(c.packed, at); n < len(c.packed) {
		return nil, fmt.Errorf("%w: %s", errDamaged, err.Error())
	}
	return c.packed, nil
}

func (c *checker) header(at, end int64) (*format.PageHeader, int64, error) {
	for size := int64(usualHeader); ; size *= 4 {
		b, err := c.read(at, min(size, end-at))
		if err != nil {
			return nil, 0, err
		}
		var h format.PageHeader
		if length, err := decodeThrift(b, &h); err == nil || size >= min(maxHeader, end-at) {
			return &h, int64(length), err
		}
	}
}

// page returns the bytes that the page's values take over from the values before them.
func (c *checker) page(at int64, h *format.PageHeader, p page, codec format.CompressionCodec) (repeated int64, err error) {
	b, err := c.read(at, int64(h.CompressedPageSize))
	if err != nil {
		return 0, err
	} else if p.levelBytes < 0 || p.levelBytes > int64(min(h.CompressedPageSize, h.UncompressedPageSize)) {
		return 0, errDamaged
	}
	levels, data := b[:p.levelBytes], b[p.levelBytes:]
	if p.packed && codec != format.Uncompressed && len(data) > 0 {
		if data, err = c.unpack(codec, data, int(h.UncompressedPageSize)); err != nil {
			return 0, err
		}
	}
	return p.check(levels, data)
}

// unpack fails if packed holds more than size bytes.
func (c *checker) unpack(codec format.CompressionCodec, packed []byte, size int) (out []byte, err error) {
	c.unpacked = slices.Grow(c.unpacked[:0], size)
	out = c.unpacked[:size:size]
	n := size
	switch codec {
	case format.Snappy:
		if n, err = snappy.DecodedLen(packed); err == nil && n <= size {
			_, err = snappy.Decode(out, packed)
		}
	case format.Zstd:
		if c.zstd == nil {
			c.zstd, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)) // the options are valid
		}
		out, err = c.zstd.DecodeAll(packed, out[:0])
		n = len(out)
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(packed, out)
	case format.Gzip:
		var r io.Reader
		if r, err = gzip.NewReader(bytes.NewReader(packed)); err == nil {
			n, err = readAll(r, out)
		}
	case format.Brotli:
		n, err = readAll(brotli.NewReader(bytes.NewReader(packed)), out)
	default:
		return nil, fmt.Errorf("it is compressed with %v, which is not read; save it with Snappy or zstd", codec)
	}
	if err != nil || n > size {
		return nil, fmt.Errorf("%w: a page does not unpack to the size that it states", errDamaged)
	}
	return out[:n], nil
}

// readAll reads into out, and counts one byte more if there is more.
func readAll(r io.Reader, out []byte) (int, error) {
	n, err := io.ReadFull(r, out)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return n, nil
	} else if err != nil {
		return n, err
	}
	more, err := io.CopyN(io.Discard, r, 1)
	return n + int(more), ignoreEOF(err)
}
