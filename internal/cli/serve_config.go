package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v4"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// configFile is the path of a YAML file whose keys are the names of flags.
type configFile string

func (c configFile) errorf(at *yaml.Node, format string, args ...any) error {
	return usagef("%s:%d: %w", c, at.Line, fmt.Errorf(format, args...))
}

// read sets the flags that are not yet set, and returns those of each network.
func (c configFile) read(flags *pflag.FlagSet) ([]*liveFlags, error) {
	text, err := os.ReadFile(string(c))
	if err != nil {
		return nil, usagef("--config: %w", err)
	}
	var documents []*yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var d yaml.Node
		if err := decoder.Decode(&d); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, usagef("%s: %w", c, err)
		}
		documents = append(documents, d.Content...)
	}
	switch {
	case len(documents) == 0:
		return nil, usagef("%s is empty; it must list the networks under networks:", c)
	case len(documents) > 1:
		return nil, c.errorf(documents[1], "a second YAML document; list all the networks in one")
	}
	var list *yaml.Node
	err = c.pairs(documents[0], func(key, value *yaml.Node) error {
		if key.Value == "networks" {
			list = value
			return nil
		}
		return c.set(flags, key, value)
	})
	switch {
	case err != nil:
		return nil, err
	case flags.Changed("name"):
		return nil, usagef("with --config, a name is given only under networks: in %s", c)
	case list == nil || list.Kind != yaml.SequenceNode || len(list.Content) == 0:
		return nil, c.errorf(cmp.Or(list, documents[0]), "networks: must be a list, with a name for each")
	}
	var networks []*liveFlags
	lines := map[string]int{}
	for _, entry := range list.Content {
		n, err := c.network(entry, flags)
		if err != nil {
			return nil, err
		}
		// Some file systems ignore case.
		name := strings.ToLower(n.tracking.given.Name)
		if line, taken := lines[name]; taken {
			return nil, c.errorf(entry, "the name %q is taken by the network on line %d", n.tracking.given.Name, line)
		}
		lines[name], networks = entry.Line, append(networks, n)
	}
	return networks, nil
}

// network reads an entry of the list. What it leaves out comes from shared.
func (c configFile) network(entry *yaml.Node, shared *pflag.FlagSet) (*liveFlags, error) {
	own := pflag.NewFlagSet("", pflag.ContinueOnError)
	n := addLiveFlags(own)
	err := c.pairs(entry, func(key, value *yaml.Node) error {
		if own.Lookup(key.Value) == nil && shared.Lookup(key.Value) != nil {
			return c.errorf(key, "%s is the same for all networks; move it to the top level", key.Value)
		}
		return c.set(own, key, value)
	})
	if err != nil {
		return nil, err
	}
	if !own.Changed("name") {
		return nil, c.errorf(entry, "this network has no name")
	}
	ownUpdate := own.Changed("update-network") // one that is shared may be meant for the others
	shared.Visit(func(f *pflag.Flag) {
		if own.Lookup(f.Name) == nil || own.Changed(f.Name) {
			return
		}
		text := f.Value.String()
		if _, many := f.Value.(pflag.SliceValue); many {
			text = text[1 : len(text)-1] // a list is written in brackets, but read without
		}
		err = errors.Join(err, own.Set(f.Name, text))
	})
	if ownUpdate {
		err = errors.Join(err, n.network.checkUpdate())
	}
	_, invalid := n.tracking.over(tracker.Defaults(road.Density))
	if err = cmp.Or(err, invalid, n.check()); err != nil {
		return nil, c.errorf(entry, "%w", err)
	}
	return n, nil
}

func (c configFile) pairs(mapping *yaml.Node, visit func(key, value *yaml.Node) error) error {
	if mapping.Kind != yaml.MappingNode {
		return c.errorf(mapping, "expected lines of key: value")
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(mapping.Content, 2) {
		key := pair[0]
		if line, seen := lines[key.Value]; seen {
			return c.errorf(key, "%s is set on line %d too", key.Value, line)
		}
		lines[key.Value] = key.Line
		if err := visit(key, cmp.Or(pair[1].Alias, pair[1])); err != nil {
			return err
		}
	}
	return nil
}

// set gives a flag its value, unless the command line or the environment has.
func (c configFile) set(flags *pflag.FlagSet, key, value *yaml.Node) error {
	flag := flags.Lookup(key.Value)
	if flag == nil || flag.Name == "config" || flag.Name == "help" {
		return c.errorf(key, "unknown key %q; the keys are the flags of serve, without the dashes in front", key.Value)
	}
	if flag.Changed {
		return nil
	}
	values := []*yaml.Node{value}
	if _, many := flag.Value.(pflag.SliceValue); many && value.Kind == yaml.SequenceNode {
		values = value.Content
	}
	for _, v := range values {
		if v.Kind != yaml.ScalarNode || v.ShortTag() == "!!null" {
			return c.errorf(key, "%s needs one plain value", flag.Name)
		}
		if err := flags.Set(flag.Name, v.Value); err != nil {
			return c.errorf(v, "%w", err)
		}
	}
	return nil
}
