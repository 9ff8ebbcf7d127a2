package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

type watchCommand struct {
	brokers      []string
	kafka        *kafkaFlags
	name, format string
	fromStart    bool
	count        int

	membership stream.Membership
}

func newWatchCommand() *cobra.Command {
	var w watchCommand
	cmd := &cobra.Command{
		Use:   "watch [partitions|events|rejects]",
		Short: "Print what a running tracker publishes",
		Long: `Print one of a tracker's topics as its messages arrive; partitions unless told.

A table shows each tick once. JSON shows every message as it lies in the topic,
one to a line, parts and repeats included.`,
		Example: `  tailback watch
  tailback watch events
  tailback watch rejects --from-start
  tailback watch --brokers kafka:9092 --name city --count 1 --format json`,
		ValidArgs: []string{"partitions", "events", "rejects"},
		Args:      cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return w.run(cmd.Context(), cmd.OutOrStdout(), append(args, "partitions")[0])
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&w.brokers, "brokers", []string{"127.0.0.1:9092"}, "Kafka brokers, as host:port")
	flags.StringVar(&w.name, "name", "default", "name of the network")
	flags.BoolVar(&w.fromStart, "from-start", false, "begin with the oldest message that the topic holds")
	flags.IntVar(&w.count, "count", 0, "stop after printing this many ticks or messages (0: never)")
	flags.StringVar(&w.format, "format", "table", "table or json")
	w.kafka = addKafkaFlags(flags)
	return cmd
}

func (w *watchCommand) check() error {
	settings := tracker.Defaults(road.Density)
	settings.Name = w.name
	switch err := settings.Validate(); {
	case err != nil:
		return usageError{err}
	case w.format != "table" && w.format != "json":
		return usagef("--format: %q is not table or json", w.format)
	case w.count < 0:
		return usagef("--count must not be negative")
	}
	return checkBrokers(w.brokers)
}

func (w *watchCommand) run(ctx context.Context, out io.Writer, what string) error {
	var topic string
	var render func(msg []byte) (string, error)
	switch what {
	case "partitions":
		topic, render = stream.PartitionsTopic(w.name), w.renderPartitions
	case "events":
		topic, render = stream.EventsTopic(w.name), renderEvent
	case "rejects":
		topic, render = stream.RejectsTopic(w.name), renderReject
	default:
		return usagef("%q cannot be watched; choose partitions, events or rejects", what)
	}
	if err := w.check(); err != nil {
		return err
	}
	if w.format == "json" {
		render = renderJSON
	}

	cluster, err := w.kafka.cluster(w.brokers)
	if err != nil {
		return err
	}

	log, printed := newLogger(), 0
	for msg, err := range stream.Subscribe(ctx, cluster, topic, w.fromStart) {
		switch {
		case errors.Is(err, stream.ErrInterrupted):
			log.Warn().Err(err).Msg("still watching")
			continue
		case errors.Is(err, stream.ErrNoTopic):
			return fmt.Errorf("%w; check that --name is that of a network being served", err)
		case errors.Is(err, stream.ErrAccess):
			return err
		case err != nil:
			return fmt.Errorf("%w; start 'tailback serve' or check --brokers", err)
		}
		text, err := render(msg.Value)
		if err != nil {
			log.Warn().Err(err).Int("partition", msg.Partition).Int64("offset", msg.Offset).Msg("cannot read a message")
		}
		if err != nil || text == "" {
			continue
		}
		if _, err := fmt.Fprintln(out, text); err != nil {
			return err
		}
		printed++
		if printed == w.count {
			break
		}
	}
	return nil
}

// renderPartitions returns nothing for a repeat or an unfinished tick.
func (w *watchCommand) renderPartitions(msg []byte) (string, error) {
	var part stream.Partitions
	if err := stream.Unmarshal(msg, &part); err != nil || part.Version != stream.Version {
		return renderFields(msg)
	}
	tick, err := w.membership.Add(part)
	if tick == nil {
		return "", err
	}
	return partitionsTable(tick), nil
}

// partitionsTable returns a heading for a whole tick and a row for each of its
// partitions. Islands are only counted, as there can be thousands.
func partitionsTable(tick *stream.Partitions) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s  congested: %d of %d", tick.Time.Format(time.RFC3339Nano), countCongested(tick.Partitions), len(tick.Partitions))
	if !tick.Full {
		moved := 0
		for _, members := range tick.Membership {
			moved += len(members.Segments)
		}
		fmt.Fprintf(&b, "  segments moved: %d", moved)
	}
	if len(tick.Islands) > 0 {
		fmt.Fprintf(&b, "  islands: %d (%d congested)", len(tick.Islands), countCongested(tick.Islands))
	}
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "\nPARTITION\tLEVEL\tSEGMENTS\tMEASURED\t")
	for _, p := range tick.Partitions {
		level, mark := "-", ""
		if p.Level != nil {
			level = strconv.FormatFloat(*p.Level, 'f', 2, 64)
		}
		if p.Congested {
			mark = "  congested"
		}
		fmt.Fprintf(table, "%d\t%s\t%d\t%d\t%s\n", p.ID, level, p.Size, p.Measured, mark)
	}
	table.Flush()
	return b.String()
}

func countCongested(regions []stream.Region) (n int) {
	for _, r := range regions {
		if r.Congested {
			n++
		}
	}
	return n
}

// renderReject quotes all text, since a sender could hide terminal codes in it.
func renderReject(msg []byte) (string, error) {
	var r stream.Reject
	if err := stream.Unmarshal(msg, &r); err != nil || r.Version != stream.Version || r.Reason == "" {
		return renderFields(msg)
	}
	line := fmt.Sprintf("%s  partition %d offset %d  %q", r.Time.Format(time.RFC3339Nano), r.Partition, r.Offset, r.Reason)
	if r.Detail != "" {
		line += fmt.Sprintf("  %q", r.Detail)
	}
	if r.Count == 0 {
		return line + fmt.Sprintf("  %d bytes: %.60q", r.OriginalSize, r.Original), nil
	}
	return line + fmt.Sprintf("  readings: %d, such as %.40q", r.Count, r.Segments[:min(len(r.Segments), 3)]), nil
}

// renderFields writes a message of any shape as name=value, its time first.
func renderFields(msg []byte) (string, error) {
	var fields map[string]any
	if err := stream.Unmarshal(msg, &fields); err != nil {
		return "", err
	}
	var words []string
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		value, err := json.Marshal(fields[name])
		if err != nil {
			return "", err
		}
		if name == "time" {
			words = slices.Insert(words, 0, strings.Trim(string(value), `"`))
		} else {
			words = append(words, strings.Trim(strconv.Quote(name), `"`)+"="+string(value))
		}
	}
	return strings.Join(words, "  "), nil
}

func renderJSON(msg []byte) (string, error) {
	var raw json.RawMessage
	if err := stream.Unmarshal(msg, &raw); err != nil {
		return "", err
	}
	var line bytes.Buffer
	err := json.Compact(&line, raw)
	return line.String(), err
}
