package cli

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/input/logs/layout"
)

// placeholders stand in a suggested command for what only the user knows.
var placeholders = []struct{ word, meaning string }{
	{"TIME", "the time of the first readings, such as 2026-03-02T08:00"},
	{"DURATION", "the time between readings, such as 5m"},
	{"MEASURE", "what the values are, such as speed or volume"},
	{"NAME", "the name or number of that column"},
}

var plainArgument = regexp.MustCompile(`^[\pL\pN_@%+=:,./-]+$`)

// suggestCommand returns the lines that give the user's command again, with the flags that
// a refusal suggests, or "" if there are none.
func suggestCommand(cmd *cobra.Command, args []string, err error) string {
	refusal, ok := errors.AsType[*layout.Refusal](err)
	if !ok || len(refusal.Flags) == 0 {
		return ""
	}
	line, notes := []string{"tailback"}, ""
	for i := 0; i < len(args); i++ {
		name, _, joined := strings.Cut(strings.TrimPrefix(args[i], "--"), "=")
		switch {
		case strings.Contains(args[i], "://"): // a URL may hold a key, which does not belong in a log
			return ""
		case !strings.HasPrefix(args[i], "--") || refusal.Flags[name] == "":
			line = append(line, shellQuote(args[i]))
		case !joined:
			i++
		}
	}
	var added []string
	for _, name := range slices.Sorted(maps.Keys(refusal.Flags)) {
		if cmd.Flags().Lookup(name) == nil {
			return ""
		}
		added = append(added, "--"+name, shellQuote(refusal.Flags[name]))
		for _, p := range placeholders {
			if value := refusal.Flags[name]; value == p.word || p.word == "NAME" && strings.Contains(value+",", "=NAME,") {
				notes += "For " + p.word + ", write " + p.meaning + ".\n"
			}
		}
	}
	end := slices.Index(line, "--") // after which nothing is a flag
	if end < 0 {
		end = len(line)
	}
	return "Check the guesses in this command, and try it:\n  " + strings.Join(slices.Insert(line, end, added...), " ") + "\n" + notes
}

func shellQuote(arg string) string {
	if plainArgument.MatchString(arg) {
		return arg
	}
	return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
}
