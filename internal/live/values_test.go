package live

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

func TestEveryMeasureOfAMessageIsStored(t *testing.T) {
	r := newRig(t, "")
	r.send(fmt.Sprintf(`{"time":%d,"measures":{"speed":{"s1":20,"s2":-1},"volume":{"s1":30},"mood":{"s1":1}}}`, epoch.Unix()),
		fmt.Sprintf(`{"time":%d,"readings":{"s1":12},"measures":{"occupancy":{"s1":7.25}}}`, epoch.Unix()+60))
	loop := r.start()
	s1, _ := r.history.Network().Segment("s1")
	r.awaitLevels(30*60/20/float64(r.history.Network().Lanes[s1]), 12)
	var got []string
	for tick, err := range r.history.ValueTicks(epoch, epoch.Add(time.Hour)) {
		check(t, err)
		got = append(got, fmt.Sprint(tick.Values.Of(road.Speed, s1), tick.Values.Of(road.Volume, s1), tick.Values.Of(road.Density, s1), tick.Values.Of(road.Occupancy, s1)))
	}
	if want := []string{"20 30 NaN NaN", "NaN NaN 12 7.25"}; !slices.Equal(got, want) {
		t.Errorf("stored %q, want %q", got, want)
	}
	r.stop()
	if counts := loop.Stats().Readings; counts[used] != 4 || counts[unusable] != 1 || counts[unknownMeasure] != 1 {
		t.Errorf("counted %v", counts)
	}
}

func TestOpenTicksFollowAChangeOfNetwork(t *testing.T) {
	r := newRig(t, "")
	r.config.Grace = time.Hour
	r.send(at(0, `"s1":10,"s2":20`))
	loop := r.start()
	r.await("readiness", func() bool { return loop.Ready() == nil })
	r.stop()

	b := road.NewBuilder()
	for _, id := range []string{"new", "s3", "s1"} {
		_, err := b.Add(road.Link{ID: id, From: b.Node("x"), To: b.Node("y")})
		check(t, err)
	}
	check(t, recorder.ChangeNetwork(r.history, b.Build(road.Unplaced)))
	r.config.Grace = 0
	r.send(at(1, `"s1":11,"new":5`))
	loop = r.start()
	r.awaitLevels(10, 11)
	r.stop()
	if counts := loop.Stats().Readings; counts[used] != 3 || counts[unknown] != 1 {
		t.Errorf("counted %v", counts)
	}
}

func TestOpenTicksOfTheFirstReleaseCarryOn(t *testing.T) {
	// The stored types of progress version 1, without the fields that are no longer read.
	type Message struct {
		Partition int
		Readings  []road.Reading
	}
	type held struct{ Message }
	type openTick struct{ Readings []road.Reading }
	type lane struct {
		Next int64
		Held []held
	}
	r := newRig(t, "")
	s1, _ := r.history.Network().Segment("s1")
	reading := func(minute int64, value float64) []road.Reading {
		return []road.Reading{{Time: epoch.UnixMilli() + minute*60_000, Segment: s1, Value: value}}
	}
	var state bytes.Buffer
	check(t, gob.NewEncoder(&state).Encode(struct {
		Open  []*openTick
		Lanes []*lane
	}{[]*openTick{{reading(0, 10)}}, []*lane{{1, []held{{Message{0, reading(2, 12)}}}}}}))
	saved := bytes.NewBuffer([]byte{1})
	check(t, gob.NewEncoder(saved).Encode(struct{ Assembler []byte }{state.Bytes()}))
	check(t, r.history.Commit(store.Commit{Source: saved.Bytes()}))

	r.send(at(0, `"s1":99`), at(3, `"s1":13`)) // the first has been read
	r.start()
	r.awaitLevels(10, 12, 13)
}

func TestLateReadingsAreKept(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		r.send(at(0, `"s1":10`), at(10, `"s1":11`), at(11, `"s1":12`))
		loop := r.start()
		r.awaitLevels(10, 11, 12)
		r.await("readiness", func() bool { return loop.Ready() == nil })
		r.send(at(5, `"s1":1.5,"s2":2`), at(3, `"s1":3`), at(10, `"s2":4`))
		r.awaitLog("m would have kept it open. It is stored")
		r.await("a feed that is all rejected", func() bool { return strings.Contains(fmt.Sprint(loop.Ready()), `all rejected, the latest as "late"`) })
		r.send(at(12, `"s1":13`))
		r.awaitLevels(10, 11, 12, 13)
		r.await("readiness", func() bool { return loop.Ready() == nil })

		var got []string
		for late, err := range r.history.LateReadings(epoch, epoch.Add(time.Hour)) {
			check(t, err)
			for _, reading := range late.Readings[road.Density] {
				got = append(got, fmt.Sprint((reading.Time-epoch.UnixMilli())/60_000, " ", late.Roads.Network().SegmentIDs[reading.Segment], " ", reading.Value))
			}
		}
		if want := []string{"3 s1 3", "5 s1 1.5", "5 s2 2", "10 s2 4"}; !slices.Equal(got, want) || r.history.LateBytes() == 0 {
			t.Errorf("kept %q in %d bytes, want %q", got, r.history.LateBytes(), want)
		}
	})
}
