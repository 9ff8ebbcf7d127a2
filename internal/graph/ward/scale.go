package ward

// Scale is the variance that squared errors are weighed against: what a layer
// leaves unexplained. So no weight depends on the unit of the levels, or on how
// noisy they are.
//
// It rises at once with the variance of a tick and falls back slowly. Measured
// against its own tiny variance, the noise of a quiet night would look like
// structure worth following.
type Scale float64

// Follow returns the scale after a tick with this variance.
func (s Scale) Follow(variance float64) Scale {
	// decay is the share kept after a tick; half is gone after 34 ticks. On the small
	// sets, 0.96 gives 3% more churn and 0.99 gives 2% less, which is within chance; on
	// grid-rush, 16% more and 8% less.
	const decay = 0.98
	const least = 1 // one hundredth of a level, squared
	return Scale(max(variance, decay*float64(s), least))
}
