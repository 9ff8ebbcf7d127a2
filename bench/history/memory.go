//go:build linux

package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// memory compares the peaks of commands on a history and on one ten times as long. The
// short one already fills several chunks and Parquet row groups.
func memory() error {
	const segments, days = 2000, 4
	var histories [2]string
	for i, times := range []int{1, 10} {
		var err error
		histories[i], err = generatedHistory(*tailback, "history", segments, times*days*ticksInDay)
		if err != nil {
			return err
		}
	}
	rebuilt := filepath.Join(*work, "rebuilt")
	for _, c := range []struct {
		name string
		args []string
	}{
		{"export as CSV", []string{"export", "--with", "density"}},
		{"export as Parquet", []string{"export", "--with", "density", "--format", "parquet"}},
		{"rebuild", []string{"rebuild", "--out", rebuilt}},
	} {
		var own, resident [2]float64
		for i, data := range histories {
			var err error
			own[i], resident[i], err = peakMB(exec.Command(*tailback, append(c.args, "--data", data)...))
			if err := cmp.Or(err, os.RemoveAll(rebuilt)); err != nil {
				return err
			}
		}
		what := fmt.Sprintf("%s, %d ÷ %d days: ", c.name, 10*days, days)
		row(what+"own memory", own[1], own[0], "MB", 1.2)
		row(what+"with the mapped pages of the file", resident[1], resident[0], "MB", 0)
	}
	return nil
}

// peakMB runs a command and returns its most anonymous memory, looked at every 2 ms, and
// its most resident memory. The second includes the pages of the history's file that it has
// read, which are the kernel's cache and are given up when memory is short.
func peakMB(cmd *exec.Cmd) (own, resident float64, err error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	if err := cmd.Start(); err != nil {
		return 0, 0, err
	}
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for tick := time.Tick(2 * time.Millisecond); ; {
		select {
		case err := <-done:
			if err != nil {
				return 0, 0, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
			}
			return own, resident, nil
		case <-tick:
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // fails once the process has ended
			own, resident = max(own, statusMB(status, "RssAnon:")), max(resident, statusMB(status, "VmHWM:"))
		}
	}
}

func statusMB(status []byte, field string) float64 {
	var kB float64
	_, rest, _ := strings.Cut(string(status), field)
	_, _ = fmt.Sscan(rest, &kB) // a process that is ending has no such field
	return kB / 1024
}
