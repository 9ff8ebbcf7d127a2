package tracker_test

import (
	"fmt"
	"log"
	"time"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// A queue grows backwards along a one-way street of six segments, and then clears.
func Example() {
	b := road.NewBuilder()
	for i := range 6 {
		from, to := b.Node(fmt.Sprint("n", i)), b.Node(fmt.Sprint("n", i+1))
		if _, err := b.Add(road.Link{ID: fmt.Sprint("s", i), From: from, To: to, Length: 200, FreeSpeed: 50}); err != nil {
			log.Fatal(err)
		}
	}
	net := b.Build(road.Unplaced)

	settings := tracker.Defaults(road.Speed)
	settings.K = 2
	t, err := tracker.New(net, settings)
	if err != nil {
		log.Fatal(err)
	}

	at := time.Date(2026, time.March, 2, 8, 0, 0, 0, time.UTC)
	for _, speeds := range [][]float64{ // km/h, a row a minute
		{48, 50, 47, 49, 12, 10},
		{49, 48, 46, 14, 11, 9},
		{50, 47, 48, 12, 10, 11},
		{48, 49, 50, 47, 48, 49},
		{49, 50, 48, 49, 47, 50},
	} {
		var readings []road.Reading
		for s, speed := range speeds {
			readings = append(readings, road.Reading{Time: at.UnixMilli(), Segment: road.Segment(s), Value: speed})
		}
		tick, err := t.Step(at, readings)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(at.Format("15:04"), "partitions", tick.Partitions())
		for _, jam := range tick.Jams.Alive { // it takes two readings in a row to join or leave one
			fmt.Println("      jam", jam.ID, "covers segments", jam.Segments)
		}
		for _, jam := range tick.Jams.Ended {
			fmt.Println("      jam", jam.ID, "ended; its peak was", jam.PeakLength, "m")
		}
		at = at.Add(settings.Interval)
	}
	// Output:
	// 08:00 partitions [1 1 1 1 2 2]
	// 08:01 partitions [1 1 1 2 2 2]
	//       jam 1 covers segments [4 5]
	// 08:02 partitions [1 1 1 2 2 2]
	//       jam 1 covers segments [3 4 5]
	// 08:03 partitions [1 1 1 2 2 2]
	//       jam 1 covers segments [3 4 5]
	// 08:04 partitions [1 1 1 2 2 2]
	//       jam 1 ended; its peak was 600 m
}
