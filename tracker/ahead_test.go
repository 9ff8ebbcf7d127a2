package tracker

import (
	"bytes"
	"reflect"
	"slices"
	"testing"
)

func TestSteppingAheadChangesNothing(t *testing.T) {
	net, day := rushHour(300, 40)
	plain, ahead := newTracker(net), newTracker(net)
	checks := make(chan func(), 2*len(day))
	done := make(chan struct{})
	go func() {
		defer close(done)
		for check := range checks {
			check()
		}
	}()
	for i, readings := range day {
		want, wantState := must(plain.Step(minute(i), slices.Clone(readings))), must(plain.State())
		early, finish, err := ahead.StepAhead(minute(i), readings, nil)
		if err != nil || !reflect.DeepEqual(early.Queues, want.Queues) {
			t.Errorf("tick %d: the queues differ before it is finished, or error %v", i, err)
			break
		}
		finishState := ahead.StateAhead()
		checks <- func() {
			if tick := must(finish()); !reflect.DeepEqual(tick, want) || !bytes.Equal(must(finishState()), wantState) {
				t.Errorf("tick %d or the state after it differs", i)
			}
		}
	}
	close(checks)
	<-done
}

func TestPartitionsAreThoseOfTheAssignment(t *testing.T) {
	net, day := rushHour(300, 10)
	tr := newTracker(net)
	for i, readings := range day {
		if tick := must(tr.Step(minute(i), readings)); !slices.Equal(tick.Partitions(), tick.Assignment.Spread(tick.Blocks)) {
			t.Errorf("tick %d differs", i)
		}
	}
}
