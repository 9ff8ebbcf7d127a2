package bin

import (
	"fmt"
	"testing"
)

func BenchmarkAppend(b *testing.B) {
	for _, segments := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(segments), func(b *testing.B) {
			snapshots, archive := drift(1, segments, epochTicks), &memoryArchive{}
			x := mustNew(b, segments, archive)
			for i := 0; b.Loop(); i++ {
				archive.deltas = []Delta{mustAppend(b, x, i, snapshots[i%epochTicks])}
			}
			stored, plain := x.Items()
			b.ReportMetric(float64(plain-stored)/float64(plain), "gain")
		})
	}
}
