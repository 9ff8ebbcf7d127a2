package stream

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/fetch"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Two requests go through kafka-go's connections but not through its decoder.
// It unpacks a fetched batch with no limit, trusts the counts in it, and does
// not know the ids of topics.

// topicIDsFrom is the first version of Metadata that has them, that of Kafka 2.8.
const topicIDsFrom = 10

// rawFetch is a fetch whose records stay as the broker stores them.
type rawFetch struct {
	*fetch.Request
	response kmsg.FetchResponse
}

func (f *rawFetch) Required(versions map[protocol.ApiKey]int16) bool {
	f.response.Version = versions[protocol.Fetch]
	return true
}

func (f *rawFetch) RawExchange(conn io.ReadWriter) (protocol.Message, error) {
	if err := protocol.WriteRequest(conn, f.response.Version, 0, clientID, f.Request); err != nil {
		return nil, err
	}
	return f, readResponse(conn, &f.response)
}

type fetchOptions struct {
	isolation kafka.IsolationLevel
	bytes     int32
	wait      time.Duration // for a message, if there is none
}

func (c *Consumer) fetchRaw(ctx context.Context, partition int, offset int64, o fetchOptions) (*kmsg.FetchResponseTopicPartition, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	f := &rawFetch{Request: &fetch.Request{
		ReplicaID: -1, SessionEpoch: -1, MaxWaitTime: int32(o.wait.Milliseconds()), MinBytes: 1, IsolationLevel: int8(o.isolation),
		// Only the partition has a limit. At this one, the embedded broker leaves out the aborted transactions.
		MaxBytes: math.MaxInt32,
		Topics: []fetch.RequestTopic{{Topic: c.topic, Partitions: []fetch.RequestPartition{{
			Partition: int32(partition), FetchOffset: offset, PartitionMaxBytes: o.bytes, CurrentLeaderEpoch: -1, LogStartOffset: -1,
		}}}},
	}}
	if _, err := c.client.pool.RoundTrip(ctx, c.client.Addr, f); err != nil {
		return nil, err
	}
	switch res := f.response; {
	case res.ErrorCode != 0:
		return nil, kafka.Error(res.ErrorCode)
	case len(res.Topics) != 1 || len(res.Topics[0].Partitions) != 1:
		return nil, kafka.UnknownTopicOrPartition
	case res.Topics[0].Partitions[0].ErrorCode != 0:
		return nil, kafka.Error(res.Topics[0].Partitions[0].ErrorCode)
	default:
		return &res.Topics[0].Partitions[0], nil
	}
}

// rawMetadata asks for the id of a topic.
type rawMetadata struct {
	topic    string
	response kmsg.MetadataResponse
}

func (*rawMetadata) ApiKey() protocol.ApiKey                 { return protocol.Metadata } //nolint:revive // kafka-go's name
func (*rawMetadata) Required(map[protocol.ApiKey]int16) bool { return true }

func (m *rawMetadata) RawExchange(conn io.ReadWriter) (protocol.Message, error) {
	request := &kmsg.MetadataRequest{Version: topicIDsFrom, Topics: []kmsg.MetadataRequestTopic{{Topic: &m.topic}}}
	if _, err := conn.Write(kmsg.NewRequestFormatter(kmsg.FormatterClientID(clientID)).AppendRequest(nil, request, 0)); err != nil {
		return nil, err
	}
	m.response.Version = topicIDsFrom
	return m, readResponse(conn, &m.response)
}

// TopicID returns the id that the cluster gave the topic when it was created.
// Offsets mean nothing under another id. It is empty before Kafka 2.8.
func (c *Consumer) TopicID(ctx context.Context) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	if has, err := c.hasTopicIDs(ctx); !has {
		return "", err
	}
	m := &rawMetadata{topic: c.topic}
	_, err := c.client.pool.RoundTrip(ctx, c.client.Addr, m)
	switch {
	case err != nil:
	case len(m.response.Topics) != 1 || kafka.Error(m.response.Topics[0].ErrorCode) == kafka.UnknownTopicOrPartition:
		err = ErrNoTopic
	case m.response.Topics[0].ErrorCode != 0:
		err = kafka.Error(m.response.Topics[0].ErrorCode)
	case m.response.Topics[0].TopicID == [16]byte{}:
		return "", nil
	default:
		c.noticeNewPartitions(ctx, len(m.response.Topics[0].Partitions))
		return hex.EncodeToString(m.response.Topics[0].TopicID[:]), nil
	}
	return "", fmt.Errorf("topic %s: %w", c.topic, err)
}

// noticeNewPartitions has Ends see added partitions at once, and not only when the
// cached metadata expires.
func (c *Consumer) noticeNewPartitions(ctx context.Context, count int) {
	if known, err := c.client.partitions(ctx, c.topic); err == nil && len(known) != count {
		c.client.pool.forgetMetadata()
	}
}

func (c *Consumer) hasTopicIDs(ctx context.Context) (bool, error) {
	if known := c.topicIDs.Load(); known != nil {
		return *known, nil
	}
	res, err := c.client.ApiVersions(ctx, &kafka.ApiVersionsRequest{})
	if err == nil {
		err = res.Error
	}
	if err != nil {
		return false, fmt.Errorf("topic %s: %w", c.topic, err)
	}
	has := false
	for _, key := range res.ApiKeys {
		has = has || key.ApiKey == int(protocol.Metadata) && key.MaxVersion >= topicIDsFrom
	}
	c.topicIDs.Store(&has)
	return has, nil
}

func readResponse(conn io.Reader, res kmsg.Response) error {
	var head [8]byte // the size, and the correlation id
	if _, err := io.ReadFull(conn, head[:]); err != nil {
		return err
	}
	size := int64(binary.BigEndian.Uint32(head[:])) - 4
	body := bytes.NewBuffer(make([]byte, 0, min(size, 2*fetchSize)+bytes.MinRead))
	if _, err := io.CopyN(body, conn, size); err != nil {
		return err
	}
	if res.IsFlexible() {
		body.Next(1) // the header's tags, of which Kafka defines none
	}
	return res.ReadFrom(body.Bytes())
}
