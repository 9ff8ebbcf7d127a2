package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// Remains is what can still be read of a damaged history. Close it after use.
type Remains struct {
	// History is a read-only copy of the records that were found. Unless Whole is set, its
	// ticks can be read only with the Recorded of Remains, and its state and Source may be nil.
	*History
	Whole bool // no record of the last commit is lost

	Readable []Run   // the ticks that Recorded yields
	Losses   []error // what else is known to be lost

	times []time.Time // of every tick that has a record left, on a network that is known
}

// Salvage searches the file in dir for records, even if it cannot be opened, and changes
// nothing. If one of its two header pages is damaged it goes by the other, which may be a
// commit behind. The copy is made in the system's folder for temporary files.
func Salvage(dir string) (*Remains, error) {
	path := filepath.Join(dir, fileName)
	// This refuses a file that is in use or is no history, and keeps writers out if it opens.
	switch locked, err := openPath(path, true, nil, 0); {
	case err == nil:
		defer func() { _ = locked.Close() }()
	case !IsDamage(err):
		return nil, advise(dir, err)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	scan, err := scanRecords(file)
	if err != nil {
		return nil, err
	}
	m := &Remains{Whole: scan.isWhole()}
	choice := recordChoice{scan: scan, remains: m}
	if m.History, err = openCopy(choice.putAll); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m.file.path = path
	if err := m.findTicks(choice.networksInDoubt()); err != nil {
		return nil, errors.Join(err, m.Close())
	}
	return m, nil
}

// openCopy makes a temporary history of the records that fill puts.
func openCopy(fill func(put func(Record) error) error) (*History, error) {
	temp, err := os.CreateTemp("", draftPrefix)
	if err != nil {
		return nil, err
	}
	defer func() { _, _ = temp.Close(), os.Remove(temp.Name()) }()
	f, err := openFile(temp.Name(), false)
	if err != nil {
		return nil, err
	}
	f.db.NoSync = true
	if err := errors.Join(f.fill(fill), f.db.Close()); err != nil {
		return nil, err
	}
	return openPath(temp.Name(), true, nil, 0)
}

func (m *Remains) lose(format string, args ...any) {
	m.Losses = append(m.Losses, fmt.Errorf(format, args...))
}
