package cli

import (
	"bufio"
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestPlantedJams runs a script that has three more commands:
//
//	serve DATA [FLAG...]  starts a server, and sets $BROKERS
//	interrupt             stops it
//	stream FROM TICKS     prints the jam and detector events that it streams, as JSON lines
func TestPlantedJams(t *testing.T) {
	var server *served
	testscript.Run(t, testscript.Params{
		Files: []string{"testdata/events/planted.txtar"},
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"serve": func(ts *testscript.TestScript, _ bool, args []string) {
				server = startServe(t, append([]string{"--broker-listen=127.0.0.1:0", "--data", ts.MkAbs(args[0])}, args[1:]...)...)
				ts.Setenv("BROKERS", server.Brokers[0])
			},
			"interrupt": func(*testscript.TestScript, bool, []string) { server.stop(t) },
			"stream": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(printStream(t.Context(), ts, server.URL+"/v1/networks/default/events?from="+args[0], scriptNumber(ts, args[1])))
			},
		},
	})
}

func printStream(ctx context.Context, ts *testscript.TestScript, url string, ticks int) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, http.NoBody)
	if err != nil {
		return err
	}
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		return err
	}
	defer func() { _ = res.Body.Close() }()
	for lines := bufio.NewScanner(res.Body); lines.Scan(); {
		if lines.Text() == "event: tick" {
			ticks--
			if ticks == 0 {
				return nil
			}
		} else if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok && strings.Contains(data, `"kind"`) {
			fmt.Fprintln(ts.Stdout(), data)
		}
	}
	return fmt.Errorf("the stream ended %d ticks early, with status %s", ticks, res.Status)
}
