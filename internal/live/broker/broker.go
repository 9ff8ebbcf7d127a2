// Package broker runs a Kafka broker inside the process, so that Tailback needs
// nothing else installed. It speaks Kafka's protocol to any client, but it is
// one node with no authentication, and so listens on loopback only.
package broker

import (
	"context"
	"errors"
	"fmt"
	"net"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// ErrNotLoopback is wrapped by the error for an address that other machines
// could reach.
var ErrNotLoopback = errors.New("the embedded broker has no authentication and listens on loopback only")

// Listen opens the socket for a broker. Port 0 picks a free one.
func Listen(ctx context.Context, address string) (net.Listener, error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	if host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return nil, fmt.Errorf("%s: %w", address, ErrNotLoopback)
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", address)
}

// Broker is a running broker.
type Broker struct {
	cluster *kfake.Cluster
	address string
}

// Start serves on a listener from Listen, which it takes over. It keeps its
// topics in dir, or in memory if dir is empty. Nothing locks dir: the caller
// must know that no other broker uses it. Records get the broker's time, whatever
// their topic's settings.
func Start(l net.Listener, dir string) (*Broker, error) {
	options := []kfake.Opt{
		kfake.NumBrokers(1),
		kfake.DefaultNumPartitions(1),
		kfake.ListenFn(func(string, string) (net.Listener, error) { return l, nil }),
	}
	if dir != "" {
		// A history's offsets are synced, and must never be ahead of the topic.
		options = append(options, kfake.DataDir(dir), kfake.SyncWrites(), kfake.BrokerConfigs(map[string]string{"log.segment.bytes": segmentBytes}))
	}
	cluster, err := kfake.NewCluster(options...)
	if err != nil {
		return nil, fmt.Errorf("starting the embedded broker in %s: %w", dir, err)
	}
	cluster.ControlKey(int16(kmsg.Produce), setTimestamps)
	return &Broker{cluster, l.Addr().String()}, nil
}

// Address returns the host and port at which clients reach the broker.
func (b *Broker) Address() string { return b.address }

// Close stops the broker.
func (b *Broker) Close() { b.cluster.Close() }
