// Package parallel is a worker pool for numbered jobs.
package parallel

import (
	"iter"
	"runtime"
	"sync"
	"sync/atomic"
)

// Run shares the jobs 0 to n-1 among workers, at most one for each core, and waits
// for them all. It calls worker once for each of them, so that is the place to set
// up memory for several jobs. Every job is given to exactly one worker.
func Run(n int, worker func(jobs iter.Seq[int])) { RunOn(runtime.GOMAXPROCS(0), n, worker) }

// RunOn is like Run, with at most the given number of workers. The calling
// goroutine is always one of them.
func RunOn(workers, n int, worker func(jobs iter.Seq[int])) {
	var taken atomic.Int64
	jobs := func(yield func(int) bool) {
		for {
			job := int(taken.Add(1)) - 1
			if job >= n || !yield(job) {
				return
			}
		}
	}
	var others sync.WaitGroup
	for range min(workers, n) - 1 {
		others.Go(func() { worker(jobs) })
	}
	worker(jobs)
	others.Wait()
}
