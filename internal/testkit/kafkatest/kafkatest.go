// Package kafkatest runs tests against both the embedded broker and Apache
// Kafka. To include Apache Kafka:
//
//	export TAILBACK_TEST_KAFKA=$(scripts/kafka.sh start /tmp/kafka)
package kafkatest

import (
	"crypto/rand"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/stream"
)

// Broker is a running broker, which other tests may be using too.
type Broker struct {
	Cluster stream.Cluster
	Name    string // a fresh name for a network, so that its topics are the test's own
}

// Each runs test once on each kind of broker, as the subtests "embedded" and
// "apache".
func Each(t *testing.T, test func(t *testing.T, b Broker)) {
	t.Helper()
	t.Run("embedded", func(t *testing.T) { test(t, Embedded(t)) })
	t.Run("apache", func(t *testing.T) { test(t, Apache(t)) })
}

// Embedded starts an embedded broker that lasts as long as the test.
func Embedded(t testing.TB) Broker {
	t.Helper()
	l, err := broker.Listen(t.Context(), "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	b, err := broker.Start(l, "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Close)
	return at(b.Address())
}

// Apache returns the Apache Kafka that all tests share.
func Apache(t testing.TB) Broker {
	t.Helper()
	return at(need.Env(t, "TAILBACK_TEST_KAFKA", "the address of an Apache Kafka (see scripts/kafka.sh)"))
}

func at(address string) Broker {
	return Broker{stream.Cluster{Brokers: []string{address}}, "test-" + strings.ToLower(rand.Text()[:12])}
}
