package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/input/logs/layout"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// inspectCommand holds the flags of inspect.
type inspectCommand struct {
	lengthUnit           string
	columns, siteColumns columnsFlag
	reading              *logFlags
	tracking             *trackingFlags
	format               string
}

func newInspectCommand() *cobra.Command {
	in := &inspectCommand{}
	cmd := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Say how a log or a network will be read",
		Long: `Inspect reads a log or a network as replay would, and prints what it recognised
and anything doubtful. It stores nothing. Several files are read as one log.`,
		Example: `  tailback inspect counts.xlsx --timezone Australia/Melbourne
  tailback inspect city.osm.pbf --format json`,
		RunE: in.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&in.format, "format", "table", "table or json")
	lengthUnitFlag(flags, &in.lengthUnit)
	in.columns, in.siteColumns = networkColumnsFlag(flags), siteColumnsFlag(flags)
	in.reading = addLogFlags(flags)
	in.tracking = addTrackingFlags(pflag.NewFlagSet("tracking", pflag.ContinueOnError))
	for _, name := range []string{"measure", "timezone", "interval", "count-period"} {
		flags.AddFlag(in.tracking.flags.Lookup(name))
	}
	return cmd
}

func (in *inspectCommand) run(cmd *cobra.Command, paths []string) (err error) {
	switch {
	case len(paths) == 0:
		return usagef("name a log or a network to inspect")
	case in.format != "table" && in.format != "json":
		return usagef("--format: %q is not a format of inspect; choose table or json", in.format)
	}
	o := network.Options{LengthUnit: in.lengthUnit}
	if o.Columns, err = in.columns.columns(); err != nil {
		return err
	}
	if o.SiteColumns, err = in.siteColumns.columns(); err != nil {
		return err
	}
	var found findings
	if format, ok := in.networkFormat(paths, o); ok {
		found, err = inspectNetwork(paths[0], format, o)
	} else if len(o.SiteColumns) > 0 {
		found, err = inspectSites(paths[0], o.SiteColumns)
	} else {
		found, err = in.inspectLog(cmd.Context(), paths)
	}
	if len(paths) == 1 && (errors.Is(err, layout.ErrUnknown) || errors.Is(err, layout.ErrNoTime)) {
		if table := inspectSitesOrDetectors(paths[0]); table != nil {
			found, err = table, nil
		} else if network.IsLinkTable(paths[0]) {
			format, _ := network.TableFormat(paths[0], o)
			found, err = inspectNetwork(paths[0], format, o)
		}
	}
	if err != nil {
		return err
	}
	if in.format == "json" {
		return found.writeJSON(cmd.OutOrStdout())
	}
	return found.writeTable(cmd.OutOrStdout())
}

func (in *inspectCommand) networkFormat(paths []string, o network.Options) (string, bool) {
	if len(paths) > 1 || paths[0] == "-" || len(in.reading.columns) > 0 || in.reading.start != "" {
		return "", false
	}
	if len(o.Columns) > 0 {
		if format, ok := network.TableFormat(paths[0], o); ok {
			return format, true
		}
	}
	return network.Format(paths[0])
}

func inspectNetwork(path, format string, o network.Options) (findings, error) {
	warnings := []string{}
	o.Notice = func(message string) { warnings = append(warnings, message) }
	net, err := network.Read(path, o)
	if err != nil {
		return nil, err
	}
	placed := 0
	for _, p := range net.Points {
		if road.Placed(p) {
			placed++
		}
	}
	return findings{
		{"kind", "network"}, {"format", format}, {"nodes", net.NumNodes()}, {"placed_nodes", placed},
		{"segments", net.NumSegments()}, {"first_ids", net.SegmentIDs[:min(numExampleIDs, net.NumSegments())]}, {"doubts", warnings},
	}, nil
}

func inspectSites(path string, columns sites.Columns) (findings, error) {
	warnings := []string{}
	all, _, err := sites.Options{Columns: columns, Notice: func(message string) { warnings = append(warnings, message) }}.Read(path)
	total := len(all)
	placed := slices.DeleteFunc(all, func(s sites.Site) bool { return !road.Placed(s.Point) })
	return findings{{"kind", "sites"}, {"flag", "--sites"}, {"sites", total}, {"placed_sites", len(placed)}, {"doubts", warnings}}, err
}

// inspectSitesOrDetectors describes a table for --sites or --detectors, or returns nil.
func inspectSitesOrDetectors(path string) findings {
	if found, err := inspectSites(path, nil); err == nil {
		return found
	}
	warnings := []string{}
	notice := func(message string) { warnings = append(warnings, message) }
	// Almost any table with no header can be read as a table of detectors, so it is
	// reported as one only if its detectors are small numbers.
	lanes, err := sites.ReadLayout(path, notice)
	known := map[string]bool{}
	for _, lane := range lanes {
		if _, err := strconv.ParseUint(lane.Detector, 10, 8); err != nil || lane.Site == "" {
			return nil
		}
		known[lane.Site] = true
	}
	if err != nil || len(lanes) == 0 {
		return nil
	}
	return findings{{"kind", "detectors"}, {"flag", "--detectors"}, {"rows", len(lanes)}, {"sites", len(known)}, {"doubts", warnings}}
}

// numExampleIDs is how many ids show what a file's ids look like.
const numExampleIDs = 3

// findings are what inspect prints, in order.
type findings []finding

type finding struct {
	name  string
	value any // nil or "" if it is not known
}

func (fs findings) writeJSON(w io.Writer) error {
	object := map[string]any{}
	for _, f := range fs {
		object[f.name] = f.value
		if f.value == "" {
			object[f.name] = nil
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

func (fs findings) writeTable(w io.Writer) error {
	var b []byte
	for _, f := range fs {
		name := strings.ReplaceAll(f.name, "_", " ")
		for _, line := range f.lines() {
			if strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) }) {
				line = strconv.Quote(line)
			}
			b, name = fmt.Appendf(b, "%s\t%s\n", name, line), ""
		}
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, err := out.Write(b)
	return cmp.Or(err, out.Flush())
}

func (f finding) lines() []string {
	switch value := f.value.(type) {
	case nil:
		return nil
	case []string:
		return slices.DeleteFunc(slices.Clone(value), func(line string) bool { return line == "" })
	case string:
		return finding{value: []string{value}}.lines()
	case []keptMeasure:
		var lines []string
		for _, k := range value {
			lines = append(lines, k.String())
		}
		return lines
	case float64:
		return []string{strconv.FormatFloat(value, 'f', -1, 64)}
	default:
		return []string{fmt.Sprint(value)}
	}
}

// share is a fraction, which a table shows as a percentage.
type share float64

func (s share) String() string { return fmt.Sprintf("%.2f%%", 100*float64(s)) }
