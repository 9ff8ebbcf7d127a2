package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// child is another run of this program. It takes a tick at a time, as pairs of
// 64-bit words: the time and the count of readings, then each segment and value.
type child struct {
	cmd     *exec.Cmd
	in      io.WriteCloser
	reports *json.Decoder
}

// report is a child's answer to a tick.
type report struct {
	Durations durations
	PeakMB    float64
}

func startChild(dir string) (*child, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(self, "-child", dir)
	cmd.Stderr = os.Stderr
	in, errIn := cmd.StdinPipe()
	out, errOut := cmd.StdoutPipe()
	if err := errors.Join(errIn, errOut); err != nil {
		return nil, err
	}
	return &child{cmd, in, json.NewDecoder(out)}, cmd.Start()
}

func (c *child) track(m tickInput) (r report, err error) {
	w := bufio.NewWriterSize(c.in, 1<<16)
	put := func(a, b uint64) {
		_, _ = w.Write(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(w.AvailableBuffer(), a), b)) // Flush reports any failure
	}
	put(uint64(m.at.UnixMilli()), uint64(len(m.readings)))
	for _, reading := range m.readings {
		put(uint64(reading.Segment), math.Float64bits(reading.Value))
	}
	if err := errors.Join(w.Flush(), c.reports.Decode(&r)); err != nil {
		return r, fmt.Errorf("the tracking process ended early: %w", err)
	}
	return r, nil
}

// stop waits for the child to end. One that fails has said why.
func (c *child) stop() {
	_ = c.in.Close()
	_ = c.cmd.Wait()
}

// runChild commits every tick on its own, as a live service does.
func runChild(dir string) error {
	history, err := store.Open(dir)
	if err != nil {
		return err
	}
	defer history.Close()
	r := timedHistory{history: history}
	r.tracker, err = recorder.Resume(history)
	if err != nil {
		return err
	}
	in, out := bufio.NewReaderSize(os.Stdin, 1<<16), json.NewEncoder(os.Stdout)
	for m := (tickInput{}); ; {
		if err := m.read(in); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		s, errAdd := r.add(m)
		peak, errPeak := meter.PeakMB()
		if err := errors.Join(errAdd, errPeak); err != nil {
			return err
		}
		if err := out.Encode(report{s, peak}); err != nil {
			return err
		}
	}
}

// read replaces m with the next tick, and reuses its memory.
func (m *tickInput) read(in io.Reader) (err error) {
	var pair [16]byte
	get := func() (a, b uint64) {
		_, err = io.ReadFull(in, pair[:])
		return binary.BigEndian.Uint64(pair[:8]), binary.BigEndian.Uint64(pair[8:])
	}
	ms, count := get()
	m.at, m.readings = time.UnixMilli(int64(ms)).UTC(), slices.Grow(m.readings[:0], int(count))
	for ; count > 0 && err == nil; count-- {
		segment, value := get()
		m.readings = append(m.readings, road.Reading{Time: int64(ms), Segment: road.Segment(segment), Value: math.Float64frombits(value)})
	}
	return err
}
