package cli

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/network/geolines"
	"github.com/tailback/tailback/internal/input/sites"
)

// columnsFlag is --network-columns or --site-columns.
type columnsFlag struct {
	flag  *pflag.Flag
	roles []string

	earlier sites.Columns // stand in if the flag is not given
	used    sites.Columns // by the last read, with any that the reader chose; nil before that
}

func networkColumnsFlag(flags *pflag.FlagSet) columnsFlag {
	return newColumnsFlag(flags, "network-columns", "name the columns or properties of the network's links, as in id=Code,geometry=Shape", geolines.Roles)
}

func siteColumnsFlag(flags *pflag.FlagSet) columnsFlag {
	return newColumnsFlag(flags, "site-columns", "name the columns of a table of sites or stations, as in site=Code,longitude=E,latitude=N", sites.Roles)
}

// newColumnsFlag adds the flag if it is not there.
func newColumnsFlag(flags *pflag.FlagSet, name, usage string, roles []string) columnsFlag {
	if flags.Lookup(name) == nil {
		flags.StringSlice(name, nil, usage+"; the `roles` are "+strings.Join(roles, ", "))
	}
	return columnsFlag{flag: flags.Lookup(name), roles: roles}
}

func (c *columnsFlag) given() bool { return c.flag != nil && c.flag.Changed }

// columns returns those of the flag, or else the earlier ones.
func (c *columnsFlag) columns() (sites.Columns, error) {
	if !c.given() {
		return c.earlier, nil
	}
	var pairs []string
	if list, ok := c.flag.Value.(pflag.SliceValue); ok {
		pairs = list.GetSlice()
	}
	columns, err := sites.ParseColumns(pairs, c.roles)
	if err != nil {
		return nil, usagef("--%s: %w", c.flag.Name, err)
	}
	return columns, nil
}

// try calls read with the columns, and again with none if earlier ones do not fit the file.
func (c *columnsFlag) try(log zerolog.Logger, read func(columns sites.Columns) error) error {
	columns, err := c.columns()
	if err != nil {
		return err
	}
	c.used = sites.Columns{}
	maps.Copy(c.used, columns)
	err = read(columns)
	if !c.given() && len(columns) > 0 && errors.Is(err, sites.ErrMisfit) {
		log.Warn().Msgf("the remembered --%s %v do not fit, and are not used", c.flag.Name, columns)
		c.used = sites.Columns{}
		return read(nil)
	}
	return err
}

func (c *columnsFlag) chose(role, name string) { c.used[role] = name }

// remember stores the columns that were used, if a file was read.
func (c *columnsFlag) remember(in *sites.Columns) {
	if c.used != nil {
		*in = c.used
	}
}

// describeLog returns what helps to find a log's ids in the file at path.
func describeLog(log *logs.Log, path string) sites.Log {
	var about sites.Log
	for _, d := range log.Detectors() {
		if d.Site != "" {
			about.IDs = append(about.IDs, d.Site)
		} else if d.Key != "" {
			about.IDs = append(about.IDs, d.Key)
		}
	}
	slices.Sort(about.IDs)
	about.IDs = slices.Compact(about.IDs)
	for _, f := range log.Files {
		about.IDColumn, about.TimeColumn = f.Columns["segment"]+f.Columns["site"], f.Columns["time"]
		about.SameFile = about.SameFile || sameFolder(f.Name, path)
	}
	return about
}
