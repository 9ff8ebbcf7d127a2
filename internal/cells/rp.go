package cells

import (
	"fmt"
	"math"
)

// The two methods of recursive progression, from INRIA research report 5473, start
// with a cell for each node and unite two neighbours at a time. A cell's position
// in the report's list follows its first node, and ties go to the lowest position.

// CheckRP refuses limits that RP1 and RP2 cannot work to.
func CheckRP(maxSize int, minDensity float64) error {
	if minDensity < 0 || math.IsNaN(minDensity) || math.IsInf(minDensity, 0) {
		return fmt.Errorf("a density must be a finite number of 0 or more, not %v", minDensity)
	}
	return CheckSizes([]int{maxSize})
}

// rpLimits are the report's W and Q.
type rpLimits struct {
	maxSize    int
	minDensity float64
}

func (l rpLimits) fit(a, b int32) bool { return int(a)+int(b) <= l.maxSize }

// grows reports whether a cell with so many connections and nodes seeks a partner.
func (l rpLimits) grows(connections, size int32) bool {
	return l.fit(size, 1) && rpDensity(connections, size) > l.minDensity
}

// rpDensity is rounded once, so equal fractions tie exactly.
func rpDensity(connections, size int32) float64 { return float64(connections) / float64(size) }
