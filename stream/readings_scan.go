package stream

import (
	"encoding/binary"
	"fmt"
	"math"
)

// packedKind is a type of MessagePack value.
type packedKind uint8

const (
	packedInvalid packedKind = iota
	packedNil
	packedBool
	packedUint
	packedInt
	packedFloat32
	packedFloat64
	packedText // str or bin
	packedExt
	packedArray
	packedMap
)

// packedCode is what the first byte of a value says. Every value has a number:
// its length, its count of entries, or the bits of the value itself.
type packedCode struct {
	kind   packedKind
	width  uint8 // bytes that follow and hold the number
	number int8  // the number, if width is 0
}

var packedCodes = func() (codes [256]packedCode) {
	inline := func(first, count int, kind packedKind, from int) {
		for i := range count {
			codes[first+i] = packedCode{kind: kind, number: int8(from + i)}
		}
	}
	sized := func(first int, kind packedKind, widths ...uint8) {
		for i, width := range widths {
			codes[first+i] = packedCode{kind: kind, width: width}
		}
	}
	inline(0x00, 128, packedUint, 0)
	inline(0x80, 16, packedMap, 0)
	inline(0x90, 16, packedArray, 0)
	inline(0xa0, 32, packedText, 0)
	inline(0xc0, 1, packedNil, 0)
	inline(0xc2, 2, packedBool, 0)
	sized(0xc4, packedText, 1, 2, 4)
	sized(0xc7, packedExt, 1, 2, 4)
	sized(0xca, packedFloat32, 4)
	sized(0xcb, packedFloat64, 8)
	sized(0xcc, packedUint, 1, 2, 4, 8)
	sized(0xd0, packedInt, 1, 2, 4, 8)
	for i := range 5 {
		inline(0xd4+i, 1, packedExt, 1<<i)
	}
	sized(0xd9, packedText, 1, 2, 4)
	sized(0xdc, packedArray, 2, 4)
	sized(0xde, packedMap, 2, 4)
	inline(0xe0, 32, packedInt, -32)
	return codes
}()

// scanner walks MessagePack in place. The msgpack library's decoder copies every
// string and trusts every length, so it sees only what a scanner has passed.
//
// After a fault, err is set and every further value is packedInvalid.
type scanner struct {
	msg []byte
	at  int
	err error
}

// next steps over one value, or only the head of a map or array, and returns
// its number. Text then lies in s.behind(number), and an extension's type and
// data in s.behind(number+1).
func (s *scanner) next() (kind packedKind, number uint64) {
	rest := s.msg[s.at:]
	if len(rest) == 0 {
		return s.fail("the message ends early")
	}
	code := packedCodes[rest[0]]
	size := 1 + uint64(code.width)
	if size > uint64(len(rest)) {
		return s.fail("the message ends early")
	}
	switch code.width {
	case 0:
		number = uint64(code.number)
	case 1:
		number = uint64(rest[1])
	case 2:
		number = uint64(binary.BigEndian.Uint16(rest[1:]))
	case 4:
		number = uint64(binary.BigEndian.Uint32(rest[1:]))
	default:
		number = binary.BigEndian.Uint64(rest[1:])
	}
	switch code.kind {
	case packedInvalid:
		return s.fail("no value starts with 0xc1")
	case packedText:
		size += number
	case packedExt:
		size += number + 1
	case packedInt:
		unused := (64 - 8*code.width) % 64
		number = uint64(int64(number<<unused) >> unused)
	default:
	}
	if size > uint64(len(rest)) {
		return s.fail("a value is longer than the message")
	}
	s.at += int(size)
	return code.kind, number
}

func (s *scanner) behind(n uint64) []byte { return s.msg[s.at-int(n) : s.at : s.at] }

// skipEntries steps over what lies in the map or array whose head next has just
// returned, itself within depth others. It does nothing for any other kind.
func (s *scanner) skipEntries(kind packedKind, count uint64, depth int) {
	if kind < packedArray {
		return
	}
	if depth >= maxDepth {
		s.stop(errTooDeep)
	}
	if kind == packedMap {
		count *= 2
	}
	for ; count > 0 && s.err == nil; count-- {
		s.skip(depth + 1)
	}
}

// skip steps over a whole value that lies within depth maps and arrays.
func (s *scanner) skip(depth int) {
	kind, number := s.next()
	s.skipEntries(kind, number, depth)
}

// end returns the first fault, counting bytes that are left over as one.
func (s *scanner) end() error {
	if s.at < len(s.msg) {
		s.fail("more bytes follow the message")
	}
	return s.err
}

func (s *scanner) fail(why string) (packedKind, uint64) {
	s.stop(fmt.Errorf("bad MessagePack at byte %d: %s", s.at, why))
	return packedInvalid, 0
}

func (s *scanner) stop(err error) {
	if s.err == nil {
		s.err, s.at = err, len(s.msg)
	}
}

// packedNumber returns NaN for a value of any other kind.
func packedNumber(kind packedKind, number uint64) float64 {
	switch kind {
	case packedFloat64:
		return math.Float64frombits(number)
	case packedFloat32:
		return float64(math.Float32frombits(uint32(number)))
	case packedUint:
		return float64(number)
	case packedInt:
		return float64(int64(number))
	default:
		return math.NaN()
	}
}
