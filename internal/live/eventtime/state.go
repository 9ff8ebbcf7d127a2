package eventtime

import (
	"bytes"
	"encoding/gob"
	"fmt"
)

// state is what outlasts a restart: the exported fields, here and below. Waits
// by the wall clock start again.
type state struct {
	Closed  int64       // the last closed tick
	Front   int64       // the newest believed tick
	FrontAt int64       // wall time at which Front last rose
	Usual   int         // segments that report in a tick, of late
	Pause   int64       // the feed's longest silence, of late
	Linger  int64       // the same, between the samples of one tick
	Open    []*openTick // in order of time
	Lanes   []*lane     // by Kafka partition
}

// State returns all that New needs to carry on: the offsets, and every reading
// before them that is in no closed tick and no refusal.
func (a *Assembler) State() ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(a.state)
	return b.Bytes(), err
}

func (a *Assembler) restore(saved []byte) error {
	a.state = state{} // gob leaves out zeros
	if err := gob.NewDecoder(bytes.NewReader(saved)).Decode(&a.state); err != nil {
		return fmt.Errorf("reading the open ticks: %w", err)
	}
	for i, t := range a.Open {
		a.Open[i] = newOpenTick(t.Start, a.segments)
		a.Open[i].add(t.Readings)
	}
	for _, l := range a.Lanes {
		l.measure()
	}
	return nil
}
