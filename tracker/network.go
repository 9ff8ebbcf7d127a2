package tracker

import (
	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/road"
)

// WithNetwork returns a tracker that carries on from t on another network, and leaves t
// as it is. Its State is resumed with net. An Index in the options must be empty, and
// made for net, and any Typical must be empty too.
//
// Segments are matched by id, and keep their levels, the health of their detectors, what is
// typical of them, and their blocks, partitions, jams, queues and incidents. A new segment joins a
// neighbouring block or starts one.
// Of a block, partition or jam that is cut apart, the largest piece keeps the id.
// A jam that has no segment left ends at the next tick, as logical.JamLost.
//
// Later ticks number segments as net does, with one exception: a jam's Origin stays a
// segment of the network that was tracked at the jam's Start.
func (t *Tracker) WithNetwork(net *road.Network, o ResumeOptions) (*Tracker, error) {
	next, err := Resume(net, t.settings, nil, o)
	if err != nil {
		return nil, err
	}
	previous := netdiff.Match(net, t.net)
	next.health.CarryOver(t.health, previous)
	next.gauge.CarryOver(t.gauge, previous)
	next.layers.CarryOver(t.layers, previous, next.gauge.Levels())
	next.jams.CarryOver(t.jams, previous)
	next.queues.CarryOver(t.queues, previous)
	next.typical.CarryOver(t.typical, previous)
	next.incidents.CarryOver(t.incidents, previous)
	return next, nil
}
