package store

import (
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/klauspost/compress/zstd"
)

var errMalformed = fmt.Errorf("%w: the record is malformed", ErrDamaged)

// Records have checksums, so frames need none.
var (
	compressor = sync.OnceValue(func() *zstd.Encoder {
		return must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithAllLitEntropyCompression(true), zstd.WithEncoderCRC(false), zstd.WithWindowSize(1<<20)))
	})
	decompressor = sync.OnceValue(func() *zstd.Decoder {
		return must(zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderMaxMemory(2<<30)))
	})
)

func must[T any](value T, err error) T {
	if err != nil {
		panic("store: " + err.Error())
	}
	return value
}

func appendBytes(b, field []byte) []byte {
	return append(binary.AppendUvarint(b, uint64(len(field))), field...)
}

// appendPacked compresses a field, unless that would make it no smaller.
func appendPacked(b, field []byte) []byte {
	if frame := compressor().EncodeAll(field, nil); len(frame) < len(field) {
		return appendBytes(append(b, 1), frame)
	}
	return appendBytes(append(b, 0), field)
}

// decoder takes fields from the front of a value. After a failure it returns
// empty fields, so callers check once, with finish.
type decoder struct {
	rest   []byte
	failed bool
}

// require fails the decoder unless ok, and reports whether all is still well.
func (d *decoder) require(ok bool) bool {
	if !ok {
		d.rest, d.failed = nil, true
	}
	return !d.failed
}

func (d *decoder) finish() error {
	if !d.require(len(d.rest) == 0) {
		return errMalformed
	}
	return nil
}

func (d *decoder) number() uint64 {
	x, n := binary.Uvarint(d.rest)
	if !d.require(n > 0) {
		return 0
	}
	d.rest = d.rest[n:]
	return x
}

// take, bytes and packed may share memory with the value.
func (d *decoder) take(n uint64) []byte {
	if !d.require(n <= uint64(len(d.rest))) {
		return nil
	}
	field := d.rest[:n]
	d.rest = d.rest[n:]
	return field
}

func (d *decoder) bytes() []byte { return d.take(d.number()) }

func (d *decoder) packed() []byte {
	compressed, field := d.number(), d.bytes()
	if !d.require(compressed <= 1) || compressed == 0 {
		return field
	}
	field, err := decompressor().DecodeAll(field, nil)
	if !d.require(err == nil) {
		return nil
	}
	return field
}
