package cli

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/stream"
)

// scenario sends the readings of a small generated city, and remembers the honest ones.
type scenario struct {
	kafkatest.Broker
	t        *testing.T
	network  string
	ids      []string
	interval time.Duration
	start    time.Time // of tick 0: five hours ago
	producer *kgo.Client

	honest   []string // rows of a log
	messages int64    // sent so far, honest or not
}

func newScenario(t *testing.T, b kafkatest.Broker) *scenario {
	city := fixtures.NewCity(100, 1)
	c := &scenario{
		Broker: b, t: t, network: t.TempDir(), ids: city.Network.SegmentIDs,
		interval: time.Minute, start: time.Now().UTC().Truncate(time.Minute).Add(-5 * time.Hour),
	}
	c.check(city.WriteNetwork(c.network))
	return c
}

// eachScenario runs a test on both brokers, with a readings topic of so many partitions.
func eachScenario(t *testing.T, partitions int32, test func(*testing.T, *scenario)) {
	t.Parallel()
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		t.Parallel()
		c := newScenario(t, b)
		c.producer = c.connect()
		if partitions > 1 {
			create := kmsg.NewPtrCreateTopicsRequest()
			create.Topics = []kmsg.CreateTopicsRequestTopic{{
				Topic: stream.ReadingsTopic(c.Name), NumPartitions: partitions, ReplicationFactor: -1,
				Configs: []kmsg.CreateTopicsRequestTopicConfig{{Name: "message.timestamp.type", Value: new("LogAppendTime")}},
			}}
			_, err := create.RequestWith(t.Context(), c.producer)
			c.check(err)
		}
		c.check(c.Cluster.EnsureTopics(t.Context(), c.Name))
		test(t, c)
	})
}

func (c *scenario) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *scenario) connect(options ...kgo.Opt) *kgo.Client {
	client, err := kgo.NewClient(append(options, kgo.SeedBrokers(c.Cluster.Brokers...), kgo.DefaultProduceTopic(stream.ReadingsTopic(c.Name)),
		kgo.RecordPartitioner(kgo.ManualPartitioner()), kgo.ProducerLinger(0), kgo.MetadataMinAge(50*time.Millisecond))...)
	c.check(err)
	c.t.Cleanup(client.Close)
	return client
}

func (c *scenario) tick(n int) time.Time { return c.start.Add(time.Duration(n) * c.interval) }

// send sends honest readings of some segments.
func (c *scenario) send(partition int32, at time.Time, ids []string) {
	readings := map[string]int{}
	for _, id := range ids {
		readings[id] = 10 + (slices.Index(c.ids, id)+int(at.UnixMilli()/c.interval.Milliseconds()%1000))%23
		c.honest = append(c.honest, fmt.Sprintf("%s,%s,%d\n", at.Format("2006-01-02T15:04:05.000Z"), id, readings[id]))
	}
	c.produce(c.producer, partition, at, readings)
}

// sendTicks sends the whole network, from one tick up to another.
func (c *scenario) sendTicks(from, before int) {
	for n := from; n < before; n++ {
		c.send(0, c.tick(n), c.ids)
	}
}

// sendFalse sends a jam that no history should have.
func (c *scenario) sendFalse(producer *kgo.Client, partition int32, at time.Time, ids []string) {
	readings := map[string]int{}
	for _, id := range ids {
		readings[id] = 120
	}
	c.produce(producer, partition, at, readings)
}

func (c *scenario) produce(producer *kgo.Client, partition int32, at time.Time, readings map[string]int) {
	message, err := json.Marshal(map[string]any{"time": at, "readings": readings})
	c.check(err)
	c.check(producer.ProduceSync(c.t.Context(), &kgo.Record{Partition: partition, Value: message}).FirstErr())
	c.messages++
}

func (c *scenario) trackingFlags(data string) []string {
	return []string{"--data", data, "--network", c.network, "--name", c.Name, "--measure=density", "--interval", c.interval.String()}
}

func (c *scenario) serve(data string, flags ...string) *served {
	return startServe(c.t, slices.Concat(c.trackingFlags(data), []string{"--brokers", c.Cluster.Brokers[0], "--grace=300ms"}, flags)...)
}

func (c *scenario) await(what string, done func() bool) {
	c.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.t.Fatal("gave up waiting for " + what)
		}
	}
}

// metric returns the sum of the series that match a pattern, or -1 if there is none.
func (c *scenario) metric(s *served, pattern string) int {
	_, page := s.request(c.t, "GET", "/metrics", "")
	series, sum := regexp.MustCompile(`(?m)^tailback_`+pattern+`.* (\S+)$`).FindAllStringSubmatch(page, -1), 0
	if series == nil {
		return -1
	}
	for _, match := range series {
		value, err := strconv.ParseFloat(match[1], 64)
		c.check(err)
		sum += int(value)
	}
	return sum
}

func (c *scenario) rejected(s *served, reason string) int {
	return c.metric(s, `readings_rejected_total.*reason="`+reason+`"`)
}

// awaitCounted waits until so many readings have been used or rejected, and stored.
func (c *scenario) awaitCounted(s *served, readings int) {
	c.t.Helper()
	c.await(fmt.Sprint(readings, " readings to be counted"), func() bool { return c.metric(s, `readings_(?:used|rejected)_total`) >= readings })
}

func (c *scenario) awaitReadiness(s *served, want int) {
	c.t.Helper()
	c.await(fmt.Sprint("/readyz to answer ", want), func() bool {
		status, _ := s.request(c.t, "GET", "/readyz", "")
		return status == want
	})
}

// awaitTick waits until the history has come to a tick, and the tracker is ready.
func (c *scenario) awaitTick(s *served, at time.Time) {
	c.t.Helper()
	c.await("the tick at "+at.String(), func() bool {
		var network struct{ Last time.Time }
		_, answer := s.request(c.t, "GET", "/v1/networks/"+c.Name, "")
		return json.Unmarshal([]byte(answer), &network) == nil && !network.Last.Before(at)
	})
	c.awaitReadiness(s, http.StatusOK)
}

func (c *scenario) export(data string) string { return liveOutput(c.t, "export", "--data", data) }

// replayed returns the export of a direct replay of the honest readings.
func (c *scenario) replayed() string {
	log, data := filepath.Join(c.t.TempDir(), "log.csv"), c.t.TempDir()
	c.check(os.WriteFile(log, []byte("time,segment,density\n"+strings.Join(slices.Sorted(slices.Values(c.honest)), "")), 0o600))
	liveOutput(c.t, append([]string{"replay", log}, c.trackingFlags(data)...)...)
	return c.export(data)
}

func (c *scenario) wantExport(data, want string) {
	c.t.Helper()
	if got := c.export(data); got != want {
		c.t.Fatalf("the export has %d rows, and differs from the %d that it should have", strings.Count(got, "\n"), strings.Count(want, "\n"))
	}
}

func (c *scenario) rebuild(data string, flags ...string) (rebuilt string) {
	rebuilt = c.t.TempDir()
	liveOutput(c.t, append([]string{"rebuild", "--data", data, "--out", rebuilt}, flags...)...)
	return rebuilt
}

func (c *scenario) deleteTopic(topic string) {
	request := kmsg.NewPtrDeleteTopicsRequest()
	request.TopicNames, request.Topics = []string{topic}, []kmsg.DeleteTopicsRequestTopic{{Topic: &topic}}
	_, err := request.RequestWith(c.t.Context(), c.producer)
	c.check(err)
	c.await("the deletion of "+topic, func() bool {
		consumer := stream.NewConsumer(c.Cluster, topic)
		defer consumer.Close()
		_, err := consumer.Ends(c.t.Context())
		return err != nil
	})
}
