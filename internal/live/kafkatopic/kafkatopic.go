// Package kafkatopic creates Kafka topics and reads their settings.
package kafkatopic

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/segmentio/kafka-go"
)

// Create makes a topic with one partition and the cluster's default replication, unless it
// exists. If the cluster refuses the settings, as hosted ones may, Create tries again
// without the optional ones, and returns the refusal.
func Create(ctx context.Context, c *kafka.Client, topic string, required, optional []kafka.ConfigEntry) (refusal, err error) {
	err = create(ctx, c, topic, slices.Concat(required, optional))
	code, _ := errors.AsType[kafka.Error](err)
	if len(optional) > 0 && slices.Contains([]kafka.Error{kafka.PolicyViolation, kafka.InvalidConfiguration, kafka.InvalidRequest}, code) {
		refusal, err = err, create(ctx, c, topic, required)
	}
	if err != nil && !errors.Is(err, kafka.TopicAlreadyExists) {
		return nil, fmt.Errorf("creating topic %s: %w", topic, err)
	}
	return refusal, nil
}

func create(ctx context.Context, c *kafka.Client, topic string, settings []kafka.ConfigEntry) error {
	const clusterDefault = -1
	res, err := c.CreateTopics(ctx, &kafka.CreateTopicsRequest{
		Topics: []kafka.TopicConfig{{Topic: topic, NumPartitions: 1, ReplicationFactor: clusterDefault, ConfigEntries: settings}},
	})
	if err != nil {
		return err
	}
	return res.Errors[topic]
}

// Setting returns the value of one of a topic's settings, or "" if the cluster has no such setting.
func Setting(ctx context.Context, c *kafka.Client, topic, name string) (string, error) {
	res, err := c.DescribeConfigs(ctx, &kafka.DescribeConfigsRequest{Resources: []kafka.DescribeConfigRequestResource{
		{ResourceType: kafka.ResourceTypeTopic, ResourceName: topic, ConfigNames: []string{name}},
	}})
	if err != nil {
		return "", err
	}
	for _, r := range res.Resources {
		for _, entry := range r.ConfigEntries {
			if entry.ConfigName == name {
				return entry.ConfigValue, nil
			}
		}
		err = errors.Join(err, r.Error)
	}
	return "", err
}
