// Package parquetfile gives the rows of a Parquet file as text. The library that decodes
// them trusts the sizes that a file states, so this package checks those first.
package parquetfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

const (
	maxFooter, maxColumns = 64 << 20, 100_000
	maxRowBytes           = 128 << 20
	// maxInMemory bounds the pages that are unpacked at one time: one of each column, and
	// its dictionary. Writers aim at 1 MB a page, but DuckDB goes up to 100 MB.
	maxInMemory = 1 << 30
	// A file may hold maxRatio times its size, or minAllowed if that is more. Sorted columns
	// with few values shrink far more than gzip would shrink them.
	maxRatio, minAllowed = 5000, 512 << 20
	// batch is how many values of a column are decoded at once.
	batch = 16

	pandasIndex = "__index_level_0__"
)

var (
	errDamaged  = errors.New("the Parquet file is damaged or cut short")
	errTooLarge = fmt.Errorf("it unpacks to more than %d MB and %d times its size; if it is sound, save it without compression or as CSV",
		minAllowed>>20, maxRatio)
	errLargePages = fmt.Errorf("its pages need more than %d MB at one time; save it with smaller row groups", maxInMemory>>20)
)

// Is reports whether a file that starts with head is Parquet: the signature is followed by
// the first field of a page's header or of the footer.
func Is(head string) bool {
	return strings.HasPrefix(head, "PAR1\x15") || strings.HasPrefix(head, "PAR1\x19")
}

// File is an open Parquet file.
type File struct {
	Columns []string // a row index of pandas comes first, with no name
	Skipped []string // columns that cannot be one cell of a row

	stored  *io.SectionReader
	file    *parquet.File
	columns []column
	allowed int64 // bytes that it may unpack to
}

type column struct {
	index int
	path  []string
	text  formatter

	levelWidth  uint64 // bits that say whether a value is null; 0 if none can be
	fixedLength int    // of each value, if it has one
}

// Open reads the footer.
func Open(stored *io.SectionReader) (_ *File, err error) {
	defer recoverDamage(&err)
	if err := checkFooter(stored); err != nil {
		return nil, err
	}
	f := &File{stored: stored, allowed: max(minAllowed, maxRatio*stored.Size())}
	f.file, err = parquet.OpenFile(stored, stored.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	f.addColumns(f.file.Root())
	if len(f.columns) == 0 {
		return nil, errors.New("the Parquet file has no columns of plain values")
	} else if len(f.columns) > maxColumns {
		return nil, fmt.Errorf("the Parquet file has more than %d columns", maxColumns)
	}
	uses := map[string]int{}
	leaf := func(c column) string { return c.path[len(c.path)-1] }
	for _, c := range f.columns {
		uses[leaf(c)]++
	}
	for _, c := range f.columns {
		name := leaf(c)
		if uses[name] > 1 {
			name = strings.Join(c.path, ".")
		} else if name == pandasIndex {
			name = ""
		}
		f.Columns = append(f.Columns, name)
	}
	return f, nil
}

// recoverDamage turns a panic of the library, on a file that breaks the format, into an error.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%w: %v", errDamaged, cause)
	}
}

func checkFooter(stored *io.SectionReader) error {
	var end [8]byte
	if _, err := stored.ReadAt(end[:], stored.Size()-int64(len(end))); err != nil || string(end[4:]) != "PAR1" {
		return errDamaged
	}
	size := int64(binary.LittleEndian.Uint32(end[:]))
	if size > stored.Size() {
		return errDamaged
	} else if size > maxFooter {
		return fmt.Errorf("the footer of the Parquet file is larger than %d MB; save it with fewer row groups", maxFooter>>20)
	}
	footer := make([]byte, size)
	if _, err := stored.ReadAt(footer, stored.Size()-int64(len(end))-size); err != nil {
		return errDamaged
	}
	var metadata format.FileMetaData
	if _, err := decodeThrift(footer, &metadata); err != nil {
		return err
	}
	return checkSchema(metadata.Schema)
}

// checkSchema refuses groups that have more members than there are, or are nested too deep.
func checkSchema(schema []format.SchemaElement) error {
	var left []int32 // members to come, of each open group
	for _, e := range schema {
		for len(left) > 0 && left[len(left)-1] == 0 {
			left = left[:len(left)-1]
		}
		if len(left) > 0 {
			left[len(left)-1]--
		}
		left = append(left, e.NumChildren.V)
		if e.NumChildren.V < 0 || int(e.NumChildren.V) > len(schema) || len(left) > maxNesting || e.TypeLength.V < 0 || e.TypeLength.V > maxRowBytes {
			return errDamaged
		}
	}
	if slices.ContainsFunc(left, func(n int32) bool { return n > 0 }) {
		return errDamaged
	}
	return nil
}

func (f *File) addColumns(group *parquet.Column) {
	for _, c := range group.Columns() {
		one := column{index: c.Index(), path: c.Path(), levelWidth: uint64(bits.Len(uint(c.MaxDefinitionLevel())))}
		if c.Leaf() {
			one.text = formatterOf(c.Type())
			if c.Type().Kind() == parquet.FixedLenByteArray {
				one.fixedLength = c.Type().Length()
			}
		}
		switch {
		case c.Repeated() || c.Leaf() && one.text == nil:
			f.Skipped = append(f.Skipped, one.path[0])
		case !c.Leaf():
			f.addColumns(c)
		case c.Name() == pandasIndex && len(one.path) == 1:
			f.columns = slices.Insert(f.columns, 0, one)
		default:
			f.columns = append(f.columns, one)
		}
	}
}
