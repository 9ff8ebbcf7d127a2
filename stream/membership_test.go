package stream_test

import (
	"fmt"
	"time"

	"github.com/tailback/tailback/stream"
)

func ExampleMembership() {
	tick := func(minute int64, full bool, partition uint32) stream.Partitions {
		return stream.Partitions{
			Version: stream.Version, Part: 1, Parts: 1, Full: full,
			Time: time.Unix(60*minute, 0), Follows: time.Unix(60*(minute-1), 0),
			Membership: []stream.Members{{Partition: partition, Segments: []string{"a-12"}}},
		}
	}
	var m stream.Membership
	for _, msg := range []stream.Partitions{
		tick(1, false, 1), // changes mean nothing yet
		tick(2, true, 2),
		tick(3, false, 3),
		tick(2, true, 2),  // a repeat
		tick(5, false, 5), // tick 4 was missed
		tick(6, true, 6),
	} {
		whole, err := m.Add(msg)
		if err != nil {
			panic(err)
		}
		label, _ := m.Of("a-12")
		_, current := m.Time()
		fmt.Printf("new=%v current=%v partition=%q\n", whole != nil, current, label)
	}
	// Output:
	// new=true current=false partition=""
	// new=true current=true partition="2"
	// new=true current=true partition="3"
	// new=false current=true partition="3"
	// new=true current=false partition="3"
	// new=true current=true partition="6"
}
