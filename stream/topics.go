package stream

import (
	"context"
	"errors"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/internal/live/kafkatopic"
)

// ReadingsTopic returns the topic from which a network's readings are tracked.
func ReadingsTopic(name string) string { return "tailback." + name + ".readings" }

// PartitionsTopic returns the topic that holds a network's [Partitions].
func PartitionsTopic(name string) string { return "tailback." + name + ".partitions" }

// EventsTopic returns the topic that holds a network's [Event] messages.
func EventsTopic(name string) string { return "tailback." + name + ".events" }

// RejectsTopic returns the topic that holds a network's [Reject] messages.
func RejectsTopic(name string) string { return "tailback." + name + ".rejects" }

// The setting by which a broker gives each record its own time, in place of the sender's.
const timestampType, brokerTime = "message.timestamp.type", "LogAppendTime"

// EnsureTopics creates those of a network's four topics that do not exist, each
// with one Kafka partition and the cluster's default replication. The readings topic
// gets message.timestamp.type=LogAppendTime, unless the cluster refuses that; see
// [Consumer.HasBrokerTime]. It needs no right to create topics if all are there.
func (c Cluster) EnsureTopics(ctx context.Context, name string) error {
	return c.ensure(ctx, name, ReadingsTopic(name), PartitionsTopic(name), EventsTopic(name), RejectsTopic(name))
}

// ensure returns once each of these topics of a network exists and can be written to.
func (c Cluster) ensure(ctx context.Context, name string, topics ...string) error {
	client := c.client(topics...)
	defer client.close()
	for _, topic := range topics {
		var optional []kafka.ConfigEntry
		if topic == ReadingsTopic(name) {
			optional = []kafka.ConfigEntry{{ConfigName: timestampType, ConfigValue: brokerTime}}
		}
		_, err := client.partitions(ctx, topic)
		if errors.Is(err, kafka.UnknownTopicOrPartition) {
			err = client.create(ctx, topic, optional)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c client) create(ctx context.Context, topic string, optional []kafka.ConfigEntry) error {
	ctx, cancel := context.WithTimeout(ctx, 3*requestTimeout)
	defer cancel()
	if _, err := kafkatopic.Create(ctx, c.Client, topic, nil, optional); err != nil {
		return err
	}
	// News of a topic takes a moment to reach every broker.
	for {
		_, err := c.partitions(ctx, topic)
		if err == nil || !sleep(ctx, 50*time.Millisecond) {
			return err
		}
	}
}

// HasBrokerTime reports whether the topic's record timestamps are set by the brokers,
// and not by the senders. It needs the right to describe the topic's configuration.
func (c *Consumer) HasBrokerTime(ctx context.Context) (bool, error) {
	value, err := kafkatopic.Setting(ctx, c.client.Client, c.topic, timestampType)
	return value == brokerTime, err
}
