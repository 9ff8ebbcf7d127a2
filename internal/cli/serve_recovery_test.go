package cli

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/live/cluster/changelog"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/internal/testkit/need"
)

// recoverFromTheFuture spoils a history, and follows "Recovering from bad data" in
// docs/guides/operations.md. move is the step between the rebuild and the start.
func (c *scenario) recoverFromTheFuture(serve func(data string, flags ...string) *served, move func(old, rebuilt string)) (rebuilt string) {
	t, data := c.t, c.t.TempDir()
	s := serve(data, "--max-ahead=9000h") // as the first release, which had no limit
	c.sendTicks(0, 70)
	for n := range 3 {
		c.sendFalse(c.producer, 0, c.tick(70+n).AddDate(1, 0, 0), c.ids)
	}
	c.awaitTick(s, c.tick(70).AddDate(1, 0, 0))
	s.stop(t)

	s = serve(data)
	c.sendTicks(70, 80)
	c.awaitCounted(s, 83*len(c.ids))
	c.awaitReadiness(s, http.StatusServiceUnavailable)
	s.stop(t)

	rebuilt = c.rebuild(data, "--until", time.Now().UTC().Format(time.RFC3339))
	move(data, rebuilt)
	s = serve(rebuilt)
	c.sendTicks(80, 85)
	c.awaitTick(s, c.tick(84))
	s.stop(t)
	if said := s.said.String(); strings.Contains(said, `"level":"error"`) || strings.Contains(said, "rejected:") {
		t.Errorf("after the recovery, the log says %s", said)
	}
	c.wantExport(rebuilt, c.replayed())
	return rebuilt
}

func TestRecoveryWithTheEmbeddedBroker(t *testing.T) {
	t.Parallel()
	c := newScenario(t, kafkatest.Broker{Name: "default"})
	serve := func(data string, flags ...string) *served {
		s := startServe(t, append(append(c.trackingFlags(data), "--broker-listen=127.0.0.1:0", "--grace=300ms", "--retention=30d"), flags...)...)
		c.Cluster.Brokers = s.Brokers
		c.check(c.Cluster.EnsureTopics(t.Context(), c.Name))
		c.producer = c.connect()
		return s
	}
	c.recoverFromTheFuture(serve, func(old, rebuilt string) {
		c.check(os.Rename(filepath.Join(old, "broker"), filepath.Join(rebuilt, "broker")))
	})
}

func TestRecoveryAlone(t *testing.T) {
	need.Time(t)
	eachScenario(t, 1, func(_ *testing.T, c *scenario) { c.recoverFromTheFuture(c.serve, func(_, _ string) {}) })
}

func TestRecoveryInAGroup(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		join := func(data string, flags ...string) *served {
			return c.serve(data, append(flags, "--group", c.Name, "--retention=30d")...)
		}
		rebuilt := c.recoverFromTheFuture(join, func(_, _ string) { c.deleteTopic(changelog.Topic(c.Name)) })
		empty := t.TempDir()
		other := join(empty)
		c.awaitTick(other, c.tick(84))
		other.stop(t)
		c.wantExport(empty, c.export(rebuilt))
	})
}

func TestRetentionLogsWhatItDeletes(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		s := c.serve(t.TempDir(), "--retention=1h")
		c.sendTicks(0, 70)
		c.awaitTick(s, c.tick(69))
		c.sendTicks(70, 130)
		c.awaitTick(s, c.tick(129))
		s.stop(t)
		want := `"ticks":64,"from":"` + c.tick(0).Format(time.RFC3339) + `","to":"` + c.tick(63).Format(time.RFC3339)
		if !strings.Contains(s.said.String(), want) {
			t.Errorf("the log lacks %s", want)
		}
	})
}
