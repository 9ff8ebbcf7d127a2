package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"os"
	"slices"
)

// bbolt trusts its pages: a wrong page number can send it round a loop, or have
// it write over live records. Its own check trusts them too, and in a goroutine
// whose faults cannot be caught. So they are checked here, by plain reads.
const (
	pageHeader   = 16 // id 8, kind 2, count 2, overflow 4
	elementSize  = 16 // in a branch: offset 4, key size 4, page 8; in a leaf: flags 4, offset 4, key size 4, value size 4
	bucketHeader = 16 // root page 8, sequence 8
	metaSummed   = 56 // the bytes of a header page's content that its checksum covers

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	longFreelist = 0xFFFF // as a count: the true one comes first in the list
)

var native = binary.NativeEndian

// pageChecks is how much of a file's structure is checked.
type pageChecks int

const (
	checkHeaders  pageChecks = 1 << iota
	checkBranches            // enough for reading, where each record is checked anyway
	checkLeaves              // and that every page has exactly one use
)

// pages checks the structure of a file that no process is writing.
type pages struct {
	file     *os.File
	size     uint64 // of a page
	used     []bool
	thorough bool
}

func (f *file) checkPages(level pageChecks) error {
	handle, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer func() { _ = handle.Close() }()
	return f.view(func(r reader) error {
		p := pages{file: handle, size: uint64(f.db.Info().PageSize), thorough: level&checkLeaves != 0}
		if info, err := handle.Stat(); err != nil {
			return err
		} else if info.Size() < r.tx.Size() {
			return fmt.Errorf("%s: %w: it is cut short, at %d of %d bytes", f.path, ErrDamaged, info.Size(), r.tx.Size())
		}
		var newest []byte
		for id := range uint64(2) {
			meta := p.read(id*p.size+pageHeader, metaSummed+8)
			if !headerIsSound(meta) {
				if level&checkHeaders != 0 {
					return fmt.Errorf("%s: header page %d: %w, and the last commit may be lost; tailback backup --salvage copies the rest", f.path, id, ErrChecksum)
				}
			} else if native.Uint64(meta[48:]) == uint64(r.tx.ID()) {
				newest = meta
			}
		}
		if level&checkBranches != 0 {
			p.check(native.Uint64(newest[16:]), native.Uint64(newest[32:]), native.Uint64(newest[40:]))
		}
		return nil
	})
}

func headerIsSound(header []byte) bool {
	sum := fnv.New64a()
	_, _ = sum.Write(header[:metaSummed])
	return sum.Sum64() == native.Uint64(header[metaSummed:])
}

// require panics as bbolt does, for file.guard to report.
func (p *pages) require(ok bool, id uint64, problem string) {
	if !ok {
		panic(fmt.Sprintf("page %d, at byte %d, %s", id, id*p.size, problem))
	}
}

func (p *pages) read(offset, length uint64) []byte {
	b := make([]byte, length)
	if _, err := p.file.ReadAt(b, int64(offset)); err != nil {
		panic(err)
	}
	return b
}

func (p *pages) check(root, freelist, count uint64) {
	p.used = make([]bool, count)
	p.markUsed(0, 1)
	p.markUsed(1, 1)
	p.tree(root, nil, true)
	if !p.thorough {
		return
	}
	page := p.load(freelist, true)
	p.require(native.Uint16(page[8:]) == freelistPage, freelist, "is not the list of free pages")
	free, list := uint64(native.Uint16(page[10:])), page[pageHeader:]
	if free == longFreelist {
		free, list = native.Uint64(list), list[8:]
	}
	p.require(free <= uint64(len(list)/8), freelist, "lists too many free pages")
	for i := range free {
		p.markUsed(native.Uint64(list[8*i:]), 1)
	}
	lost := slices.Index(p.used, false)
	p.require(lost < 0, uint64(lost), "is neither in use nor free")
}

func (p *pages) markUsed(id, count uint64) {
	p.require(id < uint64(len(p.used)) && count <= uint64(len(p.used))-id, id, "lies beyond the end")
	for i := id; i < id+count; i++ {
		p.require(!p.used[i], i, "has two uses")
		p.used[i] = true
	}
}

// load marks a page and its overflow pages as used. Unless whole is set, it
// returns only the first of a leaf.
func (p *pages) load(id uint64, whole bool) []byte {
	p.markUsed(id, 1)
	page := p.read(id*p.size, p.size)
	p.require(native.Uint64(page) == id, id, "has another's number")
	overflow := uint64(native.Uint32(page[12:]))
	if overflow > 0 {
		p.markUsed(id+1, overflow)
		if whole || native.Uint16(page[8:]) != leafPage {
			page = p.read(id*p.size, (1+overflow)*p.size)
		}
	}
	return page
}

// tree checks the pages from id down, which its parent lists under a key, and
// reports whether it is a leaf. The leaves of the top tree hold buckets.
func (p *pages) tree(id uint64, key []byte, top bool) (leaf bool) {
	page := p.load(id, top)
	leaf = native.Uint16(page[8:]) == leafPage
	count := int(native.Uint16(page[10:]))
	p.require((leaf || native.Uint16(page[8:]) == branchPage) && count > 0, id, "holds no records")
	p.require(countMatches(page), id, "has a wrong count of records")
	first, _ := element(page, 0)
	p.require(!p.thorough || key == nil || first == nil || bytes.Equal(first, key), id, "does not start with the key that leads to it")
	var aboveLeaves bool
	for i := 0; i < count && (top || !leaf); i++ {
		key, value := element(page, i)
		p.require(key != nil, id, "has a record out of bounds")
		switch {
		case leaf:
			p.bucket(id, value)
		case aboveLeaves && !p.thorough && !top:
			p.markUsed(native.Uint64(value), 1)
		default:
			aboveLeaves = p.tree(native.Uint64(value), key, top)
		}
	}
	return leaf
}

// bucket checks a bucket that page id holds. A small one has its leaf inline.
func (p *pages) bucket(id uint64, value []byte) {
	p.require(len(value) >= bucketHeader, id, "has a malformed bucket")
	if root := native.Uint64(value); root != 0 {
		p.require(len(value) == bucketHeader, id, "has a malformed bucket")
		p.tree(root, nil, false)
		return
	}
	page := value[bucketHeader:]
	p.require(len(page) >= pageHeader && native.Uint16(page[8:]) == leafPage && countMatches(page), id, "has a malformed bucket")
}

// countMatches reports whether a page's first key comes straight after as many
// elements as it counts.
func countMatches(page []byte) bool {
	count, offset := int(native.Uint16(page[10:])), pageHeader
	if count == 0 || len(page) < pageHeader+elementSize {
		return count == 0 && len(page) == pageHeader
	}
	if native.Uint16(page[8:]) == leafPage {
		offset += 4
	}
	return int(native.Uint32(page[offset:])) == count*elementSize
}

// element returns a key, and its value or the number of its page. Either is nil
// if it lies beyond the bytes given.
func element(page []byte, i int) (key, value []byte) {
	e := page[pageHeader+i*elementSize:]
	field := func(at int) uint64 { return uint64(native.Uint32(e[at:])) }
	part := func(offset, size uint64) []byte {
		if offset+size > uint64(len(e)) {
			return nil
		}
		return e[offset : offset+size]
	}
	if native.Uint16(page[8:]) == branchPage {
		return part(field(0), field(4)), e[8:elementSize]
	}
	return part(field(4), field(8)), part(field(4)+field(8), field(12))
}
