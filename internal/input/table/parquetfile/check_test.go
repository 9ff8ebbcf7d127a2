package parquetfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

func TestAPageMayNotUnpackToMoreThanItStates(t *testing.T) {
	const size = 10_000
	for _, codec := range []format.CompressionCodec{format.Snappy, format.Gzip, format.Zstd, format.Lz4Raw, format.Brotli} {
		packed, err := parquet.LookupCompressionCodec(codec).Encode(nil, make([]byte, size))
		if err != nil {
			t.Fatal(err)
		}
		var c checker
		if out, err := c.unpack(codec, packed, size); err != nil || len(out) != size {
			t.Errorf("%v: got %d bytes, %v", codec, len(out), err)
		}
		if _, err := c.unpack(codec, packed, size-1); !errors.Is(err, errDamaged) {
			t.Errorf("%v: got %v for a page that states too little", codec, err)
		}
	}
}

func TestAPageMayNotDecodeToMoreThanItStates(t *testing.T) {
	for count, sound := range map[uint64]bool{1: true, 1 << 30: false} {
		run := append(binary.AppendUvarint(nil, count<<1), 1)
		deltas := append(binary.AppendUvarint([]byte{0x80, 1, 4}, count), 0)
		for name, c := range map[string]struct {
			encoding     format.Encoding
			levels, data []byte
		}{
			"levels":  {format.Plain, run, nil},
			"indexes": {format.RLEDictionary, nil, append([]byte{1}, run...)},
			"deltas":  {format.DeltaBinaryPacked, nil, deltas},
		} {
			if _, err := (page{values: 1, encoding: c.encoding, levelWidth: 1}).check(c.levels, c.data); (err == nil) != sound {
				t.Errorf("%d %s: got %v", count, name, err)
			}
		}
	}
}

func TestTextsOfADictionaryCountEachTime(t *testing.T) {
	rows := make([]struct {
		Text string `parquet:",dict"`
	}, 100)
	for i := range rows {
		rows[i].Text = strings.Repeat("x", 1000)
	}
	var b bytes.Buffer
	if err := parquet.Write(&b, rows); err != nil {
		t.Fatal(err)
	}
	f, err := Open(io.NewSectionReader(bytes.NewReader(b.Bytes()), 0, int64(b.Len())))
	if err != nil {
		t.Fatal(err)
	}
	f.allowed = 50_000
	if err := f.Each(func([]string) error { return nil }); !errors.Is(err, errTooLarge) {
		t.Errorf("got %v", err)
	}
}
