package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// gain is the paper's: the share of the items of plain snapshots that Bin saves.
func gain(string) error {
	const ticks = 120
	for _, name := range []string{"grid-rush", "melbourne-2013"} {
		t, err := loadSet(name)
		if err != nil {
			return err
		}
		if len(t.moments) < ticks {
			return fmt.Errorf("%s has only %d ticks", name, len(t.moments))
		}
		t.moments = t.moments[:ticks]
		_, index, err := t.track(road.NewGraph(t.net))
		if err != nil {
			return err
		}
		stored, plain := index.Items()
		row(fmt.Sprintf("%s: Bin's gain after %d ticks", name, ticks), fmt.Sprintf("%d items for %d", stored, plain),
			float64(plain-stored)/float64(plain), atLeast(0.8))
	}
	return nil
}

// disk counts all that a replay adds to a history that holds only its network,
// free pages included.
func disk(scratch string) error {
	for _, name := range []string{"rhine-neckar", "melbourne-2013"} {
		dir := filepath.Join(scratch, name)
		err := openSet(name, func(net *road.Network, settings tracker.Settings, log *join.Log) error {
			history, err := store.Create(dir, net, settings)
			if err != nil {
				return err
			}
			empty, errEmpty := folderSize(dir)
			_, err = replay.Track(context.Background(), log, history, nil, func(int) {})
			errClose := history.Close()
			full, errFull := folderSize(dir)
			if err := errors.Join(errEmpty, err, errClose, errFull); err != nil {
				return err
			}
			row(name+": bytes a reading, the network apart", fmt.Sprintf("(%d − %d) ÷ %d", full, empty, log.Report.Usable),
				float64(full-empty)/float64(log.Report.Usable), atMost(4)) // 2 for the ticks, and 1 each for values and queues
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func folderSize(dir string) (bytes int64, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return 0, err
	}
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			return 0, err
		}
		bytes += info.Size()
	}
	return bytes, nil
}
