// Package wire writes and reads the columns of numbers that make up the
// tracker's saved state.
package wire

import (
	"encoding/binary"
	"errors"
	"math"
)

// ErrDamaged is returned for bytes that are not what was written.
var ErrDamaged = errors.New("the saved state is damaged or belongs to another network")

type integer interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32
}

// AppendInt appends one number as a signed varint.
func AppendInt[T integer](b []byte, x T) []byte { return binary.AppendVarint(b, int64(x)) }

// AppendInts appends a column: its length, then its numbers.
func AppendInts[T integer](b []byte, column []T) []byte {
	b = AppendInt(b, len(column))
	for _, x := range column {
		b = AppendInt(b, x)
	}
	return b
}

// AppendFloat appends the exact bits of x.
func AppendFloat(b []byte, x float64) []byte { return AppendInt(b, int64(math.Float64bits(x))) }

// AppendBytes appends a length, then the bytes.
func AppendBytes(b, data []byte) []byte { return append(AppendInt(b, len(data)), data...) }

// Reader reads what the Append functions wrote. After a fault it returns
// zeros, and Close reports the fault.
type Reader struct {
	rest    []byte
	damaged bool
}

// NewReader reads from data.
func NewReader(data []byte) *Reader { return &Reader{rest: data} }

// Require notes a fault unless ok, and reports whether all is still well.
func (r *Reader) Require(ok bool) bool {
	if !ok {
		r.damaged, r.rest = true, nil
	}
	return !r.damaged
}

// Int reads one number.
func (r *Reader) Int() int64 {
	x, size := binary.Varint(r.rest)
	if !r.Require(size > 0) {
		return 0
	}
	r.rest = r.rest[size:]
	return x
}

// Float reads one float.
func (r *Reader) Float() float64 { return math.Float64frombits(uint64(r.Int())) }

// Len reads the length of a list whose items take at least a byte each.
func (r *Reader) Len() int {
	n := r.Int()
	if !r.Require(n >= 0 && n <= int64(len(r.rest))) {
		return 0
	}
	return int(n)
}

// Bytes reads a string of bytes, which shares the Reader's memory.
func (r *Reader) Bytes() []byte {
	n := r.Len()
	data := r.rest[:n]
	r.rest = r.rest[n:]
	return data
}

// Ints reads a column. An empty one is nil.
func Ints[T integer](r *Reader) []T {
	column := append([]T(nil), make([]T, r.Len())...)
	for i := range column {
		column[i] = T(r.Int())
	}
	return column
}

// Fill reads a column that must be exactly as long as the one given.
func Fill[T integer](r *Reader, column []T) {
	if r.Require(r.Len() == len(column)) {
		for i := range column {
			column[i] = T(r.Int())
		}
	}
}

// Close returns ErrDamaged if there was a fault or bytes are left over.
func (r *Reader) Close() error {
	if !r.Require(len(r.rest) == 0) {
		return ErrDamaged
	}
	return nil
}
