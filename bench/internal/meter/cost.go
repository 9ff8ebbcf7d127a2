//go:build unix

package meter

import (
	"runtime"
	"runtime/metrics"
	"syscall"
	"time"
)

// Cost is what one run took.
type Cost struct {
	Wall, CPU float64 // seconds
	Peak      float64 // MB of heap and stacks above those at the start, garbage included
}

// Measure runs work once, and looks at its memory every 2 ms.
func Measure(work func() error) (Cost, error) {
	runtime.GC()
	base, done, peak := memoryInUse(), make(chan struct{}), make(chan float64)
	go func() {
		for most, tick := base, time.Tick(2*time.Millisecond); ; {
			select {
			case <-tick:
				most = max(most, memoryInUse())
			case <-done:
				peak <- max(most, memoryInUse())
				return
			}
		}
	}()
	start, cpu := time.Now(), cpuTime()
	err := work()
	c := Cost{Wall: time.Since(start).Seconds(), CPU: (cpuTime() - cpu).Seconds()}
	close(done)
	c.Peak = <-peak - base
	return c, err
}

func memoryInUse() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64()+samples[1].Value.Uint64()) / (1 << 20)
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on wrong arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
