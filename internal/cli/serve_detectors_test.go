package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/tempfiles"
)

// Only the first serve is given the table, in a --config file. The second finds it in the history.
func TestServeJoinsDetectorsAndRemembersHow(t *testing.T) {
	t.Parallel()
	minutes := func(from, to int) string {
		log := "time,site,detector,volume,speed\n"
		for minute := from; minute < to; minute++ {
			for lane := 1; lane <= 3; lane++ {
				log += fmt.Sprintf("2026-03-02 08:%02d,0970,%d,%d,%d\n", minute, lane, minute+lane, 60-minute*lane)
			}
		}
		return log
	}
	dir := tempfiles.Folder(t, "link.csv", "link_id,from_node_id,to_node_id\na,1,2\nb,2,3\n",
		"lanes.txt", "site,detector,segment\n970,1,a\n970,2,a\n970,3,b\n", "first.txt", minutes(0, 5), "second.txt", minutes(5, 10))
	in := func(name string) string { return filepath.Join(dir, name) }
	config := filepath.Join(tempfiles.Folder(t, "networks.yaml",
		fmt.Sprintf("networks:\n- name: default\n  network: %q\n  measure: speed\n  detectors: %q\n", in("link.csv"), in("lanes.txt"))), "networks.yaml")
	direct, live := t.TempDir(), t.TempDir()
	liveOutput(t, "replay", in("first.txt"), in("second.txt"), "--network", in("link.csv"), "--detectors", in("lanes.txt"), "--measure=speed", "--data", direct)

	for i, flags := range [][]string{{"--config", config, "--data", live}, {"--data", filepath.Join(live, "default")}} {
		s := startServe(t, append(flags, "--broker-listen=127.0.0.1:0", "--grace=1s")...)
		liveOutput(t, "replay", in([]string{"first.txt", "second.txt"}[i]), "--measure=speed", "--brokers", s.Brokers[0])
		s.awaitAnswer(t, "/v1/networks", fmt.Sprintf(`"last":"2026-03-02T08:%02d:00Z"`, 4+5*i))
		s.stop(t)
	}
	want := liveOutput(t, "export", "--with=speed,volume", "--data", direct)
	if got := liveOutput(t, "export", "--with=speed,volume", "--data", filepath.Join(live, "default")); got != want || strings.Count(got, "\n") != 21 {
		t.Errorf("serve stored\n%s\nand replay\n%s", got, want)
	}
}
