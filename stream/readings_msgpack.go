package stream

import (
	"encoding/binary"
	"math"
	"strconv"
	"time"
)

func decodePackedReadings(msg []byte, begin measureReader) (int64, error) {
	s := scanner{msg: msg}
	var timeAt, readingsAt int
	var measuresAt []int
	for _, fields := s.next(); fields > 0 && s.err == nil; fields-- {
		switch key := s.key(1); {
		case string(key) == "time" && timeAt == 0:
			timeAt = s.at
			s.skip(1)
		case string(key) == "readings" && readingsAt == 0:
			readingsAt = s.at
			s.checkReadings()
		case string(key) == "time" || string(key) == "readings":
			s.stop(errTwice)
		case string(key) == "measures":
			measuresAt = append(measuresAt, s.at)
			s.skip(1)
		default:
			s.skip(1)
		}
	}
	switch err := s.end(); {
	case err != nil:
		return 0, err
	case timeAt == 0:
		return 0, errNoTime
	case readingsAt == 0 && measuresAt == nil:
		return 0, errNoReadings
	}
	s.at = timeAt
	ms, err := s.time()
	if err != nil {
		return 0, err
	}
	if readingsAt > 0 {
		s.at = readingsAt
		s.eachReading(begin(nil))
	}
	for _, at := range measuresAt {
		s.at = at
		kind, count := s.next()
		if kind != packedMap {
			s.at, count = at, 0
			s.eachReading(begin([]byte{}))
		}
		for range count {
			s.eachReading(begin(s.key(2)))
		}
	}
	return ms, nil
}

// key reads a key that lies within depth maps. One that is not text is empty.
func (s *scanner) key(depth int) []byte {
	kind, number := s.next()
	if kind == packedText {
		return s.behind(number)
	}
	s.skipEntries(kind, number, depth)
	return []byte{}
}

func (s *scanner) checkReadings() {
	kind, count := s.next()
	if kind != packedMap {
		s.stop(errReadingsMap)
	}
	for ; count > 0 && s.err == nil; count-- {
		start := s.at
		if kind, _ := s.next(); kind != packedText && kind != packedUint && kind != packedInt && s.err == nil {
			s.at = start
			s.fail("a segment id is neither text nor an integer")
		}
		if kind, number := s.next(); kind >= packedArray {
			s.skipEntries(kind, number, 2)
		}
	}
}

// eachReading walks a value whose structure has been checked.
func (s *scanner) eachReading(each func(id []byte, value float64)) {
	kind, count := s.next()
	if kind != packedMap {
		s.skipEntries(kind, count, 2)
		if kind != packedNil {
			each(nil, math.NaN())
		}
		return
	}
	var digits []byte
	for range count {
		var id []byte
		switch kind, number := s.next(); kind {
		case packedText:
			id = s.behind(number)
		case packedUint, packedInt:
			digits = appendInteger(digits[:0], kind, number)
			id = digits
		default:
			s.skipEntries(kind, number, 2)
		}
		kind, number := s.next()
		if kind >= packedArray {
			s.skipEntries(kind, number, 2)
		}
		if kind != packedNil {
			each(id, packedNumber(kind, number))
		}
	}
}

func appendInteger(b []byte, kind packedKind, number uint64) []byte {
	if kind == packedInt {
		return strconv.AppendInt(b, int64(number), 10)
	}
	return strconv.AppendUint(b, number, 10)
}

func (s *scanner) time() (int64, error) {
	switch kind, number := s.next(); kind {
	case packedText:
		return millisOfText(s.behind(number))
	case packedUint, packedInt, packedFloat64:
		return millisOfNumber(packedNumber(kind, number))
	case packedFloat32:
		return 0, errCoarseTime
	case packedExt:
		return millisOfTimestamp(s.behind(number + 1))
	default:
		return 0, errTimeType
	}
}

// millisOfTimestamp reads an extension's type and data as one of the three
// forms of a MessagePack timestamp.
func millisOfTimestamp(ext []byte) (int64, error) {
	const timestampType = 0xff
	var seconds, nanos uint64
	switch data := ext[1:]; len(data) {
	case 4:
		seconds = uint64(binary.BigEndian.Uint32(data))
	case 8:
		both := binary.BigEndian.Uint64(data)
		seconds, nanos = both&(1<<34-1), both>>34
	case 12:
		seconds, nanos = binary.BigEndian.Uint64(data[4:]), uint64(binary.BigEndian.Uint32(data))
	default:
		return 0, errTimeType
	}
	if ext[0] != timestampType || nanos >= 1e9 {
		return 0, errTimeType
	}
	return millis(time.Unix(int64(seconds), int64(nanos)))
}
