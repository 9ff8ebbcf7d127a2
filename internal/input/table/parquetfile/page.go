package parquetfile

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/format"
)

// runSlack is how many more values than its page a run may have: writers pad the last one.
const runSlack = 1 << 16

// page is what the header of any kind of page says.
type page struct {
	values      int64
	encoding    format.Encoding
	packed      bool
	levelBytes  int64 // before the packed part, in version 2
	packsLevels bool  // they are within the packed part, in version 1
	levelWidth  uint64
}

func describePage(h *format.PageHeader) page {
	switch h.Type {
	case format.DataPage:
		v1 := h.DataPageHeader.V
		return page{values: int64(v1.NumValues), encoding: v1.Encoding, packed: true, packsLevels: true}
	case format.DataPageV2:
		v2 := h.DataPageHeaderV2.V
		return page{
			values: int64(v2.NumValues), encoding: v2.Encoding, packed: v2.IsCompressed.V || !v2.IsCompressed.Valid,
			levelBytes: int64(v2.DefinitionLevelsByteLength) + int64(v2.RepetitionLevelsByteLength),
		}
	default:
		return page{values: int64(h.DictionaryPageHeader.V.NumValues), packed: true}
	}
}

// check refuses encodings that would give more values than the page states: a few bytes can
// stand for two thousand million. It returns the bytes that values take over from those before.
func (p page) check(levels, data []byte) (repeated int64, err error) {
	s, limit := &skimmer{rest: data}, uint64(p.values)+runSlack
	if p.packsLevels && p.levelWidth > 0 {
		levels = s.prefixed()
	}
	sound := runsFit(levels, p.levelWidth, limit)
	switch p.encoding {
	case format.RLEDictionary, format.PlainDictionary: //nolint:staticcheck // older writers use it
		sound = sound && (len(s.rest) == 0 || runsFit(s.rest[1:], uint64(s.rest[0]), limit))
	case format.RLE:
		sound = sound && (len(s.rest) == 0 || runsFit(s.prefixed(), 1, limit))
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		s.deltas(limit)
	case format.DeltaByteArray:
		encoded := s.deltas(limit)
		s.deltas(limit)
		if !s.failed {
			prefixes, _ := new(delta.BinaryPackedEncoding).DecodeInt32(nil, encoded) // reading the page reports a failure
			for _, length := range prefixes {
				repeated += int64(max(length, 0))
			}
		}
	}
	if !sound || s.failed {
		return 0, errDamaged
	}
	return repeated, nil
}

// prefixed takes bytes that follow their length.
func (s *skimmer) prefixed() []byte {
	if length := s.take(4); length != nil {
		return s.take(uint64(binary.LittleEndian.Uint32(length)))
	}
	return nil
}

// runsFit reports whether runs of numbers with so many bits have at most limit of them in all.
func runsFit(runs []byte, bits, limit uint64) bool {
	for s := (&skimmer{rest: runs}); len(s.rest) > 0; {
		head := s.number()
		count, size := min(head>>1, limit+1), (bits+7)/8
		if head&1 == 1 { // groups of eight
			count, size = 8*count, count*bits
		} else if count == 0 {
			return len(s.rest) <= int(size) // no writer has an empty run before the end
		}
		if count > limit {
			return false
		}
		limit -= count
		s.take(size)
	}
	return true
}

// deltas takes numbers in the delta encoding, of which there may be limit.
func (s *skimmer) deltas(limit uint64) []byte {
	start := s.rest
	if len(start) == 0 {
		return nil
	}
	perBlock, parts, total := s.number(), s.number(), s.number()
	s.number() // the first
	if total > limit || parts == 0 || perBlock < parts || perBlock > runSlack {
		s.fail()
	}
	for done := uint64(1); done < total && !s.failed; {
		s.number() // the least difference
		for _, bits := range s.take(parts) {
			if done < total {
				s.take(min(perBlock/parts*uint64(bits)/8, uint64(len(s.rest))))
				done += perBlock / parts
			}
		}
	}
	return start[:len(start)-len(s.rest)]
}
