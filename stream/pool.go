package stream

import (
	"context"
	"net"
	"slices"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/fetch"
	"github.com/segmentio/kafka-go/protocol/listoffsets"
	"github.com/segmentio/kafka-go/protocol/metadata"
	"github.com/segmentio/kafka-go/protocol/produce"
)

// Pool is the connections of a kafka.Client or a kafka.Writer that uses only some
// topics. It is safe for concurrent use.
//
// A kafka.Transport has one setting both for how long it waits for metadata and for
// how long it keeps it. A Pool sets that high enough for a slow cluster, and starts
// afresh whenever a request shows that the metadata may be out of date.
type Pool struct{ transport *kafka.Transport }

// Pool returns a new Pool, which asks for the metadata of these topics only. The
// caller must Close it.
func (c Cluster) Pool(topics ...string) *Pool {
	t := c.Transport()
	t.MetadataTTL, t.MetadataTopics = requestTimeout, append([]string{}, topics...) // nil would mean all
	return &Pool{t}
}

// RoundTrip sends a request, as a kafka.RoundTripper.
func (p *Pool) RoundTrip(ctx context.Context, addr net.Addr, request kafka.Request) (kafka.Response, error) {
	response, err := p.transport.RoundTrip(ctx, addr, request)
	if err != nil || slices.ContainsFunc(errorCodes(response), meansOldMetadata) {
		p.forgetMetadata()
	}
	return response, err
}

// Close drops the connections, each once its request has ended.
func (p *Pool) Close() { p.transport.CloseIdleConnections() }

// forgetMetadata makes the next request connect and ask for metadata again.
func (p *Pool) forgetMetadata() { p.transport.CloseIdleConnections() }

func meansOldMetadata(code int16) bool {
	err := kafka.Error(code)
	return err == kafka.UnknownTopicOrPartition || err == kafka.LeaderNotAvailable || err == kafka.NotLeaderForPartition
}

// errorCodes lists those of a response whose request was routed or answered by the metadata.
func errorCodes(response protocol.Message) (codes []int16) {
	switch r := response.(type) {
	case *metadata.Response:
		for _, t := range r.Topics {
			codes = append(codes, t.ErrorCode)
		}
	case *produce.Response:
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				codes = append(codes, p.ErrorCode)
			}
		}
	case *listoffsets.Response:
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				codes = append(codes, p.ErrorCode)
			}
		}
	case *fetch.Response:
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				codes = append(codes, p.ErrorCode)
			}
		}
	case *rawFetch:
		for _, t := range r.response.Topics {
			for _, p := range t.Partitions {
				codes = append(codes, p.ErrorCode)
			}
		}
	}
	return codes
}
