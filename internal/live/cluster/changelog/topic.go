package changelog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"

	"github.com/tailback/tailback/internal/live/kafkatopic"
)

// Topic returns the name of a network's changelog.
func Topic(network string) string { return "tailback." + network + ".changelog" }

// Claim takes over a network's changelog, creating it if need be, and reads it.
// It and the Log wait out every failure of Kafka.
func Claim(ctx context.Context, client *kafka.Client, network string, log zerolog.Logger) (*Log, error) {
	l := &Log{orderedLog: topic{client, Topic(network), log}, name: Topic(network), log: log, pause: 250 * time.Millisecond}
	return l, l.explain(l.claim(ctx))
}

const policy = "cleanup.policy"

// topic is an orderedLog in Kafka.
type topic struct {
	client *kafka.Client
	name   string
	log    zerolog.Logger
}

func (t topic) ensure(ctx context.Context) error {
	known, err := t.client.Metadata(ctx, &kafka.MetadataRequest{Topics: []string{t.name}})
	if err != nil {
		return err
	}
	if len(known.Topics) == 0 || errors.Is(known.Topics[0].Error, kafka.UnknownTopicOrPartition) {
		if err := t.create(ctx); err != nil {
			return err
		}
		return t.ensure(ctx) // another may have made it first
	}
	if n := len(known.Topics[0].Partitions); n > 1 {
		return fmt.Errorf("it has %d partitions; %w", n, errTopicSettings)
	}
	value, err := kafkatopic.Setting(ctx, t.client, t.name, policy)
	if err == nil && value != "" && value != "compact" {
		return fmt.Errorf("it has %s=%s, by which Kafka would delete history; %w", policy, value, errTopicSettings)
	}
	return err
}

func (t topic) create(ctx context.Context) error {
	refusal, err := kafkatopic.Create(ctx, t.client, t.name,
		[]kafka.ConfigEntry{{ConfigName: policy, ConfigValue: "compact"}},
		[]kafka.ConfigEntry{{ConfigName: "segment.bytes", ConfigValue: fmt.Sprint(64 << 20)}}) // the segment being written is never compacted
	if err != nil {
		return err
	}
	if refusal != nil {
		t.log.Warn().Err(refusal).Str("topic", t.name).
			Msg("the cluster refuses segment.bytes, so the changelog was created without it; it is compacted later, and a takeover may read more")
	}
	// News of a topic takes a moment to arrive.
	for range 100 {
		known, err := t.client.Metadata(ctx, &kafka.MetadataRequest{Topics: []string{t.name}})
		if err != nil || ctx.Err() != nil || len(known.Topics) > 0 && known.Topics[0].Error == nil {
			return errors.Join(err, ctx.Err())
		}
		time.Sleep(50 * time.Millisecond)
	}
	return kafka.LeaderNotAvailable
}

func (t topic) write(ctx context.Context, records []record) error {
	batch := make([]kafka.Record, len(records))
	for i, r := range records {
		key, value := r.encode()
		batch[i] = kafka.Record{Key: kafka.NewBytes(key), Value: kafka.NewBytes(value)}
	}
	res, err := t.client.Produce(ctx, &kafka.ProduceRequest{Topic: t.name, RequiredAcks: kafka.RequireAll, Records: kafka.NewRecordReader(batch...)})
	if err == nil {
		err = res.Error
	}
	return asRecreated(err)
}

// asRecreated returns errRecreated if err says that the claimed topic is gone.
func asRecreated(err error) error {
	if errors.Is(err, kafka.UnknownTopicOrPartition) || errors.Is(err, protocol.ErrNoTopic) || errors.Is(err, protocol.ErrNoPartition) {
		return errRecreated
	}
	return err
}

func (t topic) read(ctx context.Context, from int64, visit func(int64, record) error) error {
	for {
		res, err := t.client.Fetch(ctx, &kafka.FetchRequest{Topic: t.name, Offset: from, MinBytes: 1, MaxBytes: 4 << 20, MaxWait: time.Millisecond})
		if err == nil {
			err = res.Error
		}
		switch {
		case errors.Is(err, kafka.OffsetOutOfRange) && from == 0:
			// Some brokers move the start up as they compact.
			if from, err = t.start(ctx); err != nil {
				return err
			}
			continue
		case errors.Is(err, kafka.OffsetOutOfRange):
			return errRecreated
		case err != nil:
			return asRecreated(err)
		}
		from, err = visitFetched(res.Records, from, visit)
		if err != nil || from >= res.HighWatermark {
			return err
		}
	}
}

func (t topic) start(ctx context.Context) (int64, error) {
	res, err := t.client.ListOffsets(ctx, &kafka.ListOffsetsRequest{Topics: map[string][]kafka.OffsetRequest{t.name: {kafka.FirstOffsetOf(0)}}})
	if err != nil {
		return 0, err
	}
	if found := res.Topics[t.name]; len(found) == 1 && found[0].FirstOffset > 0 {
		return found[0].FirstOffset, nil
	}
	return 0, kafka.OffsetNotAvailable
}

// visitFetched returns the offset to fetch next.
func visitFetched(records kafka.RecordReader, from int64, visit func(int64, record) error) (int64, error) {
	for next := from; ; {
		raw, err := records.ReadRecord()
		if errors.Is(err, io.EOF) {
			// Compaction can leave a batch with no records, which must be stepped over.
			if s, ok := records.(*protocol.RecordStream); ok && len(s.Records) > 0 && next == from {
				next++
			}
			return next, nil
		} else if err != nil {
			return next, err
		}
		if raw.Offset < next { // a fetch starts where its batch does
			continue
		}
		key, keyErr := kafka.ReadAll(raw.Key)
		value, valueErr := kafka.ReadAll(raw.Value)
		if err := errors.Join(keyErr, valueErr); err != nil {
			return next, err
		}
		r, err := decode(key, value)
		if err != nil {
			return next, fmt.Errorf("offset %d: %w", raw.Offset, err)
		}
		if err := visit(raw.Offset, r); err != nil {
			return next, err
		}
		next = raw.Offset + 1
	}
}
