package store

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

const draftPrefix = fileName + ".new-"

// Create starts a history in dir, making the folder if need be. It fails with
// fs.ErrExist if there is one. The file takes its name only once it is whole.
func Create(dir string, net *road.Network, s tracker.Settings) (*History, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	settings, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	draft := filepath.Join(dir, fmt.Sprint(draftPrefix, os.Getpid()))
	defer func() { _ = os.Remove(draft) }()
	err = writeDraft(draft, slices.Concat(makeBuckets(format1Lists), upgrade(), []write{
		{metaBucket, settingsKey, settings},
		{metaBucket, networkKey, encodeNetwork(net)},
		{stateBucket, currentKey, appendPacked(nil, nil)},
		{sourceBucket, currentKey, appendPacked(nil, nil)},
		{serialBucket, currentKey, binary.AppendUvarint(nil, 0)},
		{aliveBucket, currentKey, encodeJams(nil, nil)},
	}))
	if err != nil {
		return nil, err
	}
	if err := nameDraft(draft, dir); err != nil {
		return nil, err
	}
	removeDrafts(dir)
	return open(dir, false, net)
}

func writeDraft(path string, writes []write) error {
	// A leftover could be a second name of a history, so it is not truncated.
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		return err
	}
	f, err := openFile(path, false)
	if err != nil {
		return err
	}
	return errors.Join(f.apply(writes), f.db.Close())
}

// nameDraft gives the draft the history's name. A link never replaces a file, as
// a rename would, but not every file system has links.
func nameDraft(draft, dir string) error {
	path := filepath.Join(dir, fileName)
	if os.Link(draft, path) != nil {
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s: %w", path, fs.ErrExist)
		}
		if err := os.Rename(draft, path); err != nil {
			return err
		}
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	_ = folder.Sync() // not every system can sync a folder
	return folder.Close()
}

// removeDrafts clears what killed processes left. One that stays does no harm.
func removeDrafts(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), draftPrefix) {
			_ = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}
