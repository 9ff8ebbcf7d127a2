package road

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/wire"
)

const (
	// freePercentile of a segment's past speeds is taken as its free speed. It is
	// high enough for a road that is slow most of the day, and leaves out the
	// occasional wrong reading. No measurement supports the exact value.
	freePercentile = 95
	// halvingCount is the count at which older speeds lose half their weight, so
	// that a new speed limit is learnt in the end. That is 11 days of readings a minute
	// apart; less would learn sooner, but could take long roadworks for the usual.
	halvingCount = 1 << 14
	// bucketShift keeps a float32's exponent and four bits more, which makes
	// buckets 3 to 6% wide.
	bucketShift = 19
)

// speedHistogram is a histogram of one segment's positive speeds, fastest first.
type speedHistogram struct {
	buckets []speedBucket
	total   int32
}

// speedBucket represents its speeds by the fastest, so that a free speed is
// always one that was really measured.
type speedBucket struct {
	fastest uint32 // the bits of a positive float32, which sort as it does
	count   int32
}

func (p *speedHistogram) add(speed float64) {
	bits := math.Float32bits(float32(min(max(speed, math.SmallestNonzeroFloat32), math.MaxFloat32)))
	i := 0 // most speeds are near the fastest, so a scan is quicker than a binary search
	for i < len(p.buckets) && p.buckets[i].fastest>>bucketShift > bits>>bucketShift {
		i++
	}
	if i == len(p.buckets) || p.buckets[i].fastest>>bucketShift != bits>>bucketShift {
		p.buckets = slices.Insert(p.buckets, i, speedBucket{})
	}
	p.buckets[i] = speedBucket{max(p.buckets[i].fastest, bits), p.buckets[i].count + 1}
	p.total++
	if p.total >= halvingCount {
		p.halveCounts()
	}
}

func (p *speedHistogram) halveCounts() {
	p.total = 0
	for i := range p.buckets {
		p.buckets[i].count /= 2
		p.total += p.buckets[i].count
	}
	p.buckets = slices.DeleteFunc(p.buckets, func(b speedBucket) bool { return b.count == 0 })
}

// free returns the free speed. The histogram must not be empty.
func (p *speedHistogram) free() float64 {
	i := 0
	for faster := p.total * (100 - freePercentile) / 100; faster >= p.buckets[i].count; i++ {
		faster -= p.buckets[i].count
	}
	return float64(math.Float32frombits(p.buckets[i].fastest))
}

func (p *speedHistogram) appendTo(b []byte) []byte {
	b = wire.AppendInt(b, len(p.buckets))
	for _, bucket := range p.buckets {
		b = wire.AppendInt(wire.AppendInt(b, bucket.fastest), bucket.count)
	}
	return b
}

func (p *speedHistogram) read(r *wire.Reader) {
	p.buckets = make([]speedBucket, r.Len())
	for i := range p.buckets {
		p.buckets[i] = speedBucket{uint32(r.Int()), int32(r.Int())}
		r.Require(p.buckets[i].count > 0)
		p.total += p.buckets[i].count
	}
}
