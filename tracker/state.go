package tracker

import (
	"encoding"
	"fmt"

	"github.com/tailback/tailback/internal/wire"
	"github.com/tailback/tailback/road"
)

// stateful is a stage of the tracker that remembers something between ticks.
type stateful interface {
	encoding.BinaryAppender
	encoding.BinaryUnmarshaler
}

// firstStages is how many stages the first release saved.
const firstStages = 5

// The stages from firstLayer up to afterLayers are those that Tracker.partition changes.
const firstLayer, afterLayers = 2, 4

// stages lists them in the order in which they are saved.
func (t *Tracker) stages() []stateful {
	return []stateful{t.health, t.gauge, t.layers.Physical, t.layers.Logical, t.jams, t.queues, t.typical, t.incidents}
}

// State returns all that Resume needs to carry on from here, apart from the network
// and the settings, and any ResumeOptions.Typical. Later versions will read it too.
func (t *Tracker) State() ([]byte, error) { return t.StateAhead()() }

func appendStages(state []byte, stages []stateful) ([]byte, error) {
	var section []byte
	for _, stage := range stages {
		var err error
		section, err = stage.AppendBinary(section[:0])
		if err != nil {
			return nil, err
		}
		state = wire.AppendBytes(state, section)
	}
	return state, nil
}

func (t *Tracker) restore(state []byte) error {
	r := wire.NewReader(state)
	for i, stage := range t.stages() {
		if i >= firstStages && len(r.Rest()) == 0 {
			break // the later stages start afresh
		}
		if err := stage.UnmarshalBinary(r.Bytes()); err != nil {
			return fmt.Errorf("restoring %T: %w", stage, err)
		}
	}
	return r.Close()
}

// FreeSpeeds returns what [Tracker.FreeSpeed] would give for each segment after Resume from
// this state. It costs far less than Resume does.
func FreeSpeeds(net *road.Network, s Settings, state []byte) ([]float64, error) {
	r, gauge := wire.NewReader(state), road.NewGauge(net, road.GaugeOptions{Measure: s.Measure})
	r.Bytes() // the stage before the gauge
	if err := gauge.UnmarshalBinary(r.Bytes()); err != nil {
		return nil, fmt.Errorf("restoring %T: %w", gauge, err)
	}
	speeds := make([]float64, net.NumSegments())
	for segment := range speeds {
		speeds[segment] = gauge.FreeSpeed(road.Segment(segment))
	}
	return speeds, nil
}
