package forecaster

import (
	"context"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast"
)

// trained is the result of a plan.
type trained struct {
	plan   plan
	model  *forecast.Model // nil if there were too few readings
	learnt Learnt
	free   []float64 // by segment, as the last readings of the plan show them; may be nil
}

// keptModels is enough for the present, and one day of the past that somebody is looking at.
const keptModels = 2

// modelFor returns the model of a plan, and trains it unless it is kept. One is trained at a time,
// to bound the memory; a forecast whose model is kept does not wait for that.
func (f *Forecaster) modelFor(ctx context.Context, p plan) (*trained, error) {
	if p.from == p.until {
		return &trained{}, nil
	}
	if t := f.find(p); t != nil {
		return t, nil
	}
	select {
	case f.training <- struct{}{}:
		defer func() { <-f.training }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if t := f.find(p); t != nil {
		return t, nil
	}
	t, err := f.train(ctx, p)
	if err != nil {
		return nil, err
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if len(f.models) == keptModels {
		f.models = slices.Delete(f.models, 0, 1)
	}
	f.models = append(f.models, t)
	return t, nil
}

// find returns the kept model of a plan, or nil, and marks it as the last used.
func (f *Forecaster) find(p plan) *trained {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	i := slices.IndexFunc(f.models, func(t *trained) bool { return t.plan == p })
	if i < 0 {
		return nil
	}
	t := f.models[i]
	f.models = append(slices.Delete(f.models, i, i+1), t)
	return t
}

// restFactor is how many times as long as a training took KeepTrained waits before the next. A
// server that is catching up passes a day in seconds, and would otherwise do little but train.
const restFactor = 10

// KeepTrained trains the model for the history's last tick, and each later model when it is
// due, so that At seldom has to. It returns when ctx ends, which must be before the history is
// closed. It tells failed of each error, and tries again after the next commit.
func (f *Forecaster) KeepTrained(ctx context.Context, failed func(error)) {
	for ctx.Err() == nil {
		changed, start := f.history.Changed(), time.Now()
		if err := f.trainLatest(ctx); err != nil && ctx.Err() == nil {
			failed(err)
		}
		select {
		case <-time.After(restFactor * time.Since(start)):
		case <-ctx.Done():
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}

func (f *Forecaster) trainLatest(ctx context.Context) error {
	_, last, ok := f.history.Span()
	if !ok {
		return nil
	}
	hasValues, err := f.history.HasValues(last)
	if err != nil {
		return err
	}
	roads := f.history.RoadsAt(last)
	p, err := f.planAt(last, roads, f.quantity(roads, !hasValues))
	if err == nil {
		_, err = f.modelFor(ctx, p)
	}
	return err
}
