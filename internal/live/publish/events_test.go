package publish

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

func TestHugeJamFitsInAMessage(t *testing.T) {
	const size = 3000
	b, name := road.NewBuilder(), strings.Repeat("<", 200_000)
	jam := logical.JamState{Jam: logical.Jam{ID: 1, Start: time.Unix(0, 0)}}
	for i := range size {
		s, err := b.Add(road.Link{ID: fmt.Sprint(name[:100], i), Name: name, From: b.Node(fmt.Sprint(i)), To: b.Node(fmt.Sprint(i + 1))})
		if err != nil {
			t.Fatal(err)
		}
		jam.Segments = append(jam.Segments, s)
	}
	net := b.Build(road.Unplaced)
	tick := tracker.Tick{Time: jam.Start, Jams: logical.JamTick{Alive: []logical.JamState{jam}, Events: []logical.JamEvent{{Change: logical.JamStarted, Jam: 1}}}}
	event := NewTopics(always(net), tracker.Defaults(road.Density), stream.JSON).Events(nil, tick, EventJams(tick.Jams))[0]
	for _, e := range []stream.Encoding{stream.MessagePack, stream.JSON} {
		var got stream.Event
		msg, err := e.Marshal(event)
		if err == nil {
			err = stream.Unmarshal(msg, &got)
		}
		if err != nil {
			t.Fatal(err)
		}
		if listed := len(got.Jam.Segments); got.Jam.Size != size || listed == 0 || listed == size {
			t.Errorf("%s: size is %d, with %d listed", e, got.Jam.Size, listed)
		}
	}
}

func TestQueueEventsNameTheBottleneck(t *testing.T) {
	b := road.NewBuilder()
	for i, name := range []string{"High Street", "High Street", "Mill Lane"} {
		if _, err := b.Add(road.Link{ID: fmt.Sprint("s", i), Name: name, Length: 100, From: b.Node(fmt.Sprint(i)), To: b.Node(fmt.Sprint(i + 1))}); err != nil {
			t.Fatal(err)
		}
	}
	net, settings := b.Build(road.Unplaced), tracker.Defaults(road.Density)
	tr, err := tracker.New(net, settings)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	var prev *tracker.Tick
	for minute, density := range []float64{80, 81, 10, 11} {
		tick, err := tr.Step(time.Unix(60*int64(minute), 0), []road.Reading{{Segment: 0, Value: density}, {Segment: 1, Value: density}, {Segment: 2, Value: 5}})
		if err != nil {
			t.Fatal(err)
		}
		topics := NewTopics(always(net), settings, stream.JSON)
		for _, e := range topics.Events(prev, tick, EventJams(tick.Jams)) {
			if q := e.Queue; e.Kind == "queue" {
				got = append(got, fmt.Sprintln(minute, e.Type, q.ID, q.Jam, q.Start.Unix(), q.Bottleneck.Segment, q.Name, q.Front, q.Length, q.Segments))
			}
		}
		if ended := topics.Events(nil, tick, EventJams(tick.Jams)); minute == 3 && ended != nil {
			t.Errorf("with no tick before, what ended is described as %v", ended)
		}
		prev = &tick
	}
	const queue = " 1 1 60 s1 High Street at Mill Lane open 200 [s0 s1]\n"
	if strings.Join(got, "") != "1 start"+queue+"3 clear"+queue {
		t.Errorf("got %q", got)
	}
}
