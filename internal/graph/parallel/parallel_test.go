package parallel

import (
	"iter"
	"sync"
	"sync/atomic"
	"testing"
)

func TestEveryJobIsDoneOnce(t *testing.T) {
	for _, c := range []struct{ limit, jobs, workers int }{{4, 0, 1}, {1, 100, 1}, {4, 2, 2}, {4, 1000, 4}} {
		done := make([]atomic.Int32, c.jobs)
		var workers atomic.Int32
		RunOn(c.limit, c.jobs, func(jobs iter.Seq[int]) {
			workers.Add(1)
			for job := range jobs {
				done[job].Add(1)
			}
		})
		if got := int(workers.Load()); got != c.workers {
			t.Errorf("%+v: %d workers ran", c, got)
		}
		for job := range done {
			if times := done[job].Load(); times != 1 {
				t.Errorf("%+v: job %d was done %d times", c, job, times)
			}
		}
	}
}

// If the workers ran one after another, the first would wait for ever.
func TestWorkersRunAtTheSameTime(_ *testing.T) {
	var started sync.WaitGroup
	started.Add(3)
	RunOn(3, 3, func(iter.Seq[int]) {
		started.Done()
		started.Wait()
	})
}
