package cli

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/stream"
)

// served is a running "tailback serve".
type served struct {
	URL     string
	Brokers []string

	cmd    *exec.Cmd
	logged chan struct{}   // closed at the end of its log
	said   strings.Builder // its log after the address; read it once it has stopped
}

func liveCommand(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "tailback", args...) // TestMain puts it on the path
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	return cmd
}

func liveOutput(t *testing.T, args ...string) string {
	t.Helper()
	var log bytes.Buffer
	cmd := liveCommand(t, args...)
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("tailback %v: %v\n%s", args, err, &log)
	}
	return string(out)
}

func startServe(t *testing.T, args ...string) *served {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("stopping serve needs an interrupt signal")
	}
	s := &served{cmd: liveCommand(t, append([]string{"serve", "--listen=127.0.0.1:0"}, args...)...), logged: make(chan struct{})}
	pipe, err := s.cmd.StderrPipe()
	if err == nil {
		err = s.cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	log := bufio.NewScanner(pipe)
	for s.URL == "" && log.Scan() {
		t.Log(log.Text())
		_ = json.Unmarshal(log.Bytes(), s)
	}
	go func() {
		defer close(s.logged)
		for log.Scan() {
			t.Log(log.Text())
			s.said.WriteString(log.Text())
		}
	}()
	t.Cleanup(func() { _ = s.signal(os.Kill) })
	if s.URL == "" {
		t.Fatal("serve logged no address")
	}
	return s
}

func (s *served) signal(sig os.Signal) error {
	_ = s.cmd.Process.Signal(sig)
	<-s.logged
	return s.cmd.Wait()
}

func (s *served) stop(t *testing.T) {
	t.Helper()
	if err := s.signal(os.Interrupt); err != nil {
		t.Fatalf("serve, when interrupted: %v", err)
	}
}

func (s *served) request(t *testing.T, method, path, body string) (int, string) {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), method, s.URL+path, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	req.Header.Set("Content-Type", "application/json")
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = res.Body.Close() }()
	answer, _ := io.ReadAll(res.Body)
	return res.StatusCode, string(answer)
}

// liveCase is a log, and what a direct replay makes of it.
type liveCase struct {
	log    string
	name   string // of the network
	flags  []string
	export string
	labels map[int64]map[string]string // the export's partition, by Unix time and segment
}

func newLiveCase(t *testing.T, log string, flags ...string) liveCase {
	c, data := liveCase{log: log, name: "default", flags: flags, labels: map[int64]map[string]string{}}, t.TempDir()
	liveOutput(t, append([]string{"replay", log, "--data", data}, flags...)...)
	c.export = liveOutput(t, "export", "--data", data)
	for _, row := range strings.Fields(c.export)[1:] {
		cells := strings.Split(row, ",")
		at, err := time.Parse(time.RFC3339, cells[0])
		if err != nil {
			t.Fatal(err)
		}
		if c.labels[at.Unix()] == nil {
			c.labels[at.Unix()] = map[string]string{}
		}
		c.labels[at.Unix()][cells[1]] = cells[4]
	}
	return c
}

func cityCase(t *testing.T) liveCase {
	city, dir := fixtures.NewCity(300, 1), t.TempDir()
	var log bytes.Buffer
	if err := city.WriteLog(&log, time.Date(2026, 3, 2, 6, 30, 0, 0, time.UTC), time.Minute, 120); err != nil {
		t.Fatal(err)
	}
	if err := city.WriteNetwork(dir); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "log.csv"), log.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return newLiveCase(t, filepath.Join(dir, "log.csv"), "--network", dir)
}

// follow rebuilds the membership from the partitions topic alone, and holds it
// to the export for the first n ticks.
func (c liveCase) follow(t *testing.T, brokers []string, n int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cluster := stream.Cluster{Brokers: brokers}
	if err := cluster.EnsureTopics(ctx, c.name); err != nil {
		t.Fatal(err)
	}
	var membership stream.Membership
	for m, err := range stream.Subscribe(ctx, cluster, stream.PartitionsTopic(c.name), true) {
		var part stream.Partitions
		if err == nil {
			err = stream.Unmarshal(m.Value, &part)
		}
		if err != nil {
			t.Fatal(err)
		}
		tick, err := membership.Add(part)
		if err != nil {
			t.Fatal(err)
		} else if tick == nil {
			continue
		}
		want := c.labels[tick.Time.Unix()]
		if _, current := membership.Time(); !current || want == nil {
			t.Fatalf("%v: current is %v, and the export has %d segments", tick.Time, current, len(want))
		}
		for segment, label := range want {
			if got, _ := membership.Of(segment); got != label {
				t.Fatalf("%v: the topic puts %s in %q, the export in %q", tick.Time, segment, got, label)
			}
		}
		n--
		if n == 0 {
			return
		}
	}
	t.Fatalf("%d ticks were never published", n)
}

func (c liveCase) finish(t *testing.T, s *served, data string) {
	t.Helper()
	c.follow(t, s.Brokers, len(c.labels))
	s.stop(t)
	if got := liveOutput(t, "export", "--data", data); got != c.export {
		t.Fatalf("the export has %d bytes and differs from the %d of a direct replay", len(got), len(c.export))
	}
}

// backlog deals the log over three Kafka partitions of the readings topic, in
// runs of uneven length.
func (c liveCase) backlog(t *testing.T, cluster stream.Cluster) {
	staging := c.name + "-staging"
	liveOutput(t, "replay", c.log, "--brokers", cluster.Brokers[0], "--name", staging)

	pool := cluster.Transport()
	defer pool.CloseIdleConnections()
	client := kafka.Client{Addr: kafka.TCP(cluster.Brokers...), Transport: pool}
	topic := kafka.TopicConfig{Topic: stream.ReadingsTopic(c.name), NumPartitions: 3, ReplicationFactor: -1}
	if _, err := client.CreateTopics(t.Context(), &kafka.CreateTopicsRequest{Topics: []kafka.TopicConfig{topic}}); err != nil {
		t.Fatal(err)
	}
	err := cluster.EnsureTopics(t.Context(), c.name) // waits until the topic is known
	if err != nil {
		t.Fatal(err)
	}
	staged := stream.NewConsumer(cluster, stream.ReadingsTopic(staging))
	defer staged.Close()
	dealt := make([][]kafka.Record, topic.NumPartitions)
	for batch := (stream.Batch{End: 1}); batch.Next < batch.End; {
		if batch, err = staged.Fetch(t.Context(), 0, batch.Next); err != nil {
			t.Fatal(err)
		}
		for _, m := range batch.Messages {
			p := m.Offset * m.Offset / 7 % 3
			dealt[p] = append(dealt[p], kafka.Record{Value: kafka.NewBytes(m.Value)})
		}
	}
	for p, records := range dealt {
		for chunk := range slices.Chunk(records, 20) {
			res, err := client.Produce(t.Context(), &kafka.ProduceRequest{
				Topic: topic.Topic, Partition: p, RequiredAcks: kafka.RequireAll, Records: kafka.NewRecordReader(chunk...),
			})
			if err != nil || res.Error != nil {
				t.Fatal(err, res)
			}
		}
	}
}

func (c liveCase) run(t *testing.T) {
	t.Run("embedded broker", func(t *testing.T) {
		t.Parallel()
		data := t.TempDir()
		s := startServe(t, append([]string{"--data", data, "--broker-listen=127.0.0.1:0", "--grace=1s"}, c.flags...)...)
		liveOutput(t, "replay", c.log, "--brokers", s.Brokers[0])
		c.finish(t, s, data)
	})
	t.Run("three partitions and a kill", func(t *testing.T) {
		t.Parallel()
		kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
			c, data := c, t.TempDir()
			c.name = b.Name
			c.backlog(t, b.Cluster)
			args := append([]string{"--data", data, "--brokers", b.Cluster.Brokers[0], "--name", c.name, "--grace=1s", "--encoding=json"}, c.flags...)
			s := startServe(t, args...)
			c.follow(t, s.Brokers, 1)
			_ = s.signal(os.Kill)
			c.finish(t, startServe(t, args...), data)
		})
	})
}

func TestLiveCityMatchesReplay(t *testing.T) {
	t.Parallel()
	cityCase(t).run(t)
}

func TestLiveMelbourneMatchesReplay(t *testing.T) {
	t.Parallel()
	dir := need.Shared(t, "data/scored/melbourne-2013")
	newLiveCase(t, filepath.Join(dir, "readings.csv.gz"), "--network", dir, "--measure=index", "--interval=5m").run(t)
}

func TestPostedReadingOutlastsAKill(t *testing.T) {
	t.Parallel()
	network, data := t.TempDir(), t.TempDir()
	if err := fixtures.NewCity(200, 1).WriteNetwork(network); err != nil {
		t.Fatal(err)
	}
	const route = "/v1/networks/default/"
	s := startServe(t, "--data", data, "--network", network, "--broker-listen=127.0.0.1:0", "--grace=1h")
	if status, answer := s.request(t, "POST", route+"readings", `{"readings":{}}`); status != http.StatusBadRequest {
		t.Fatalf("a post with no time: %d %s", status, answer)
	}
	if status, answer := s.request(t, "POST", route+"readings", `{"time":"2020-03-02T08:00:10Z","readings":{"s1":31.5}}`); status != http.StatusAccepted {
		t.Fatalf("a good post: %d %s", status, answer)
	}
	_ = s.signal(os.Kill)

	s = startServe(t, "--data", data, "--broker-listen=127.0.0.1:0", "--grace=50ms")
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		if status, answer := s.request(t, "GET", route+"partitions", ""); status == http.StatusOK {
			break
		} else if time.Now().After(deadline) {
			t.Fatalf("no tick: %d %s", status, answer)
		}
	}
	s.stop(t)

	s = startServe(t, "--data", data)
	if _, answer := s.request(t, "GET", route+"segments/s1", ""); !strings.Contains(answer, "31.5") || s.Brokers != nil {
		t.Fatalf("the stored history, with brokers %v, answers %s", s.Brokers, answer)
	}
	s.stop(t)
}
