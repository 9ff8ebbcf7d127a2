package cli

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/stream"
)

func TestFaultAYearAheadDeletesNothing(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		data, backup, flags := t.TempDir(), t.TempDir(), []string{"--retention=30d", "--group", c.Name}
		s := c.serve(data, flags...)
		c.sendTicks(0, 200)
		c.awaitTick(s, c.tick(199))
		liveOutput(t, "backup", "--server", s.URL, backup)
		backedUp := c.export(backup)
		for n := range 3 {
			c.sendFalse(c.producer, 0, c.tick(200+n).AddDate(1, 0, 0), c.ids)
		}
		c.awaitReadiness(s, http.StatusServiceUnavailable) // the whole feed is being rejected
		c.sendTicks(200, 205)
		c.awaitTick(s, c.tick(204))
		s.stop(t)
		want := c.replayed()
		c.wantExport(data, want)

		s = c.serve(backup, flags...)
		c.awaitTick(s, c.tick(204))
		s.stop(t)
		c.wantExport(backup, want) // from the changelog
		kept, err := filepath.Glob(filepath.Join(backup, "replaced-*"))
		if err != nil || len(kept) != 1 {
			t.Fatalf("the backup is kept in %q: %v", kept, err)
		}
		c.wantExport(kept[0], backedUp)
	})
}

// inRealTime calls send with the present tick, once in each of so many.
func (c *scenario) inRealTime(ticks int, send func(now time.Time)) {
	for range ticks {
		time.Sleep(time.Until(time.Now().Truncate(c.interval).Add(c.interval + time.Millisecond)))
		send(time.Now().UTC().Truncate(c.interval))
	}
}

func TestFaultTwoFastClocksWhileTheFeedPauses(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		c.interval = 100 * time.Millisecond
		data, fast, rest, ahead := t.TempDir(), c.ids[:2], c.ids[2:], 0
		s := c.serve(data)
		sendFast := func(now time.Time) {
			c.sendFalse(c.producer, 0, now.Add(time.Hour), fast)
			ahead += len(fast)
		}
		sendRest := func(now time.Time) { c.send(0, now, rest) }
		c.inRealTime(5, sendRest)
		c.awaitCounted(s, len(c.honest))
		c.inRealTime(30, sendFast) // the night: ten times the grace period
		c.inRealTime(5, func(now time.Time) { sendFast(now); sendRest(now) })
		c.awaitCounted(s, len(c.honest)+ahead)
		if got := c.rejected(s, "ahead"); got != ahead || c.rejected(s, "late") > 0 {
			t.Errorf("%d of %d readings were ahead, and %d late", got, ahead, c.rejected(s, "late"))
		}
		s.stop(t)
		c.wantExport(data, c.replayed())
	})
}

// sendWithASlowThird sends 30 ticks. From one of them on, a third of the city reports
// three ticks behind. It returns the export that the first 20 should have.
func (c *scenario) sendWithASlowThird(partition int32, from int) (first20 string) {
	slow, punctual := c.ids[:len(c.ids)/3], c.ids[len(c.ids)/3:]
	for n := range 30 {
		c.send(0, c.tick(n), punctual)
		if n < from {
			c.send(partition, c.tick(n), slow)
		} else if from == 0 || n-3 >= from {
			c.send(partition, c.tick(n-3), slow)
		}
	}
	first20, _, _ = strings.Cut(c.replayed(), c.tick(20).Format(time.RFC3339))
	return first20
}

func (c *scenario) wantExportToBegin(data, want string) {
	c.t.Helper()
	if !strings.HasPrefix(c.export(data), want) {
		c.t.Fatal("the export differs from that of a direct replay")
	}
}

// A long grace period leaves it to the watermark, however slowly the test runs.
func TestFaultASlowThird(t *testing.T) {
	need.Time(t)
	t.Parallel()
	for _, from := range []int{0, 10} {
		t.Run(fmt.Sprint("on one partition from tick ", from), func(t *testing.T) {
			eachScenario(t, 1, func(t *testing.T, c *scenario) {
				want, data := c.sendWithASlowThird(0, from), t.TempDir()
				s := c.serve(data, "--grace=1h")
				c.awaitTick(s, c.tick(24))
				if from == 0 { // the partition has never passed the slow third, so the watermark waits for it
					if got := c.metric(s, "readings_rejected_total"); got != 0 {
						t.Errorf("%d readings were rejected", got)
					}
					s.stop(t)
					c.wantExportToBegin(data, want)
					return
				}
				if late := c.rejected(s, "late"); late <= 0 || late > 30*(len(c.ids)/3) || c.metric(s, "readings_rejected_total") != late {
					t.Errorf("%d readings were late, of %d rejected; want those of the slow third only", late, c.metric(s, "readings_rejected_total"))
				}
				s.stop(t)
				c.wantExportToBegin(c.rebuild(data), want)
				advice := regexp.MustCompile(`(--lateness) (\S+) would have kept`).FindStringSubmatch(s.said.String())
				if advice == nil {
					t.Fatal("the log advises no lateness")
				}

				data = t.TempDir()
				s = c.serve(data, "--grace=1h", advice[1], advice[2])
				c.awaitTick(s, c.tick(20))
				if got := c.metric(s, "readings_rejected_total"); got != 0 {
					t.Errorf("with --lateness %s, %d readings were rejected", advice[2], got)
				}
				s.stop(t)
				c.wantExportToBegin(data, want)
			})
		})
		t.Run(fmt.Sprint("on its own partition from tick ", from), func(t *testing.T) {
			eachScenario(t, 2, func(t *testing.T, c *scenario) {
				data := t.TempDir()
				s := c.serve(data, "--grace=1h")
				want := c.sendWithASlowThird(1, from)
				c.awaitTick(s, c.tick(20)) // and ready, though later ticks wait
				if got := c.metric(s, "readings_rejected_total"); got != 0 {
					t.Errorf("%d readings were rejected", got)
				}
				s.stop(t)
				c.wantExportToBegin(data, want)
			})
		})
	}
}

func TestFaultABackfillIsAddedByRebuild(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		data := t.TempDir()
		s := c.serve(data)
		c.sendTicks(0, 10)
		c.sendTicks(20, 30)
		c.awaitTick(s, c.tick(29))
		published := c.replayed()
		c.sendTicks(10, 20)
		c.awaitCounted(s, len(c.honest))
		if late, stored := c.rejected(s, "late"), c.metric(s, "late_stored_bytes"); late != 10*len(c.ids) || stored <= 0 {
			t.Errorf("%d readings were late, and take %d bytes", late, stored)
		}
		s.stop(t)
		c.wantExport(data, published)
		c.wantExport(c.rebuild(data), c.replayed())
	})
}

func TestFaultARestartJudgesFastClocksAlike(t *testing.T) {
	eachScenario(t, 2, func(t *testing.T, c *scenario) {
		c.interval = 100 * time.Millisecond
		throughout, restarted, sent := t.TempDir(), t.TempDir(), 0
		send := func(now time.Time) {
			c.send(0, now, c.ids[2:])
			c.sendFalse(c.producer, 1, now.Add(20*c.interval), c.ids[:2])
			sent += len(c.ids)
		}
		one, other := c.serve(throughout), c.serve(restarted)
		c.inRealTime(5, send)
		c.awaitCounted(other, len(c.honest))
		_ = other.signal(os.Kill)
		c.inRealTime(35, send)
		other = c.serve(restarted)
		c.inRealTime(5, send)
		c.awaitCounted(one, sent)
		c.awaitCounted(other, sent)
		if a, b := c.rejected(one, "ahead"), c.rejected(other, "ahead"); a != b || a < 35 {
			t.Errorf("%d readings were ahead for the tracker that ran throughout, and %d for the other", a, b)
		}
		one.stop(t)
		other.stop(t)
		c.wantExport(restarted, c.export(throughout))
	})
}

func TestFaultAbortedRecordsAreNoTraffic(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		data, sender := t.TempDir(), c.connect(kgo.TransactionalID(c.Name))
		s := c.serve(data)
		c.sendTicks(0, 5)
		c.check(sender.BeginTransaction())
		for n := 5; n < 15; n++ {
			c.sendFalse(sender, 0, c.tick(n), c.ids)
			c.sendTicks(n, n+1)
			if n == 10 { // a restart within the transaction
				c.awaitCounted(s, 3*len(c.ids)) // the ticks that the watermark has passed
				s.stop(t)
				s = c.serve(data)
			}
		}
		c.check(sender.EndTransaction(t.Context(), kgo.TryAbort))
		c.awaitTick(s, c.tick(14))
		s.stop(t)
		c.wantExport(data, c.replayed())
	})
}

func TestFaultLagMonitorsSeeTheTracker(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		topic, pool := stream.ReadingsTopic(c.Name), c.Cluster.Pool()
		defer pool.Close()
		monitor := kafka.Client{Addr: kafka.TCP(c.Cluster.Brokers...), Transport: pool}
		awaitNoLag := func(group string) {
			c.await("the offsets of group "+group, func() bool {
				res, err := monitor.OffsetFetch(t.Context(), &kafka.OffsetFetchRequest{GroupID: group, Topics: map[string][]int{topic: {0}}})
				return err == nil && len(res.Topics[topic]) == 1 && res.Topics[topic][0].CommittedOffset == c.messages
			})
		}
		s := c.serve(t.TempDir())
		c.sendTicks(0, 5)
		awaitNoLag("tailback." + c.Name)
		s.stop(t)

		// The offsets are not read back: a new history gets the whole topic.
		data := t.TempDir()
		s = c.serve(data)
		c.awaitTick(s, c.tick(4))
		s.stop(t)

		s = c.serve(data, "--group", c.Name)
		awaitNoLag(c.Name)
		c.sendTicks(5, 10)
		c.awaitTick(s, c.tick(9))
		awaitNoLag(c.Name)
		s.stop(t)
		c.wantExport(data, c.replayed())
	})
}

func TestMetricsExistBeforeTheirFirstEvent(t *testing.T) {
	eachScenario(t, 1, func(t *testing.T, c *scenario) {
		s := c.serve(t.TempDir())
		c.awaitReadiness(s, http.StatusOK)
		names := strings.Fields("lag_messages readings_used_total tick_duration_seconds_sum tick_duration_seconds_count last_tick_duration_seconds outbox_messages late_stored_bytes")
		for _, reason := range live.Reasons {
			names = append(names, `readings_rejected_total.*reason="`+reason+`"`)
		}
		for _, name := range names {
			if got := c.metric(s, name); got != 0 {
				t.Errorf("%s is %d (-1 if missing)", name, got)
			}
		}
	})
}
