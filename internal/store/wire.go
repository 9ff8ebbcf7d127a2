package store

import (
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/tailback/tailback/internal/wire"
)

var errMalformed = fmt.Errorf("%w: the record is malformed", ErrDamaged)

// Records have checksums, so the Zstandard frames within them need none.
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

func appendField(b, field []byte) []byte {
	return append(binary.AppendUvarint(b, uint64(len(field))), field...)
}

// minPacked is the least size of a field that is worth compressing. Trying shorter ones too
// made six weeks of a small city 0.4% smaller, for a third more time in storing them.
const minPacked = 128

// appendPacked compresses a field, unless it is short or that would make it no smaller.
func appendPacked(b, field []byte) []byte {
	if len(field) >= minPacked {
		if frame := compressor().EncodeAll(field, nil); len(frame) < len(field) {
			return appendField(append(b, 1), frame)
		}
	}
	return appendField(append(b, 0), field)
}

// decoder reads the fields of a record. Those that are byte slices may share
// memory with the record.
type decoder struct{ wire.Reader }

func newDecoder(value []byte) *decoder { return &decoder{*wire.NewReader(value)} }

// finish returns an error if a read has failed or bytes are left over.
func (d *decoder) finish() error {
	if d.Close() != nil {
		return errMalformed
	}
	return nil
}

// field reads what appendField wrote.
func (d *decoder) field() []byte { return d.Take(d.Uint()) }

// packed reads what appendPacked wrote.
func (d *decoder) packed() []byte {
	compressed, field := d.Uint(), d.field()
	if !d.Require(compressed <= 1) || compressed == 0 {
		return field
	}
	field, err := decompressor().DecodeAll(field, nil)
	if !d.Require(err == nil) {
		return nil
	}
	return field
}
