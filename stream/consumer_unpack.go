package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/segmentio/kafka-go/compress"
)

var errTooLarge = fmt.Errorf("it unpacks to more than %d MiB; send smaller batches", maxDecodeSize>>20)

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderMaxMemory(maxDecodeSize))
})

// unpack undoes the compression of a batch's records, up to maxDecodeSize.
func unpack(codec int16, packed []byte) ([]byte, error) {
	switch c := compress.Compression(codec); c {
	case compress.None:
		return packed, nil
	case compress.Snappy:
		return unpackSnappy(packed)
	case compress.Zstd:
		d, err := zstdDecoder()
		if err != nil {
			return nil, err
		}
		records, err := d.DecodeAll(packed, nil)
		if errors.Is(err, zstd.ErrDecoderSizeExceeded) {
			err = errTooLarge
		}
		return records, err
	case compress.Gzip, compress.Lz4:
		r := c.Codec().NewReader(bytes.NewReader(packed))
		defer func() { _ = r.Close() }()
		records, err := io.ReadAll(io.LimitReader(r, maxDecodeSize+1))
		if len(records) > maxDecodeSize {
			err = errTooLarge
		}
		return records, err
	default:
		return nil, fmt.Errorf("its compression, number %d, is unknown", codec)
	}
}

// unpackSnappy takes one bare block, or the framing of Java's clients: a header,
// and then blocks that each follow their length.
func unpackSnappy(packed []byte) (records []byte, err error) {
	const magic, headerSize = "\x82SNAPPY\x00", 16
	if len(packed) < headerSize || !bytes.HasPrefix(packed, []byte(magic)) {
		return appendSnappy(nil, packed)
	}
	for rest := packed[headerSize:]; len(rest) > 0 && err == nil; {
		if len(rest) < 4 || int64(binary.BigEndian.Uint32(rest)) > int64(len(rest)-4) {
			return nil, snappy.ErrCorrupt
		}
		end := 4 + binary.BigEndian.Uint32(rest)
		records, err = appendSnappy(records, rest[4:end])
		rest = rest[end:]
	}
	return records, err
}

func appendSnappy(records, block []byte) ([]byte, error) {
	if n, err := snappy.DecodedLen(block); err == nil && n > maxDecodeSize-len(records) {
		return nil, errTooLarge
	}
	plain, err := snappy.Decode(nil, block)
	return append(records, plain...), err
}
