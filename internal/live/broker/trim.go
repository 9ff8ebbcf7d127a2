package broker

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"
)

const (
	// segmentBytes is the size of a topic's files, which are deleted whole.
	segmentBytes = "8388608"
	// checkpointsKept is about how many checkpoints one retention spans, so a
	// message outlives the retention by at most 3%.
	checkpointsKept = 32
	checkpointsFile = "marks.json"
)

// Offsets is an offset for each partition of each topic.
type Offsets map[string]map[int32]int64

// checkpoint holds the offsets before which no message was needed any more
// when the last tick, or the clock if that was earlier, was Tick.
type checkpoint struct {
	Tick time.Time
	Done Offsets
}

// Trimmer deletes old messages by offset. Their timestamps cannot serve: a
// producer sets them, so a log of last year would be deleted before it was read.
type Trimmer struct {
	broker      *Broker
	path        string
	retention   time.Duration
	log         zerolog.Logger
	checkpoints []checkpoint // oldest first
}

// NewTrimmer carries on from the checkpoints in dir, the broker's folder.
func (b *Broker) NewTrimmer(dir string, retention time.Duration, log zerolog.Logger) (*Trimmer, error) {
	t := &Trimmer{broker: b, path: filepath.Join(dir, checkpointsFile), retention: retention, log: log}
	content, err := os.ReadFile(t.path)
	if errors.Is(err, fs.ErrNotExist) {
		return t, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(content, &t.checkpoints); err != nil {
		return nil, fmt.Errorf("%s: %w; delete it, which only makes the topics last longer", t.path, err)
	}
	return t, nil
}

// Ends returns where each partition of these topics ends.
func (b *Broker) Ends(topics ...string) Offsets {
	ends := Offsets{}
	for _, topic := range topics {
		ends[topic] = map[int32]int64{}
		for _, p := range b.cluster.PartitionInfos(topic) {
			ends[topic][p.Partition] = p.HighWatermark
		}
	}
	return ends
}

// Trim notes that the messages before done are no longer needed as of the earlier of the
// last tick and the clock. It deletes those that have not been needed for a whole retention.
func (t *Trimmer) Trim(tick, now time.Time, done Offsets) error {
	if now.Before(tick) {
		tick = now
	}
	putBack := false
	for i, c := range t.checkpoints {
		if c.Tick.After(tick) { // the history has been put back; this one would hold up all later ones
			t.checkpoints[i].Tick, putBack = tick, true
		}
	}
	for len(t.checkpoints) > 0 && tick.Sub(t.checkpoints[0].Tick) >= t.retention {
		if err := t.deleteBefore(t.checkpoints[0].Done, done); err != nil {
			return err
		}
		t.checkpoints = t.checkpoints[1:]
	}
	if n := len(t.checkpoints); n > 0 && !putBack && tick.Sub(t.checkpoints[n-1].Tick) < t.retention/checkpointsKept {
		return nil
	}
	t.checkpoints = append(t.checkpoints, checkpoint{tick, done})
	return t.save()
}

// deleteBefore never passes done, which a restored history may have put back. It
// also leaves each partition a message, or a crash would start its offsets anew.
func (t *Trimmer) deleteBefore(old, done Offsets) error {
	for topic, offsets := range old {
		for _, p := range t.broker.cluster.PartitionInfos(topic) {
			offset := min(offsets[p.Partition], done[topic][p.Partition], p.HighWatermark-1)
			if offset <= p.LogStartOffset {
				continue
			}
			if err := t.broker.cluster.DeleteRecords(topic, p.Partition, offset); err != nil {
				return fmt.Errorf("trimming %s: %w", topic, err)
			}
			t.log.Info().Str("topic", topic).Int32("partition", p.Partition).Int64("messages", offset-p.LogStartOffset).Int64("before_offset", offset).
				Msg("retention deleted messages from the embedded broker")
		}
	}
	return nil
}

func (t *Trimmer) save() error {
	content, err := json.Marshal(t.checkpoints)
	if err != nil {
		return err
	}
	draft, err := os.Create(t.path + ".new")
	if err != nil {
		return err
	}
	_, err = draft.Write(content)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), t.path)
}
