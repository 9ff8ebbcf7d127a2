//go:build !purego

package neural

import "golang.org/x/sys/cpu"

func (p *product) run() {
	if !cpu.X86.HasAVX2 {
		p.runPlain()
		return
	}
	// The assembly checks no bounds, so check the last entry of each matrix here.
	_, _, _ = p.a[(p.m-1)*p.rowStep+(p.k-1)*p.columnStep], p.b[p.k*p.n-1], p.c[p.m*p.n-1]
	if p.m%tileRows != 0 || p.n%Width != 0 || p.gate != nil && len(p.gate) < p.m*p.n {
		panic("neural: a product is not a whole number of tiles")
	}
	for j := 0; j < p.n; j += Width {
		for i := 0; i < p.m; i += tileRows {
			var gate *float32
			if p.gate != nil {
				gate = &p.gate[i*p.n+j]
			}
			tile(&p.c[i*p.n+j], &p.a[i*p.rowStep], &p.b[j], gate, p.k, p.n, p.rowStep, p.columnStep)
		}
	}
}

// tile works out one tile of a product. The pointers are to its first entries, and k is at least 1.
//
//go:noescape
func tile(c, a, b, gate *float32, k, n, rowStep, columnStep int)
