package store

import (
	"math"
	"math/bits"
)

// A short column cannot repay the tables of a compressor, so it may be stored in
// an exponential Golomb code instead, of whichever order takes the fewest bits.
const (
	maxShort = 256
	orders   = 16
)

// appendShort writes for each x a run of zeros, a one, and the bits of x + 2^order
// below its highest. The run says how many those are beyond order.
func appendShort[T word](b []byte, column []T, order int) []byte {
	var held uint64
	var count int
	put := func(x uint64, size int) {
		held |= x << count
		for count += size; count >= 8; count -= 8 {
			b, held = append(b, byte(held)), held>>8
		}
	}
	for _, x := range column {
		code := uint64(uint32(x)) + 1<<order
		low := bits.Len64(code) - 1
		put(1<<(low-order), low-order+1)
		put(code&(1<<low-1), low)
	}
	put(0, 7)
	return b
}

// bestOrder returns the order at which a column is shortest. A number x takes 2n − order − 1
// bits, where n is the length of x + 2^order. That is order + 1 if x is no longer than order.
// Otherwise it is the length of x, and 1 more if the sum carries through all its higher bits.
func bestOrder[T word](column []T) (best int) {
	var lengths, carries [33]int32 // counts by length, and by the lowest order that carries
	var sum int                    // of n over the column
	for _, x := range column {
		length := bits.Len32(uint32(x))
		lengths[length]++
		carries[bits.Len64(uint64(uint32(x))^(1<<length-1))]++
		sum += length
	}
	least, short := math.MaxInt, 0
	for order := range orders {
		sum += short + int(carries[order])
		short += int(lengths[order])
		if size := 2*sum - order*len(column); size < least {
			best, least = order, size
		}
		if short == len(column) {
			break
		}
	}
	return best
}

// readShort fills a column.
func readShort[T word](d *decoder, column []T, order int) []T {
	var at uint
	for i := range column {
		zeros := bits.TrailingZeros64(window(d.Rest(), at/8) >> (at % 8))
		low := zeros + order
		if !d.Require(low <= 32) {
			return nil
		}
		at += uint(zeros) + 1
		code := 1<<low | window(d.Rest(), at/8)>>(at%8)&(1<<low-1)
		column[i] = T(uint32(code - 1<<order))
		at += uint(low)
	}
	if !d.Require((at+7)/8 <= uint(len(d.Rest()))) {
		return nil
	}
	d.Take(uint64(at+7) / 8)
	return column
}
