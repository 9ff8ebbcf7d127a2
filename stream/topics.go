package stream

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"
)

// ReadingsTopic returns the topic from which a network's readings are tracked.
func ReadingsTopic(name string) string { return "tailback." + name + ".readings" }

// PartitionsTopic returns the topic that holds a network's [Partitions].
func PartitionsTopic(name string) string { return "tailback." + name + ".partitions" }

// EventsTopic returns the topic that holds a network's [Event] messages.
func EventsTopic(name string) string { return "tailback." + name + ".events" }

// RejectsTopic returns the topic that holds a network's [Reject] messages.
func RejectsTopic(name string) string { return "tailback." + name + ".rejects" }

// EnsureTopics creates those of a network's four topics that do not exist, each
// with one Kafka partition and the cluster's default replication. It needs no
// right to create topics if all are there.
func (c Cluster) EnsureTopics(ctx context.Context, name string) error {
	return c.ensure(ctx, ReadingsTopic(name), PartitionsTopic(name), EventsTopic(name), RejectsTopic(name))
}

// ensure returns once every topic exists and can be written to.
func (c Cluster) ensure(ctx context.Context, topics ...string) error {
	ctx, cancel := context.WithTimeout(ctx, 3*requestTimeout)
	defer cancel()
	client := c.client()
	defer client.close()
	for _, topic := range topics {
		_, err := client.partitions(ctx, topic)
		if errors.Is(err, kafka.UnknownTopicOrPartition) {
			err = client.create(ctx, topic)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c client) create(ctx context.Context, topic string) error {
	const clusterDefault = -1
	res, err := c.CreateTopics(ctx, &kafka.CreateTopicsRequest{
		Topics: []kafka.TopicConfig{{Topic: topic, NumPartitions: 1, ReplicationFactor: clusterDefault}},
	})
	if err == nil {
		err = res.Errors[topic]
	}
	if err != nil && !errors.Is(err, kafka.TopicAlreadyExists) {
		return fmt.Errorf("creating topic %s: %w", topic, err)
	}
	// News of a topic takes a moment to reach every broker.
	for {
		_, err := c.partitions(ctx, topic)
		if err == nil || !sleep(ctx, 50*time.Millisecond) {
			return err
		}
	}
}
