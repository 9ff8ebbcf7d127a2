//go:build unix

package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/need"
)

// editedNetwork copies a generated network, without its first 20 links and with a new one.
func editedNetwork(t *testing.T, dir string) string {
	edited := t.TempDir()
	for _, name := range []string{"node.csv", "link.csv"} {
		text := readReleased(t, filepath.Join(dir, name))
		if name == "link.csv" {
			lines := bytes.SplitAfter(text, []byte("\n"))
			text = bytes.Join(append([][]byte{lines[0], []byte("new-"), lines[1]}, lines[21:]...), nil)
		}
		if err := os.WriteFile(filepath.Join(edited, name), text, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return edited
}

// storedVersions returns how many versions of its network a history has, and whether the
// latest has a tick.
func storedVersions(t *testing.T, data string) (versions int, used bool) {
	t.Helper()
	h, err := store.OpenReadOnly(data)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = h.Close() }()
	_, last, _ := h.Span()
	return len(h.Versions()), h.RoadsAt(last) == h.Latest()
}

// The replay is killed at the file's first write, which is the change, and at later times.
func TestANetworkChangeSurvivesKills(t *testing.T) {
	need.Time(t)
	t.Parallel()
	c, before := newGroupCase(t), t.TempDir()
	edited := editedNetwork(t, c.flags[1])
	liveOutput(t, append([]string{"replay", c.parts[0], "--data", before}, c.flags...)...)
	copyOfBefore := func() string {
		data := t.TempDir()
		if err := os.CopyFS(data, os.DirFS(before)); err != nil {
			t.Fatal(err)
		}
		return data
	}
	update := func(data string) []string {
		return []string{"replay", c.parts[1], c.parts[2], "--data", data, "--network", edited, "--update-network"}
	}
	whole := copyOfBefore()
	liveOutput(t, update(whole)...)
	want := liveOutput(t, "export", "--data", whole)

	beforeItsFirstTick := 0
	for _, delay := range []time.Duration{0, 0, time.Millisecond, 5 * time.Millisecond, 25 * time.Millisecond} {
		data := copyOfBefore()
		file, past := filepath.Join(data, "history.db"), time.Unix(1e9, 0)
		if err := os.Chtimes(file, past, past); err != nil {
			t.Fatal(err)
		}
		signalWhen(t, liveCommand(t, update(data)...), syscall.SIGKILL, func() bool {
			info, err := os.Stat(file)
			if err != nil || info.ModTime().Equal(past) {
				return false
			}
			time.Sleep(delay)
			return true
		})
		liveOutput(t, "verify", "--data", data)
		if versions, used := storedVersions(t, data); versions == 1 || !used {
			beforeItsFirstTick++
		}
		liveOutput(t, update(data)...)
		if versions, _ := storedVersions(t, data); versions != 2 || liveOutput(t, "export", "--data", data) != want {
			t.Errorf("killed after %v: the history has %d versions, or differs from that of an unbroken replay", delay, versions)
		}
	}
	if beforeItsFirstTick == 0 {
		t.Error("no replay was killed before the new network had a tick")
	}
}

func TestAGroupUpdatesItsNetworkOnce(t *testing.T) {
	eachGroupCase(t, func(t *testing.T, c groupCase) {
		edited, quiet, data := editedNetwork(t, c.flags[1]), t.TempDir(), []string{t.TempDir(), t.TempDir()}
		liveOutput(t, append([]string{"replay", c.parts[0], "--data", quiet}, c.flags...)...)
		liveOutput(t, "replay", c.parts[1], c.parts[2], "--data", quiet, "--network", edited, "--update-network")
		c.export = liveOutput(t, "export", "--data", quiet)

		// The outdated instance has the flag too, as one that keeps it in its configuration would.
		outdated := c.join(t, data[0], append([]string{"--name", c.Name, "--update-network"}, c.flags...)...)
		c.send(t, c.Name, 0)
		outdated.awaitOwner(t, c.Name, outdated, c.ends[0])
		outdated.stop(t)

		config := filepath.Join(t.TempDir(), "networks.yaml")
		text := "networks:\n  - name: " + c.Name + "\n    network: " + edited + "\n    update-network: true\n"
		if err := os.WriteFile(config, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		updated := c.join(t, data[1], "--config", config)
		c.send(t, c.Name, 1)
		updated.awaitOwner(t, c.Name, updated, c.ends[1])
		updated.stop(t)

		// It takes over first from a stale disk, and then without the flag from a current one.
		c.send(t, c.Name, 2)
		for _, flag := range []string{"--update-network", "--update-network=false"} {
			outdated = c.join(t, data[0], append([]string{flag}, c.flags...)...)
			outdated.awaitOwner(t, c.Name, outdated, c.ends[2])
			outdated.stop(t)
			if !strings.Contains(outdated.said.String(), "carrying on with the latest") {
				t.Errorf("with %s, the outdated instance gave no warning", flag)
			}
		}
		if versions, _ := storedVersions(t, data[0]); versions != 2 {
			t.Errorf("the history has %d versions of its network, want 2", versions)
		}
		c.sameExport(t, data[0])

		// The way back to the earlier network is to update outside the group.
		alone := startServe(t, append([]string{"--update-network", "--data", data[0], "--brokers", c.Cluster.Brokers[0]}, c.flags...)...)
		alone.awaitOwner(t, c.Name, alone, c.ends[2])
		alone.stop(t)
		for _, s := range [][]string{{data[0]}, {data[1], "--config", config}} {
			instance := c.join(t, s[0], s[1:]...)
			instance.awaitOwner(t, c.Name, instance, c.ends[2])
			instance.stop(t)
		}
		if versions, _ := storedVersions(t, filepath.Join(data[1], c.Name)); versions != 3 {
			t.Errorf("after the way back, the history has %d versions of its network, want 3", versions)
		}
	})
}

func TestServeUpdatesOnceAndKeepsTheFreeSpeedsOfALog(t *testing.T) {
	t.Parallel()
	dir, data := t.TempDir(), t.TempDir()
	const links = "link_id,from_node_id,to_node_id,directed\na,1,2,true\n"
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	log := write("log.csv", "time,segment,speed,limit\n2026-03-02T08:00:00Z,a,40,80\n2026-03-02T08:01:00Z,a,41,80\n")
	liveOutput(t, "replay", log, "--columns", "free-speed=limit", "--network", write("link.csv", links), "--data", data)
	network := write("link.csv", links+"b,2,3,true\n")
	for _, flag := range []string{"--update-network", "--update-network", "--update-network=false"} {
		s := startServe(t, "--network", network, flag, "--data", data, "--broker-listen", "127.0.0.1:0")
		s.request(t, "GET", "/v1/networks/default", "") // which is answered once tracking has begun
		s.stop(t)
	}
	h, err := store.OpenReadOnly(data)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = h.Close() }()
	if speeds := h.Network().FreeSpeeds; len(h.Versions()) != 2 || !slices.Equal(speeds, []float64{80, 0}) {
		t.Errorf("the history has %d versions, and the free speeds %v", len(h.Versions()), speeds)
	}
}
