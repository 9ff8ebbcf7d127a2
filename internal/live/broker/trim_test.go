package broker

import (
	"bytes"
	"io/fs"
	"path/filepath"
	"testing"
	"time"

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
	for _, step := range []struct{ hour, read, start int64 }{
		{0, 10, 0}, {1, 20, 0}, {2, 20, 10}, {3, 15, 15}, {50, 60, 20}, {52, 60, 59},
	} {
		trimmer, err := b.NewTrimmer(dir, 2*time.Hour) // as after a restart
		must(err)
		must(trimmer.Trim(long.Add(time.Duration(step.hour)*time.Hour), Offsets{topic: {0: step.read}}))
		if got := b.cluster.PartitionInfos(topic)[0].LogStartOffset; got != step.start {
			t.Errorf("at hour %d the topic starts at %d, want %d", step.hour, got, step.start)
		}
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
