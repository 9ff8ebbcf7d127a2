package cli

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tailback": func() { os.Exit(Run()) }})
}

// TestScripts runs testdata/*.txtar. Besides testscript's own commands, a script
// has tailback and those below.
func TestScripts(t *testing.T) { runScripts(t, "testdata") }

// TestCases runs the scripts on invented data in the layouts of agencies' files. They
// find the files that are not text in $CASES.
func TestCases(t *testing.T) { runScripts(t, filepath.Join("testdata", "cases")) }

func runScripts(t *testing.T, dir string) {
	need.Time(t)
	cases, err := filepath.Abs(filepath.Join("testdata", "cases"))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                dir,
		RequireUniqueNames: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("CASES", cases)
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each run waits a second under -race
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":       scriptStatus,
			"citylog":      scriptCityLog,
			"city":         scriptCity,
			"firsthistory": scriptFirstHistory,
		},
	})
}

// scriptStatus runs a program as exec does, and checks its exit code:
//
//	status CODE PROGRAM [ARG...]
func scriptStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status CODE PROGRAM [ARG...]")
	}
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if want := scriptNumber(ts, args[0]); got != want {
		ts.Fatalf("exit code %d, want %d", got, want)
	}
}

// scriptCity writes a generated network as a GMNS folder. Its segments are s1,
// s2 and so on, and its nodes n1, n2 and so on.
//
//	city DIR SEGMENTS
func scriptCity(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: city DIR SEGMENTS")
	}
	ts.Check(fixtures.NewCity(scriptNumber(ts, args[1]), 1).WriteNetwork(ts.MkAbs(args[0])))
}

// scriptCityLog writes a wide log of densities for the city of the same size.
// It starts at 2026-03-02T07:00:00Z, in a Monday's peak, with a tick a minute,
// unless told otherwise.
//
//	citylog FILE SEGMENTS TICKS [START [INTERVAL]]
func scriptCityLog(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 3 || len(args) > 5 {
		ts.Fatalf("usage: citylog FILE SEGMENTS TICKS [START [INTERVAL]]")
	}
	timing := []string{"2026-03-02T07:00:00Z", "1m"}
	copy(timing, args[3:])
	start, err := time.Parse(time.RFC3339, timing[0])
	ts.Check(err)
	interval, err := time.ParseDuration(timing[1])
	ts.Check(err)

	var log bytes.Buffer
	ts.Check(fixtures.NewCity(scriptNumber(ts, args[1]), 1).WriteLog(&log, start, interval, scriptNumber(ts, args[2])))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), log.Bytes(), 0o644))
}

func scriptNumber(ts *testscript.TestScript, arg string) int {
	n, err := strconv.Atoi(arg)
	ts.Check(err)
	return n
}
