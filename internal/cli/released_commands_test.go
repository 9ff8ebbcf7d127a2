package cli

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var recordRelease = flag.Bool("record", false, "add today's commands, flags and routes to the records in testdata/released")

// keepsReleased fails for each line of a record that is not among today's lines, and
// returns the record. With -record it first adds today's lines; it never removes one.
func keepsReleased(t *testing.T, name string, today []string) (released []string) {
	t.Helper()
	path := filepath.Join("testdata", "released", name)
	for line := range strings.Lines(string(readReleased(t, path))) {
		released = append(released, strings.TrimSpace(line))
	}
	if *recordRelease {
		released = slices.Compact(slices.Sorted(slices.Values(append(released, today...))))
		if err := os.WriteFile(path, []byte(strings.Join(released, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if len(released) == 0 {
		t.Fatalf("%s is empty", path)
	}
	for _, line := range released {
		if !slices.Contains(today, line) {
			t.Errorf("released, but gone or changed: %s", line)
		}
	}
	return released
}

func TestReleasedCommandsAndFlagsRemain(t *testing.T) {
	keepsReleased(t, "commands.txt", commandLines(newRoot()))
}

// commandLines lists a command, each of its flags, and the same for the commands below it.
func commandLines(cmd *cobra.Command) []string {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	path := cmd.CommandPath()
	lines := []string{path}
	list := func(f *pflag.Flag) {
		lines = append(lines, path+" --"+f.Name+" "+f.Value.Type())
		if f.Shorthand != "" {
			lines = append(lines, path+" --"+f.Name+" is also -"+f.Shorthand)
		}
	}
	cmd.LocalFlags().VisitAll(list)
	cmd.InheritedFlags().VisitAll(list)
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	return lines
}
