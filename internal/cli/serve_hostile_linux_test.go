package cli

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/stream"
)

// capMemory makes "tailback" mean a process that can have 1 GB of memory.
func capMemory(t *testing.T) {
	dir := t.TempDir()
	program, err := exec.LookPath("tailback")
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		program = filepath.Join(t.TempDir(), "tailback") // the race detector alone needs more
		err = exec.CommandContext(t.Context(), "go", "build", "-o", program, "../../cmd/tailback").Run()
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "tailback"), fmt.Appendf(nil, "#!/bin/sh\nulimit -d 976562 && exec '%s' \"$@\"\n", program), 0o700)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
}

func packRecords(codec compress.Compression, plain []byte) []byte {
	var b bytes.Buffer
	w := codec.Codec().NewWriter(&b)
	_, _ = w.Write(plain)
	_ = w.Close()
	return b.Bytes()
}

func oneRecord(value string) []byte {
	body := (&kmsg.Record{Value: []byte(value)}).AppendTo(nil)[1:]
	return append(binary.AppendVarint(nil, int64(len(body))), body...)
}

// recordBatch returns a batch that claims count records, with a true checksum.
func recordBatch(codec compress.Compression, count int32, records []byte) []byte {
	raw := (&kmsg.RecordBatch{
		Length: int32(49 + len(records)), PartitionLeaderEpoch: -1, Magic: 2, Attributes: int16(codec), LastOffsetDelta: count - 1,
		FirstTimestamp: time.Now().UnixMilli(), MaxTimestamp: time.Now().UnixMilli(),
		ProducerID: -1, ProducerEpoch: -1, FirstSequence: -1, NumRecords: count, Records: records,
	}).AppendTo(nil)
	binary.BigEndian.PutUint32(raw[17:], crc32.Checksum(raw[21:], crc32.MakeTable(crc32.Castagnoli)))
	return append(binary.BigEndian.AppendUint32(nil, uint32(len(raw))), raw...)
}

func TestHostileMessagesUnderAMemoryCap(t *testing.T) {
	need.Time(t)
	capMemory(t)
	network, data := t.TempDir(), t.TempDir()
	if err := fixtures.NewCity(200, 1).WriteNetwork(network); err != nil {
		t.Fatal(err)
	}
	s := startServe(t, "--data", data, "--network", network, "--broker-listen=127.0.0.1:0", "--grace=100ms")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cluster := stream.Cluster{Brokers: s.Brokers}
	if err := cluster.EnsureTopics(ctx, "default"); err != nil {
		t.Fatal(err)
	}
	pool := cluster.Transport()
	defer pool.CloseIdleConnections()
	send := func(batch []byte) {
		t.Helper()
		res, err := (&kafka.Client{Addr: kafka.TCP(s.Brokers...), Transport: pool}).RawProduce(ctx, &kafka.RawProduceRequest{
			Topic: stream.ReadingsTopic("default"), RequiredAcks: kafka.RequireAll, RawRecords: protocol.RawRecordSet{Reader: bytes.NewReader(batch)},
		})
		if err != nil || res.Error != nil {
			t.Fatal(err, res)
		}
	}
	message := func(value string) []byte {
		return recordBatch(compress.Zstd, 1, packRecords(compress.Zstd, oneRecord(value)))
	}
	const head, tooLarge = "\x82\xa4time\x01\xa8readings", "unpacks to more than 16 MiB"
	zeros := make([]byte, 8<<20)
	cases := []struct {
		batch []byte
		want  string
	}{
		{message("\xdd\xff\xff\xff\xff"), "neither a JSON object nor a MessagePack map"},
		{message(head + "\xdf\xff\xff\xff\xff"), "ends early"},
		{message(head + "\x81\xdb\xff\xff\xff\xff"), "longer than the message"},
		{message("\x81\xa1x" + strings.Repeat("\x91", 15<<20)), "nested"},
		{message(`{"x":` + strings.Repeat("[", 15<<20)), "exceeded max depth"},
		{message(head + "\xdf\x00\x70\x00\x00" + strings.Repeat("\x01", 2*0x700000)), "split it"},
		{recordBatch(compress.Gzip, 1, bytes.Repeat(packRecords(compress.Gzip, zeros), 100)), tooLarge},
		{recordBatch(compress.Zstd, 1, bytes.Repeat(packRecords(compress.Zstd, zeros), 500)), tooLarge},
		{recordBatch(compress.Lz4, 1, packRecords(compress.Lz4, bytes.Repeat(zeros, 8))), tooLarge},
		{recordBatch(compress.Snappy, 1, []byte("\xff\xff\xff\xff\x07claims 2 GB")), tooLarge},
		{recordBatch(compress.Gzip, 1, []byte("not gzip at all")), "batch cannot be read"},
		{recordBatch(compress.None, 1, []byte("\xfe\xff\xff\xff\x0f")), "longer than its batch"},
		{recordBatch(compress.None, 1<<30, oneRecord("one of a billion")), "longer than its batch"},
	}
	for _, c := range cases {
		send(c.batch)
	}
	for i, codec := range []compress.Compression{compress.Gzip, compress.Snappy, compress.Lz4, compress.Zstd} {
		send(recordBatch(codec, 1, packRecords(codec, oneRecord(fmt.Sprintf(`{"time":1583136000,"readings":{"s%d":3%d.5}}`, i+1, i)))))
	}

	for m, err := range stream.Subscribe(ctx, cluster, stream.RejectsTopic("default"), true) {
		var r stream.Reject
		if err != nil || stream.Unmarshal(m.Value, &r) != nil || r.Reason != "malformed" || !strings.Contains(r.Detail, cases[0].want) {
			t.Fatalf("offset %d: %s: %s, %v; want %q", r.Offset, r.Reason, r.Detail, err, cases[0].want)
		}
		cases = cases[1:]
		if len(cases) == 0 {
			break
		}
	}
	for _, err := range stream.Subscribe(ctx, cluster, stream.PartitionsTopic("default"), true) {
		if err != nil {
			t.Fatal(err)
		}
		break
	}
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	t.Logf("peak memory: %s kB", strings.Fields(peak)[0])
	s.stop(t)
	export := liveOutput(t, "export", "--data", data)
	if len(cases) > 0 || !strings.Contains(export, ",s1,30.5") || strings.Count(export, ".5") != 4 {
		t.Fatalf("%d rejects are missing, and the export starts %.300s", len(cases), export)
	}
}
