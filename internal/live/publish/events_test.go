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
