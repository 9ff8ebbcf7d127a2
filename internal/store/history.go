// Package store keeps a history on disk: its networks and settings, every tick with
// its values, and all that is needed to carry on after a stop or a crash.
package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// History is one network's stored history. It is safe for concurrent use.
type History struct {
	file     *file
	settings tracker.Settings       // as when it was opened
	holidays atomic.Pointer[string] // the only setting that can change
	zone     *time.Location

	writing  sync.Mutex
	lastJams *jamsAndFaults // the jams of the last committed tick, or nil; under writing

	retention Retention // under writing
	backingUp sync.Mutex
	copying   atomic.Bool // a backup is reading, so nothing may expire
	expired   atomic.Bool // some ticks have, since the history was opened

	changed  atomic.Pointer[chan struct{}]
	span     atomic.Pointer[span] // of the committed ticks; nil if there are none
	versions atomic.Pointer[[]*Roads]
	summary  atomic.Pointer[summary]

	recent recentTicks
}

type span struct{ first, last time.Time }

// Open opens the history in dir for one process to read and write. The error
// wraps ErrNoHistory if there is none.
func Open(dir string) (*History, error) { return open(dir, false, nil) }

// OpenReadOnly is like Open, but shares the history with other readers.
func OpenReadOnly(dir string) (*History, error) { return open(dir, true, nil) }

// open reads the network from the file unless it is given.
func open(dir string, readOnly bool, net *road.Network) (*History, error) {
	level := checkHeaders | checkBranches
	if !readOnly {
		level |= checkLeaves
	}
	h, err := openPath(filepath.Join(dir, fileName), readOnly, net, level)
	return h, advise(dir, err)
}

func openPath(path string, readOnly bool, net *road.Network, level pageChecks) (*History, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%w in %s; make one with tailback replay or tailback serve", ErrNoHistory, filepath.Dir(path))
	case err != nil:
		return nil, err
	case info.Size() < 1<<13: // less than bbolt's header; it would make a database of an empty file
		return nil, fmt.Errorf("%s: %w: it has only %d bytes", path, ErrMagic, info.Size())
	}
	f, err := openChecked(path, readOnly, level)
	if err != nil {
		return nil, err
	}
	h := &History{file: f}
	h.changed.Store(new(make(chan struct{})))
	if err := f.view(func(r reader) error { return h.load(r, net) }); err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

func (h *History) load(r reader, net *road.Network) error {
	if err := checkFormat(r); err != nil {
		return err
	}
	if err := r.get(metaBucket, settingsKey, h.loadSettings); err != nil {
		return err
	}
	if err := h.loadVersions(r, net); err != nil {
		return err
	}
	if err := h.loadSummary(r); err != nil {
		return err
	}
	return h.loadSpan(r)
}

func (h *History) loadSettings(value []byte) error {
	if err := json.Unmarshal(value, &h.settings); err != nil {
		return err
	}
	if err := h.settings.Validate(); err != nil {
		return err
	}
	h.zone = h.settings.Location()
	h.holidays.Store(new(h.settings.Holidays))
	return nil
}

func (h *History) loadSpan(r reader) error {
	last, err := r.latestTick(numberKey(^uint64(0)))
	if last == nil {
		return err
	}
	return r.scan(ticksBucket, nil, func(first, _ []byte) (bool, error) {
		h.span.Store(&span{h.timeOf(first), h.timeOf(last)})
		return false, nil
	})
}

func (h *History) timeOf(key []byte) time.Time { return keyTime(key).In(h.zone) }

// Close waits for reads and writes under way, and releases the folder.
func (h *History) Close() error { return h.file.db.Close() }

// Settings returns the settings that the history is tracked with.
func (h *History) Settings() tracker.Settings {
	s := h.settings
	s.Holidays = *h.holidays.Load()
	return s
}

// SetHolidays replaces those of the settings. No tracker of the history may be in use.
func (h *History) SetHolidays(holidays string) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	s := h.settings
	s.Holidays = holidays
	encoded, err := json.Marshal(s)
	if err := cmp.Or(s.Validate(), err); err != nil {
		return err
	}
	if err := h.write([]write{{metaBucket, settingsKey, encoded}}, func(*summary) {}); err != nil {
		return err
	}
	h.holidays.Store(&holidays)
	return nil
}

// Zone returns the time zone of the settings. The History returns times in it.
func (h *History) Zone() *time.Location { return h.zone }

// Span returns the first and last committed ticks; ok is false if there are none.
func (h *History) Span() (first, last time.Time, ok bool) {
	s := h.span.Load()
	if s == nil {
		return first, last, false
	}
	return s.first, s.last, true
}

// Changed returns a channel that is closed by the next commit that adds ticks.
// Take it before reading the Span, and no tick is missed.
func (h *History) Changed() <-chan struct{} { return *h.changed.Load() }

// Path returns the name of the history's file.
func (h *History) Path() string { return h.file.path }

// TrackerState returns what tracker.Resume needs to carry on from the last commit.
// The ticks of an earlier tracker must not be committed afterwards.
func (h *History) TrackerState() (state []byte, o tracker.ResumeOptions, err error) {
	h.writing.Lock()
	defer h.writing.Unlock()
	h.Latest().index.Store(nil) // it may hold ticks that were never committed
	o = tracker.ResumeOptions{Graph: h.Graph(), Index: h.indexOf(h.Latest())}
	if state, err = h.current(stateBucket); err != nil {
		return nil, o, err
	}
	o.Typical, err = h.typicalTable()
	return state, o, err
}

// Inputs returns the last Commit.Inputs, or nil if there has been none.
func (h *History) Inputs() ([]byte, error) {
	if h.Format() == 1 {
		return nil, nil
	}
	return h.current(inputsBucket)
}

// Source returns the last Commit.Source, or nil if there has been none.
func (h *History) Source() ([]byte, error) { return h.current(sourceBucket) }

func (h *History) current(bucket string) (content []byte, err error) {
	err = h.file.view(func(r reader) error {
		return r.get(bucket, currentKey, func(value []byte) error {
			d := newDecoder(value)
			if field := d.packed(); len(field) > 0 {
				content = slices.Clone(field)
			}
			return d.finish()
		})
	})
	return content, err
}
