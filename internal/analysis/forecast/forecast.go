// Package forecast predicts each segment's reading up to an hour ahead, with a range. It does
// no I/O and reads no clock: the same readings give the same forecast, on any number of cores.
//
// [Train] fits a [Model] to past days, and [LastReading] stands in where there is none. The
// method is described in docs/internals/forecasts.md.
package forecast

import "slices"

// Coverage is the share of outcomes that a Range is meant to hold.
const Coverage = 0.8

// Range is a forecast of one reading. An outcome is as likely to be above Middle as below it.
// 0 ≤ Low ≤ Middle ≤ High, or all three are NaN if there is no forecast.
type Range struct{ Low, Middle, High float32 }

// NewRanges returns a Range with no forecast for each horizon and segment.
func NewRanges(horizons, segments int) [][]Range {
	out := make([][]Range, horizons)
	for h := range out {
		out[h] = slices.Repeat([]Range{{none, none, none}}, segments)
	}
	return out
}
