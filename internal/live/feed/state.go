package feed

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// stateVersion changes only if a field changes its meaning.
const stateVersion = 1

// state is what a Poller keeps across a restart.
type state struct {
	Version int `json:"version"`
	// Source is a hash of where the snapshots come from. The Position holds only for that.
	Source string `json:"source"`
	Position
	Last  string        `json:"last,omitempty"` // the hash of the last snapshot that was sent
	Begun begun         `json:"begun,omitzero"`
	Sent  []groupDigest `json:"sent,omitempty"`
}

// begun is a snapshot with no times whose sending has begun. If it is fetched again after
// a kill, it takes the same time.
type begun struct {
	Hash string    `json:"hash"`
	Time time.Time `json:"time"`
}

// loadState returns the zero state if there is no file.
func loadState(path string) (s state, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	} else if err != nil {
		return s, fmt.Errorf("reading the feed's state: %w", err)
	}
	err = json.Unmarshal(data, &s)
	if err != nil || s.Version != stateVersion || len(s.Files)%fileIDSize != 0 {
		return s, fmt.Errorf("%s is not the state of a feed, or is damaged or from a newer tailback; without it, all that the source has now is sent again", path)
	}
	return s, nil
}

// save replaces the file in one step, so that a kill leaves either the old state or the new.
func (s state) save(path string) error {
	s.Version = stateVersion
	data, err := json.Marshal(s)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o750)
	}
	if err == nil {
		err = writeSynced(path+".tmp", data)
	}
	if err == nil {
		err = os.Rename(path+".tmp", path)
	}
	if err != nil {
		return fmt.Errorf("saving the feed's state: %w", err)
	}
	return nil
}

func writeSynced(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Sync(), f.Close())
}
