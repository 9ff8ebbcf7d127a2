package store

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tailback/tailback/fixtures"
)

func BenchmarkFileSize(b *testing.B) {
	const ticks = 576
	city := fixtures.NewCity(512, 1)
	for b.Loop() {
		h, dir := create(b, city.Network)
		c := track(b, h, city, ticks)
		for batch := range slices.Chunk(c.Ticks, 8) {
			check(b, h.Commit(Commit{Ticks: batch, State: c.State}))
		}
		info, err := os.Stat(filepath.Join(dir, fileName))
		check(b, err)
		b.ReportMetric(float64(info.Size())/float64(ticks*city.Network.NumSegments()), "bytes/reading")
	}
}

func BenchmarkLargeTick(b *testing.B) {
	const ticks = 64
	city := fixtures.NewCity(100_000, 1)
	h, _ := create(b, city.Network)
	c := track(b, h, city, ticks)
	check(b, h.Commit(c))
	b.Run("encode", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			encodeTick(c.Ticks[i%ticks], false)
			encodeDelta(c.Ticks[i%ticks].Delta, start)
		}
	})
	for _, temperature := range []string{"cold", "warm"} {
		b.Run(temperature, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				if temperature == "cold" {
					_, _, err := h.TrackerState()
					check(b, err)
				}
				_, err := h.At(minute(i % ticks))
				check(b, err)
			}
		})
	}
}
