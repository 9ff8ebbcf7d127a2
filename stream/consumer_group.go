package stream

import (
	"context"
	"fmt"

	"github.com/segmentio/kafka-go"
)

// Member says in whose name offsets are committed.
type Member struct {
	Group      string
	ID         string // as the group gave it; empty for a group that has no members
	Generation int    // of the group, if there is an ID
}

// CommitOffsets tells a consumer group the next offset of each Kafka partition, so that
// lag monitors can see it. It leaves out those that are negative. A Consumer never reads
// them back.
func (c *Consumer) CommitOffsets(ctx context.Context, m Member, offsets []int64) error {
	var commits []kafka.OffsetCommit
	for partition, offset := range offsets {
		if offset >= 0 {
			commits = append(commits, kafka.OffsetCommit{Partition: partition, Offset: offset})
		}
	}
	if len(commits) == 0 {
		return nil
	}
	if m.ID == "" {
		m.Generation = -1
	}
	res, err := c.client.OffsetCommit(ctx, &kafka.OffsetCommitRequest{
		GroupID: m.Group, GenerationID: m.Generation, MemberID: m.ID, Topics: map[string][]kafka.OffsetCommit{c.topic: commits},
	})
	if err != nil {
		return fmt.Errorf("consumer group %s: %w", m.Group, err)
	}
	for _, p := range res.Topics[c.topic] {
		if p.Error != nil {
			return fmt.Errorf("consumer group %s: %w", m.Group, p.Error)
		}
	}
	return nil
}
