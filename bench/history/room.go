//go:build linux

package main

import (
	"fmt"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
)

// room compares the pages that hold a history's values with the smallest Parquet file of
// the same readings.
func room() error {
	for _, name := range []string{"los-angeles", "aarhus"} {
		set := filepath.Join(*weeks, name)
		speeds := filepath.Join(set, "speed.csv.gz")
		data, err := provide(name, func(data string) error {
			zone, err := readLine(filepath.Join(set, "timezone"))
			if err == nil {
				_, err = run(*tailback, "replay", speeds, "--network", set, "--measure", "speed", "--timezone", zone, "--data", data)
			}
			return err
		})
		if err != nil {
			return err
		}
		stored, err := bucketBytes(filepath.Join(data, "history.db"), "values", "recent")
		if err != nil {
			return err
		}
		var wide, long float64
		if err := runPeer([]string{"room", speeds}, &wide, &long); err != nil {
			return err
		}
		row(fmt.Sprintf("%s: values ÷ Parquet (wide %.2f, long %.2f)", name, wide/1e6, long/1e6), float64(stored)/1e6, min(wide, long)/1e6, "MB", 1)
	}
	return nil
}

// bucketBytes counts whole pages, with their keys, checksums and unused room.
func bucketBytes(path string, buckets ...string) (total int, err error) {
	db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true})
	if err != nil {
		return 0, err
	}
	defer db.Close()
	err = db.View(func(tx *bolt.Tx) error {
		for _, name := range buckets {
			b := tx.Bucket([]byte(name))
			if b == nil {
				return fmt.Errorf("%s has no bucket %q", path, name)
			}
			stats := b.Stats()
			total += stats.BranchAlloc + stats.LeafAlloc + stats.InlineBucketInuse
		}
		return nil
	})
	return total, err
}
