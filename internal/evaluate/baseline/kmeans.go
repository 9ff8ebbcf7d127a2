package baseline

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxRounds = 30 // of Lloyd's algorithm
	maxStarts = 5
	// startBudget is how many point-to-centre distances a round of all starts may
	// take together, so that small problems get several starts and large ones one.
	startBudget = 100_000
)

// kMeans puts the rows in at most k clusters, and returns the cluster of each.
func kMeans(points *mat.Dense, k int, rng *rand.Rand) (best []int32) {
	n, _ := points.Dims()
	least := math.Inf(1)
	for range max(1, min(maxStarts, startBudget/(n*k))) {
		if cluster, loss := lloyd(points, seedCentres(points, k, rng)); loss < least {
			best, least = cluster, loss
		}
	}
	return best
}

// seedCentres is k-means++: a point is drawn by its squared distance from the
// centres so far.
func seedCentres(points *mat.Dense, k int, rng *rand.Rand) *mat.Dense {
	n, dims := points.Dims()
	centres, far := mat.NewDense(k, dims, nil), slices.Repeat([]float64{math.Inf(1)}, n)
	pick := rng.IntN(n)
	for c := range k {
		centres.SetRow(c, points.RawRowView(pick))
		for i := range far {
			far[i] = min(far[i], squaredDistance(points.RawRowView(i), centres.RawRowView(c)))
		}
		left := rng.Float64() * floats.Sum(far)
		pick = 0
		for pick < n-1 && left >= far[pick] {
			left, pick = left-far[pick], pick+1
		}
	}
	return centres
}

// lloyd moves the centres until no more than one point in 500 changes cluster.
func lloyd(points, centres *mat.Dense) (cluster []int32, loss float64) {
	n, dims := points.Dims()
	k, _ := centres.Dims()
	cluster = slices.Repeat([]int32{-1}, n)
	sums, sizes, halves := mat.NewDense(k, dims, nil), make([]float64, k), make([]float64, k)
	for range maxRounds {
		sums.Zero()
		for c := range k {
			sizes[c], halves[c] = 0, floats.Dot(centres.RawRowView(c), centres.RawRowView(c))/2
		}
		moved := 0
		for i := range n {
			point, nearest, least := points.RawRowView(i), 0, math.Inf(1)
			for c, half := range halves {
				if d := half - floats.Dot(point, centres.RawRowView(c)); d < least {
					nearest, least = c, d
				}
			}
			if cluster[i] != int32(nearest) {
				cluster[i], moved = int32(nearest), moved+1
			}
			floats.Add(sums.RawRowView(nearest), point)
			sizes[nearest]++
		}
		for c, size := range sizes {
			if size > 0 {
				floats.ScaleTo(centres.RawRowView(c), 1/size, sums.RawRowView(c))
			}
		}
		if moved <= n/500 {
			break
		}
	}
	for i, c := range cluster {
		loss += squaredDistance(points.RawRowView(i), centres.RawRowView(int(c)))
	}
	return cluster, loss
}

func squaredDistance(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += (v - y[i]) * (v - y[i])
	}
	return sum
}
