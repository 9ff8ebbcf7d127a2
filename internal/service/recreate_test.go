package service

import (
	"testing"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/stream"
)

// The new topic is longer than the old, so the stored offset still lies in it.
func TestTopicDeletedAndRefilledIsReadFromItsStart(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		r.send(at(0, `"s1":10`))
		r.start()
		r.awaitLevels(10)
		r.stop()

		pool, topic := r.cluster.Transport(), stream.ReadingsTopic(r.name)
		defer pool.CloseIdleConnections()
		client := kafka.Client{Addr: kafka.TCP(r.cluster.Brokers...), Transport: pool}
		res, err := client.DeleteTopics(r.ctx, &kafka.DeleteTopicsRequest{Topics: []string{topic}})
		check(t, err)
		check(t, res.Errors[topic])
		r.await("the topic gone", func() bool {
			consumer := stream.NewConsumer(r.cluster, topic)
			defer consumer.Close()
			_, err := consumer.Ends(r.ctx)
			return err != nil
		})
		check(t, r.cluster.EnsureTopics(r.ctx, r.name))
		r.send(at(1, `"s1":11`), at(2, `"s1":12`))
		r.start()
		r.awaitLog("recreated")
		r.awaitLevels(10, 11, 12)
	})
}
