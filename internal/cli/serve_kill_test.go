package cli

import (
	"context"
	"encoding/json"
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/stream"
)

var (
	serveKills    = flag.Int("serve-kills", 5, "how often TestServeOutlastsKills kills the tracker")
	serveKillSeed = flag.Uint64("serve-kill-seed", 1, "the seed of its moments")
)

const (
	ticksPerKill = 24
	killLanes    = 3 // Kafka partitions, each with a third of the segments
)

// killRun is one generated feed going through one broker into one history.
type killRun struct {
	kafkatest.Broker
	t     *testing.T
	args  []string
	data  string
	lanes [killLanes][][]byte // a message for each tick
}

func newKillRun(t *testing.T, b kafkatest.Broker, brokerFlag string) *killRun {
	city, network := fixtures.NewCity(300, 1), t.TempDir()
	if err := city.WriteNetwork(network); err != nil {
		t.Fatal(err)
	}
	r := &killRun{Broker: b, t: t, data: t.TempDir()}
	r.args = []string{"--data", r.data, "--network", network, "--name", b.Name, "--encoding=json", brokerFlag, b.Cluster.Brokers[0]}
	for at, readings := range city.Day(time.Date(2020, 3, 2, 6, 30, 0, 0, time.UTC), time.Minute) {
		for lane := range r.lanes {
			values := map[string]float64{"nowhere": 1}
			for i := lane; i < len(readings); i += killLanes {
				values[city.Network.SegmentIDs[readings[i].Segment]] = readings[i].Value
			}
			message, err := json.Marshal(map[string]any{"time": at, "readings": values})
			if err != nil {
				t.Fatal(err)
			}
			r.lanes[lane] = append(r.lanes[lane], message)
		}
		if len(r.lanes[0]) == *serveKills*ticksPerKill {
			break
		}
	}
	return r
}

func (r *killRun) serve(grace string) *served {
	return startServe(r.t, append([]string{"--grace", grace}, r.args...)...)
}

// persist tries a request until it works, as a broker may be starting.
func (r *killRun) persist(request func(context.Context, *kafka.Client) error) {
	ctx, cancel := context.WithTimeout(r.t.Context(), 2*time.Minute)
	defer cancel()
	for {
		pool := r.Cluster.Transport()
		err := request(ctx, &kafka.Client{Addr: kafka.TCP(r.Cluster.Brokers...), Transport: pool})
		pool.CloseIdleConnections()
		if err == nil {
			return
		} else if ctx.Err() != nil {
			r.t.Fatal(err)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (r *killRun) widenTopic() {
	r.persist(func(ctx context.Context, c *kafka.Client) error {
		if err := r.Cluster.EnsureTopics(ctx, r.Name); err != nil {
			return err
		}
		_, err := c.CreatePartitions(ctx, &kafka.CreatePartitionsRequest{
			Topics: []kafka.TopicPartitionsConfig{{Name: stream.ReadingsTopic(r.Name), Count: killLanes}},
		})
		return err
	})
}

// send writes the messages of one round, a partition at a time.
func (r *killRun) send(round int) {
	for lane, messages := range r.lanes {
		r.persist(func(ctx context.Context, c *kafka.Client) error {
			var records []kafka.Record
			for _, m := range messages[round*ticksPerKill:][:ticksPerKill] {
				records = append(records, kafka.Record{Value: kafka.NewBytes(m)})
			}
			res, err := c.Produce(ctx, &kafka.ProduceRequest{
				Topic: stream.ReadingsTopic(r.Name), Partition: lane, RequiredAcks: kafka.RequireAll, Records: kafka.NewRecordReader(records...),
			})
			if err != nil {
				return err
			}
			return res.Error
		})
	}
}

// published returns the ids on a topic, in order and without repeats.
func (r *killRun) published(topic string) (ids []string, repeats int) {
	r.persist(func(ctx context.Context, _ *kafka.Client) (err error) {
		consumer, seen := stream.NewConsumer(r.Cluster, topic), map[string]bool{}
		defer consumer.Close()
		ids, repeats = nil, 0
		for batch := (stream.Batch{End: 1}); batch.Next < batch.End && err == nil; {
			batch, err = consumer.Fetch(ctx, 0, batch.Next)
			for _, m := range batch.Messages {
				var head struct {
					ID string `json:"id"`
				}
				if err := json.Unmarshal(m.Value, &head); err != nil {
					r.t.Fatal(err)
				}
				if seen[head.ID] {
					repeats++
				} else {
					ids, seen[head.ID] = append(ids, head.ID), true
				}
			}
		}
		return err
	})
	return ids, repeats
}

// finish runs the tracker to the end of the feed, and returns the export and the
// ids of the ticks and events.
func (r *killRun) finish() (export string, ids map[string][]string) {
	s, ticks := r.serve("1s"), len(r.lanes[0])
	ids = map[string][]string{}
	for deadline := time.Now().Add(2 * time.Minute); len(ids["ticks"]) < ticks; time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.t.Fatalf("%d of %d ticks were published", len(ids["ticks"]), ticks)
		}
		ids["ticks"], _ = r.published(stream.PartitionsTopic(r.Name))
	}
	for kind, topic := range map[string]string{"ticks": stream.PartitionsTopic(r.Name), "events": stream.EventsTopic(r.Name)} {
		var repeats int
		ids[kind], repeats = r.published(topic)
		r.t.Logf("%d %s, and %d repeats", len(ids[kind]), kind, repeats)
	}
	s.stop(r.t)
	return liveOutput(r.t, "export", "--data", r.data), ids
}

// awaitOutput returns the length of the partitions topic, as soon as it is more
// than before.
func (r *killRun) awaitOutput(before int64) (length int64) {
	r.persist(func(ctx context.Context, _ *kafka.Client) error {
		consumer := stream.NewConsumer(r.Cluster, stream.PartitionsTopic(r.Name))
		defer consumer.Close()
		for ; ; time.Sleep(time.Millisecond) {
			ends, err := consumer.Ends(ctx)
			if err != nil {
				return err
			}
			length = ends[0]
			if length > before {
				return nil
			}
		}
	})
	return length
}

// kill feeds the tracker and kills it, round after round. restart, if not nil,
// restarts the broker under a running tracker.
func (r *killRun) kill(restart func()) {
	rng := rand.New(rand.NewPCG(*serveKillSeed, 0))
	for round := range *serveKills {
		s := r.serve("1h") // so that no wait for the broker cuts a tick short
		if round == 0 {
			r.widenTopic()
		}
		before := r.awaitOutput(-1)
		r.send(round)
		if restart != nil && round%20 == 2 {
			restart()
		}
		// However slow the machine, two kills in three come after a commit, and one
		// of them when a tick is published and not yet known to be.
		if round%3 != 0 {
			r.awaitOutput(before)
		}
		if round%3 != 1 {
			time.Sleep(time.Duration(rng.Float64() * rng.Float64() * float64(200*time.Millisecond)))
		}
		_ = s.signal(os.Kill)
	}
}

func (r *killRun) matchQuietRun() {
	export, ids := r.finish()
	b := kafkatest.Embedded(r.t)
	b.Name = r.Name
	quiet := newKillRun(r.t, b, "--brokers")
	quiet.widenTopic()
	for round := range *serveKills {
		quiet.send(round)
	}
	wantExport, wantIDs := quiet.finish()
	if export != wantExport {
		r.t.Errorf("the export has %d bytes and differs from the %d of a quiet run", len(export), len(wantExport))
	}
	if !maps.EqualFunc(ids, wantIDs, slices.Equal) || len(wantIDs["events"]) == 0 {
		r.t.Errorf("the ids of %d ticks and %d events differ from those of a quiet run, with %d and %d",
			len(ids["ticks"]), len(ids["events"]), len(wantIDs["ticks"]), len(wantIDs["events"]))
	}
}

// For the long version: go test ./internal/cli -run ServeOutlastsKills -serve-kills 100
func TestServeOutlastsKills(t *testing.T) {
	need.Time(t)
	t.Parallel()
	t.Run("embedded", func(t *testing.T) { // the broker is in the process, and dies with it each time
		t.Parallel()
		b := kafkatest.Broker{Cluster: stream.Cluster{Brokers: []string{kafkatest.FreeAddress(t)}}, Name: "killed"}
		r := newKillRun(t, b, "--broker-listen")
		r.kill(nil)
		r.matchQuietRun()
	})
	t.Run("apache", func(t *testing.T) {
		t.Parallel()
		node := kafkatest.NewNode(t)
		node.Start()
		r := newKillRun(t, node.Broker, "--brokers")
		r.kill(func() {
			node.Kill()
			node.Start()
		})
		r.matchQuietRun()
	})
}
