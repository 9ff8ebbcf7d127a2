//go:build unix

package cli

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
)

// groupCase is the generated city's log in three parts, for a group to track.
type groupCase struct {
	liveCase
	kafkatest.Broker
	parts []string
	ends  []string // the last tick that each part is sure to close
}

func newGroupCase(t *testing.T) groupCase {
	c := groupCase{liveCase: cityCase(t)}
	text, err := os.ReadFile(c.log)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.SplitAfter(string(text), "\n")
	for i := range 3 {
		rows := lines[1+40*i:][:40]
		path := filepath.Join(t.TempDir(), "log.csv")
		if err := os.WriteFile(path, []byte(lines[0]+strings.Join(rows, "")), 0o600); err != nil {
			t.Fatal(err)
		}
		end, _, _ := strings.Cut(rows[39], ",")
		c.parts, c.ends = append(c.parts, path), append(c.ends, end)
	}
	return c
}

func eachGroupCase(t *testing.T, test func(*testing.T, groupCase)) {
	t.Parallel()
	c := newGroupCase(t)
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		t.Parallel()
		c := c
		c.Broker = b
		test(t, c)
	})
}

func (c groupCase) join(t *testing.T, data string, args ...string) *served {
	t.Helper()
	// Six seconds is the least that a default broker allows.
	return startServe(t, append(args, "--data", data, "--brokers", c.Cluster.Brokers[0], "--group", c.Name, "--group-timeout=6s", "--grace=1s")...)
}

func (c groupCase) send(t *testing.T, name string, part int) {
	t.Helper()
	liveOutput(t, "replay", c.parts[part], "--brokers", c.Cluster.Brokers[0], "--name", name)
}

func (c groupCase) sameExport(t *testing.T, data string) {
	t.Helper()
	if got := liveOutput(t, "export", "--data", data); got != c.export {
		t.Fatalf("the export has %d bytes and differs from the %d of a quiet run", len(got), len(c.export))
	}
}

// awaitOwner waits until s says that owner has a network, with its last tick at
// the given time. It follows no redirect.
func (s *served) awaitOwner(t *testing.T, name string, owner *served, last string) {
	t.Helper()
	path := "/v1/networks/" + name
	req, err := http.NewRequestWithContext(t.Context(), http.MethodGet, s.URL+path, nil)
	if err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		res, err := http.DefaultTransport.RoundTrip(req)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(res.Body)
		_ = res.Body.Close()
		switch {
		case s == owner && res.StatusCode == http.StatusOK && strings.Contains(strings.ReplaceAll(string(body), " ", ""), `"last":"`+last):
			return
		case s != owner && res.StatusCode == http.StatusTemporaryRedirect && res.Header.Get("Location") == owner.URL+path:
			return
		case time.Now().After(deadline):
			t.Fatalf("%s%s: %s %s %s; want the owner %s at %s", s.URL, path, res.Status, res.Header.Get("Location"), body, owner.URL, last)
		}
	}
}

func TestAnEmptyDiskTakesOverAfterAKill(t *testing.T) {
	eachGroupCase(t, func(t *testing.T, c groupCase) {
		seeded, empty := t.TempDir(), t.TempDir()
		liveOutput(t, append([]string{"replay", c.parts[0], "--data", seeded, "--name", c.Name}, c.flags...)...)
		first := c.join(t, seeded)
		c.send(t, c.Name, 1)
		first.awaitOwner(t, c.Name, first, c.ends[1])
		second := c.join(t, empty, "--name", c.Name)
		second.awaitOwner(t, c.Name, first, "")
		c.send(t, c.Name, 2)
		_ = first.signal(os.Kill)
		second.awaitOwner(t, c.Name, second, c.ends[2])
		second.stop(t)
		c.sameExport(t, empty)
	})
}

func TestAPausedOwnerDamagesNothing(t *testing.T) {
	eachGroupCase(t, func(t *testing.T, c groupCase) {
		data, args := []string{t.TempDir(), t.TempDir()}, append([]string{"--name", c.Name}, c.flags...)
		first := c.join(t, data[0], args...)
		c.send(t, c.Name, 0)
		first.awaitOwner(t, c.Name, first, c.ends[0])
		second := c.join(t, data[1], args...)
		second.awaitOwner(t, c.Name, first, "")
		if err := first.cmd.Process.Signal(syscall.SIGSTOP); err != nil {
			t.Fatal(err)
		}
		c.send(t, c.Name, 1)
		second.awaitOwner(t, c.Name, second, c.ends[1])
		if err := first.cmd.Process.Signal(syscall.SIGCONT); err != nil {
			t.Fatal(err)
		}
		c.send(t, c.Name, 2)
		first.awaitOwner(t, c.Name, second, "")
		second.awaitOwner(t, c.Name, second, c.ends[2])
		second.stop(t)
		first.awaitOwner(t, c.Name, first, c.ends[2]) // from a stale disk
		first.stop(t)
		c.sameExport(t, data[0])
		c.sameExport(t, data[1])
	})
}

func (c groupCase) config(t *testing.T, names ...string) string {
	path, text := filepath.Join(t.TempDir(), "networks.yaml"), fmt.Sprintf("network: %q\nnetworks:\n", c.flags[1])
	for _, name := range names {
		text += "  - name: " + name + "\n"
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTwoNetworksAreDivided(t *testing.T) {
	eachGroupCase(t, func(t *testing.T, c groupCase) {
		a, b := c.Name+"-a", c.Name+"-b"
		config, data := c.config(t, a, b), t.TempDir()
		first := c.join(t, data, "--config", config)
		for _, name := range []string{a, b} {
			c.send(t, name, 0)
			first.awaitOwner(t, name, first, c.ends[0])
		}
		// The event stream of the network that stays must outlast the rebalance.
		req, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, first.URL+"/v1/networks/"+b+"/events", nil)
		events, err := http.DefaultTransport.RoundTrip(req)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = events.Body.Close() }()
		ended := make(chan struct{})
		go func() { _, _ = io.Copy(io.Discard, events.Body); close(ended) }()

		second := c.join(t, t.TempDir(), "--config", config)
		for name, owner := range map[string]*served{a: second, b: first} {
			c.send(t, name, 1)
			first.awaitOwner(t, name, owner, c.ends[1])
			second.awaitOwner(t, name, owner, c.ends[1])
		}
		select {
		case <-ended:
			t.Errorf("the rebalance interrupted a network that did not move (%s)", events.Status)
		default:
		}
		second.stop(t)
		for _, name := range []string{a, b} {
			c.send(t, name, 2)
			first.awaitOwner(t, name, first, c.ends[2])
		}
		first.stop(t)
		c.sameExport(t, filepath.Join(data, a))
		c.sameExport(t, filepath.Join(data, b))
	})
}

func TestAFailedNetworkLeavesTheOthers(t *testing.T) {
	eachGroupCase(t, func(t *testing.T, c groupCase) {
		bad, good := c.Name+"-bad", c.Name+"-good"
		config, data := c.config(t, bad, good), t.TempDir()
		if err := os.WriteFile(filepath.Join(data, bad), []byte("not a folder"), 0o600); err != nil {
			t.Fatal(err)
		}
		alone := startServe(t, "--config", config, "--data", data, "--brokers", c.Cluster.Brokers[0], "--grace=1s")
		c.send(t, good, 0)
		alone.awaitOwner(t, good, alone, c.ends[0])
		if status, answer := alone.request(t, "GET", "/readyz", ""); status != http.StatusServiceUnavailable || !strings.Contains(answer, bad) {
			t.Errorf("/readyz: %d %s", status, answer)
		}
		if err := alone.signal(os.Interrupt); alone.cmd.ProcessState.ExitCode() != 1 {
			t.Errorf("a serve in which a network failed ended with %v", err)
		}

		first := c.join(t, data, "--config", config)
		first.awaitOwner(t, good, first, c.ends[0])
		second := c.join(t, t.TempDir(), "--config", config)
		first.awaitOwner(t, bad, second, "")
	})
}
