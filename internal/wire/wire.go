// Package wire writes and reads the variable-length numbers that make up the
// tracker's saved state and the records of a history.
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

// AppendFloat32 appends the exact bits of x, in four bytes.
func AppendFloat32(b []byte, x float32) []byte {
	return binary.LittleEndian.AppendUint32(b, math.Float32bits(x))
}

// AppendBytes appends a length, then the bytes.
func AppendBytes(b, data []byte) []byte { return append(AppendInt(b, len(data)), data...) }

// Reader takes fields from the front of a byte slice. After a read has failed it
// returns zeros and empty fields, so callers check once, with Close.
type Reader struct {
	rest    []byte
	damaged bool
}

// NewReader reads from data.
func NewReader(data []byte) *Reader { return &Reader{rest: data} }

// Require makes the Reader fail unless ok. It reports whether no read has failed.
func (r *Reader) Require(ok bool) bool {
	if !ok {
		r.damaged, r.rest = true, nil
	}
	return !r.damaged
}

// Rest returns the bytes that have not been read.
func (r *Reader) Rest() []byte { return r.rest }

// Int reads a signed varint.
func (r *Reader) Int() int64 {
	x := r.Uint()
	return int64(x>>1) ^ -int64(x&1)
}

// Uint reads an unsigned varint.
func (r *Reader) Uint() uint64 {
	x, size := binary.Uvarint(r.rest)
	if !r.Require(size > 0) {
		return 0
	}
	r.rest = r.rest[size:]
	return x
}

// Float reads one float.
func (r *Reader) Float() float64 { return math.Float64frombits(uint64(r.Int())) }

// Float32 reads what AppendFloat32 wrote.
func (r *Reader) Float32() float32 {
	if bits := r.Take(4); bits != nil {
		return math.Float32frombits(binary.LittleEndian.Uint32(bits))
	}
	return 0
}

// Len reads the length of a list whose items take at least a byte each.
func (r *Reader) Len() int {
	n := r.Int()
	if !r.Require(n >= 0 && n <= int64(len(r.rest))) {
		return 0
	}
	return int(n)
}

// Bytes reads what AppendBytes wrote. The result shares the Reader's memory.
func (r *Reader) Bytes() []byte { return r.Take(uint64(r.Len())) }

// Take reads the next n bytes. The result shares the Reader's memory.
func (r *Reader) Take(n uint64) []byte {
	if !r.Require(n <= uint64(len(r.rest))) {
		return nil
	}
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

// Close returns ErrDamaged if a read has failed or bytes are left over.
func (r *Reader) Close() error {
	if !r.Require(len(r.rest) == 0) {
		return ErrDamaged
	}
	return nil
}
