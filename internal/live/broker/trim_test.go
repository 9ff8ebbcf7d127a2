package broker

import (
	"bytes"
	"io/fs"
	"path/filepath"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"
)

func TestTrimBoundsTheDiskAndSparesTheUnread(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	const topic, messages, size = "readings", 60, 512 << 10
	dir, long := t.TempDir(), time.Date(2013, 6, 1, 0, 0, 0, 0, time.UTC)
	l, err := Listen(t.Context(), "127.0.0.1:0")
	must(err)
	b, err := Start(l, dir)
	must(err)
	defer b.Close()
	pool := &kafka.Transport{}
	defer pool.CloseIdleConnections()
	client := &kafka.Client{Addr: kafka.TCP(b.Address()), Transport: pool}
	_, err = client.CreateTopics(t.Context(), &kafka.CreateTopicsRequest{Topics: []kafka.TopicConfig{{Topic: topic, NumPartitions: 1, ReplicationFactor: 1}}})
	must(err)
	for range messages {
		record := kafka.Record{Time: long, Value: kafka.NewBytes(bytes.Repeat([]byte{'x'}, size))}
		answer, err := client.Produce(t.Context(), &kafka.ProduceRequest{Topic: topic, RequiredAcks: kafka.RequireAll, Records: kafka.NewRecordReader(record)})
		must(err)
		must(answer.Error)
	}
	var log bytes.Buffer
	hour := func(n int64) time.Time { return long.Add(time.Duration(n) * time.Hour) }
	for _, step := range []struct{ hour, clock, read, start int64 }{
		{0, 99, 10, 0}, {1, 99, 20, 0},
		{9000, 1, 20, 0}, // a tick in the future
		{2, 99, 20, 10}, {3, 99, 15, 15}, {50, 99, 30, 20},
		{9000, 9000, 40, 30}, {50, 99, 45, 30}, // the history is put back
		{52, 99, 60, 45}, {54, 99, 60, 59},
	} {
		trimmer, err := b.NewTrimmer(dir, 2*time.Hour, zerolog.New(&log)) // as after a restart
		must(err)
		must(trimmer.Trim(hour(step.hour), hour(step.clock), Offsets{topic: {0: step.read}}))
		if got := b.cluster.PartitionInfos(topic)[0].LogStartOffset; got != step.start {
			t.Errorf("at hour %d the topic starts at %d, want %d", step.hour, got, step.start)
		}
	}
	if want := `"topic":"readings","partition":0,"messages":5,"before_offset":15`; !bytes.Contains(log.Bytes(), []byte(want)) {
		t.Errorf("the log lacks %s: %s", want, &log)
	}
	var left int64
	must(filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			left += info.Size()
		}
		return err
	}))
	if left > messages*size/3 {
		t.Errorf("%d of %d bytes are still on disk", left, messages*size)
	}
}
