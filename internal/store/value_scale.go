package store

import (
	"cmp"
	"slices"
)

// scale turns whole numbers into values: n ÷ divisor × unit. Detectors report a few
// decimals, which may have been converted from another unit and averaged over a few
// samples. With the right scale, each value is then a small whole number.
type scale struct {
	divisor uint64
	unit    uint64 // a position in scaleUnits
}

// scaleUnits are km/h in one km/h, one mph and one m/s.
var scaleUnits = []float64{1, 1.609344, 3.6}

// maxWhole keeps the differences of whole numbers within 32 bits.
const maxWhole = 1 << 29

func (s scale) value(n int32) float64 {
	return float64(float64(n)/float64(s.divisor)) * scaleUnits[s.unit] // the conversion forbids fused arithmetic
}

// split returns the whole number that is nearest to x, and by how many steps between
// floats its value misses x.
func (s scale) split(x float64) (n int32, miss int64) {
	n = int32(min(max(x/scaleUnits[s.unit]*float64(s.divisor)+0.5, 0), maxWhole))
	return n, floatBits(x) - floatBits(s.value(n))
}

// scales lists those that are tried, coarsest first.
var scales = func() (all []scale) {
	for _, samples := range []uint64{1, 2, 3, 4, 5, 6, 12, 15, 30, 60} {
		for divisor := samples; divisor <= samples*1e6; divisor *= 10 {
			for unit := range uint64(len(scaleUnits)) {
				all = append(all, scale{divisor, unit})
			}
		}
	}
	fineness := func(s scale) float64 { return float64(s.divisor) / scaleUnits[s.unit] }
	slices.SortStableFunc(all, func(a, b scale) int { return cmp.Compare(fineness(a), fineness(b)) })
	return slices.Compact(all)
}()

// chooseScale returns the coarsest scale that fits nearly all of a sample of the
// values. It affects only the room that they take: any scale stores them exactly.
func chooseScale(all []float64) scale {
	const sampleSize, roundingError = 64, 4
	var sample []float64
	for i := 0; i < len(all); i += len(all)/sampleSize + 1 {
		if at := slices.IndexFunc(all[i:min(len(all), i+len(all)/sampleSize+1)], func(x float64) bool { return x != 0 }); at >= 0 {
			sample = append(sample, all[i+at]) // zero fits every scale
		}
	}
	for _, s := range scales {
		allowed := len(sample) / 32
		for i := 0; i < len(sample) && allowed >= 0; i++ {
			if _, miss := s.split(sample[i]); max(miss, -miss) > roundingError {
				allowed--
			}
		}
		if allowed >= 0 {
			return s
		}
	}
	return scale{divisor: 1}
}
