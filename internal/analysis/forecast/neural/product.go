package neural

// A product is worked out in tiles of this many rows and columns, which fill eight AVX2 registers.
const (
	tileRows = 4
	// Width divides the size of every layer.
	Width = 16
)

// product is c = a × b, for a of m × k and b of k × n. b and c are stored by rows.
type product struct {
	c, a, b []float32
	m, k, n int // m is a multiple of tileRows, and n of Width

	// The distances in a from one row to the next, and from one column to the next. Swapping
	// them transposes a.
	rowStep, columnStep int

	// If gate is not nil, an entry of c is 0 unless that of gate is positive. It may be c itself.
	gate []float32
}

// runPlain is the product in plain Go. Each entry is summed in the order of k, and no
// multiplication is fused with an addition, so it gives the same bits as the assembly.
func (p *product) runPlain() {
	for i := range p.m {
		for j := 0; j < p.n; j += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for k, at := 0, i*p.rowStep; k < p.k; k, at = k+1, at+p.columnStep {
				a, b := p.a[at], (*[8]float32)(p.b[k*p.n+j:])
				s0, s1, s2, s3 = s0+float32(a*b[0]), s1+float32(a*b[1]), s2+float32(a*b[2]), s3+float32(a*b[3])
				s4, s5, s6, s7 = s4+float32(a*b[4]), s5+float32(a*b[5]), s6+float32(a*b[6]), s7+float32(a*b[7])
			}
			*(*[8]float32)(p.c[i*p.n+j:]) = [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
		}
	}
	if p.gate != nil {
		for i, g := range p.gate[:p.m*p.n] {
			if !(g > 0) {
				p.c[i] = 0
			}
		}
	}
}
