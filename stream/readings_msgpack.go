package stream

import (
	"encoding/binary"
	"strconv"
	"time"
)

func decodePackedReadings(msg []byte, each func(id []byte, value float64)) (int64, error) {
	s := scanner{msg: msg}
	var timeAt, readingsAt int
	for _, fields := s.next(); fields > 0 && s.err == nil; fields-- {
		var key []byte
		if kind, number := s.next(); kind == packedText {
			key = s.behind(number)
		} else {
			s.skipEntries(kind, number, 1)
		}
		switch {
		case string(key) == "time" && timeAt == 0:
			timeAt = s.at
			s.skip(1)
		case string(key) == "readings" && readingsAt == 0:
			readingsAt = s.at
			s.checkReadings()
		case string(key) == "time" || string(key) == "readings":
			s.stop(errTwice)
		default:
			s.skip(1)
		}
	}
	switch err := s.end(); {
	case err != nil:
		return 0, err
	case timeAt == 0:
		return 0, errNoTime
	case readingsAt == 0:
		return 0, errNoReadings
	}
	s.at = timeAt
	ms, err := s.time()
	if err != nil {
		return 0, err
	}
	s.at = readingsAt
	s.eachReading(each)
	return ms, nil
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

// eachReading walks a map that checkReadings has passed.
func (s *scanner) eachReading(each func(id []byte, value float64)) {
	var digits []byte
	for _, count := s.next(); count > 0; count-- {
		var id []byte
		if kind, number := s.next(); kind == packedText {
			id = s.behind(number)
		} else {
			digits = appendInteger(digits[:0], kind, number)
			id = digits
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
