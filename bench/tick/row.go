package main

import (
	"fmt"
	"time"
)

// A target returns the last two columns of a figure's row.
type target func(figure float64) string

func atLeast(limit float64) target {
	return func(figure float64) string { return verdict("≥", limit, figure >= limit) }
}

func atMost(limit float64) target {
	return func(figure float64) string { return verdict("≤", limit, figure <= limit) }
}

func noTarget(float64) string { return "|" }

func verdict(sign string, limit float64, met bool) string {
	if met {
		return fmt.Sprintf("%s %g | met", sign, limit)
	}
	return fmt.Sprintf("%s %g | **missed**", sign, limit)
}

func row(what, measured string, figure float64, b target) {
	fmt.Printf("| %s | %s | %.3f | %s |\n", what, measured, figure, b(figure))
}

// ratioRow prints one time as a multiple of another.
func ratioRow(what string, over, under time.Duration, b target) {
	row(what, fmt.Sprintf("%.2f ms ÷ %.2f ms", over.Seconds()*1e3, under.Seconds()*1e3), over.Seconds()/under.Seconds(), b)
}
