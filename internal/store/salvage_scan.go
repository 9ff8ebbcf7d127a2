package store

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"
)

// bucketElement is the flag of a leaf's element that holds a bucket.
const bucketElement = 0x01

// searchedBuckets are those that are searched for outside the tree. The others change with
// every commit, so a copy that the tree does not lead to is of an unknown time.
var searchedBuckets = slices.Concat([]string{ticksBucket, changesBucket, metaBucket, inputsBucket}, format2Lists)

// recordScan finds the records of a damaged file without bbolt. It follows the tree as far as
// that leads, and then looks for the rest on every page. A record's checksum covers its
// bucket and key, so it proves where the record belongs, but not that it is the latest copy.
type recordScan struct {
	file             io.ReaderAt
	length, pageSize uint64
	visited          map[uint64]bool // pages

	rootWhole bool            // the list of buckets could be read
	whole     map[string]bool // by each bucket in that list: none of its records is lost
	copies    map[place][]recordCopy
}

type place struct{ bucket, key string }

// recordCopy is where one content of a record lies.
type recordCopy struct {
	offset, size uint64 // of its value, without the checksum
	sum          uint32
	current      bool // the tree leads to it; it is then the only copy that is kept
}

func scanRecords(file *os.File) (*recordScan, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	s := &recordScan{
		file: file, length: uint64(info.Size()), pageSize: uint64(os.Getpagesize()),
		visited: map[uint64]bool{}, whole: map[string]bool{}, copies: map[place][]recordCopy{},
	}
	if header := s.newestHeader(); header != nil {
		s.rootWhole = s.followTree(native.Uint64(header[16:]), "")
	}
	for id := uint64(2); id*s.pageSize < s.length && !s.isWhole(); id++ {
		if page := s.page(id); page != nil && native.Uint16(page[8:]) == leafPage {
			s.searchLeaf(page, id*s.pageSize)
		}
	}
	return s, nil
}

func (s *recordScan) isWhole() bool {
	for _, whole := range s.whole {
		if !whole {
			return false
		}
	}
	return s.rootWhole
}

// read returns fewer bytes than asked for if the file ends, or the disk fails.
func (s *recordScan) read(offset, length uint64) []byte {
	b := make([]byte, min(length, s.length-min(offset, s.length)))
	n, _ := s.file.ReadAt(b, int64(offset))
	return b[:n]
}

// value returns a copy's value, and fails if the file no longer has it.
func (s *recordScan) value(at place, c recordCopy) ([]byte, error) {
	value := s.read(c.offset, c.size)
	if checksum(at.bucket, []byte(at.key), value) != c.sum {
		return nil, fmt.Errorf("%s record %s changed while it was read: %w", at.bucket, describeKey(at.bucket, []byte(at.key)), ErrChecksum)
	}
	return value, nil
}

// newestHeader returns the content of the later of the sound header pages, or nil, and
// takes the page size from it.
func (s *recordScan) newestHeader() (newest []byte) {
	for id := range uint64(2) {
		header := s.read(id*s.pageSize+pageHeader, metaSummed+8)
		if len(header) < metaSummed+8 || !headerIsSound(header) {
			continue
		}
		s.pageSize = uint64(native.Uint32(header[8:]))
		if newest == nil || native.Uint64(header[48:]) > native.Uint64(newest[48:]) {
			newest = header
		}
	}
	return newest
}

// page returns as much of a branch or leaf as the file has, or nil if there is none
// with this id or it was visited before.
func (s *recordScan) page(id uint64) []byte {
	if s.visited[id] || id > s.length/s.pageSize {
		return nil
	}
	s.visited[id] = true
	page := s.read(id*s.pageSize, s.pageSize)
	if len(page) < pageHeader || native.Uint64(page) != id || native.Uint16(page[8:]) != leafPage && native.Uint16(page[8:]) != branchPage {
		return nil
	}
	const longest = 1 << 31 // of a bbolt value; a damaged length must not take all memory
	if overflow := uint64(native.Uint32(page[12:])); overflow > 0 {
		page = s.read(id*s.pageSize, min((1+overflow)*s.pageSize, longest))
	}
	return page
}

// elementCount returns how many elements of a page can be read, and whether that is all.
func elementCount(page []byte) (count int, all bool) {
	if len(page) < pageHeader {
		return 0, false
	}
	count = int(native.Uint16(page[10:]))
	fitting := (len(page) - pageHeader) / elementSize
	return min(count, fitting), count <= fitting && countMatches(page)
}

// valueOffset returns how far into a leaf the value of an element starts.
func valueOffset(page []byte, i int) uint64 {
	at := pageHeader + i*elementSize
	return uint64(at) + uint64(native.Uint32(page[at+4:])) + uint64(native.Uint32(page[at+8:]))
}

// followTree notes the records from a page down, and reports whether it found them all.
// The tree of the bucket "" lists the others.
func (s *recordScan) followTree(id uint64, bucket string) bool {
	page := s.page(id)
	return page != nil && s.followPage(page, id*s.pageSize, bucket)
}

func (s *recordScan) followPage(page []byte, offset uint64, bucket string) bool {
	count, whole := elementCount(page)
	for i := range count {
		switch key, value := element(page, i); {
		case native.Uint16(page[8:]) == branchPage:
			whole = s.followTree(native.Uint64(value), bucket) && whole
		case bucket != "":
			whole = s.note(bucket, key, value, offset+valueOffset(page, i), true) && whole
		case len(key) == 0 || len(value) < bucketHeader:
			whole = false
		case native.Uint64(value) != 0:
			s.whole[string(key)] = s.followTree(native.Uint64(value), string(key))
		default:
			s.whole[string(key)] = s.followPage(value[bucketHeader:], offset+valueOffset(page, i)+bucketHeader, string(key))
		}
	}
	return whole
}

// searchLeaf notes a leaf's records of the buckets that the tree did not give whole.
func (s *recordScan) searchLeaf(page []byte, offset uint64) {
	count, _ := elementCount(page)
	for i := range count {
		key, value := element(page, i)
		at := offset + valueOffset(page, i)
		if native.Uint32(page[pageHeader+i*elementSize:]) == bucketElement && len(value) >= bucketHeader+pageHeader {
			if inline := value[bucketHeader:]; native.Uint16(inline[8:]) == leafPage {
				s.searchLeaf(inline, at+bucketHeader)
			}
			continue
		}
		for _, bucket := range searchedBuckets {
			if !s.whole[bucket] && s.note(bucket, key, value, at, false) {
				break
			}
		}
	}
}

// note keeps a record if its checksum says that it is of this bucket, and reports whether it does.
func (s *recordScan) note(bucket string, key, stored []byte, offset uint64, current bool) bool {
	size := len(stored) - crc32.Size
	if size < 0 || binary.BigEndian.Uint32(stored[size:]) != checksum(bucket, key, stored[:size]) {
		return false
	}
	at, found := place{bucket, string(key)}, recordCopy{offset, uint64(size), binary.BigEndian.Uint32(stored[size:]), current}
	if !slices.ContainsFunc(s.copies[at], func(c recordCopy) bool { return c.current || c.sum == found.sum }) {
		s.copies[at] = append(s.copies[at], found)
	}
	return true
}
