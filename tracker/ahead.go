package tracker

import (
	"cmp"
	"time"

	"github.com/tailback/tailback/road"
)

// StepAhead is StepLevels in two parts, so that a program with many ticks at hand can keep
// two cores busy. It finds all but the Blocks, Delta and Assignment, and finish adds those.
//
// One other goroutine may call the finish functions, while this one goes on to later ticks.
// Each must be called once, in the order in which they were returned. Until all have been,
// Step, StepLevels, State and WithNetwork must not be called.
func (t *Tracker) StepAhead(at time.Time, readings []road.Reading, given []GivenLevel) (_ Tick, finish func() (Tick, error), _ error) {
	tick, err := t.measure(at, readings, given)
	if err != nil {
		return Tick{}, nil, err
	}
	t.follow(&tick, given)
	return tick, func() (Tick, error) {
		err := t.partition(&tick)
		return tick, err
	}, nil
}

// StateAhead is State in two parts. finish takes its turn among those of StepAhead, and
// returns the state as of the last StepAhead before this call.
func (t *Tracker) StateAhead() (finish func() ([]byte, error)) {
	stages := t.stages()
	before, errBefore := appendStages(nil, stages[:firstLayer])
	after, errAfter := appendStages(nil, stages[afterLayers:])
	return func() ([]byte, error) {
		state, err := appendStages(before, stages[firstLayer:afterLayers])
		if err := cmp.Or(errBefore, err, errAfter); err != nil {
			return nil, err
		}
		return append(state, after...), nil
	}
}
