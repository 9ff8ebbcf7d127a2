package cli

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// retention is how long a history keeps its ticks. Zero is for ever.
type retention time.Duration

func addRetentionFlag(flags *pflag.FlagSet) *retention {
	r := new(retention)
	flags.Var(r, "retention", "delete what is this much older than the last tick, such as 36h or 30d (default: keep all)")
	return r
}

func (r *retention) Type() string { return "duration" }

func (r *retention) String() string {
	if *r == 0 {
		return ""
	}
	return time.Duration(*r).String()
}

// Set refuses less than an hour, since 6m is more likely to mean months.
func (r *retention) Set(text string) error {
	d, err := time.ParseDuration(text)
	if number, ok := strings.CutSuffix(text, "d"); ok {
		var days uint64
		days, err = strconv.ParseUint(number, 10, 16)
		d = time.Duration(days) * 24 * time.Hour
	}
	if err != nil || d != 0 && d < time.Hour {
		return errors.New("give an hour or more, in hours or whole days, such as 36h or 30d; or 0 to keep all")
	}
	*r = retention(d)
	return nil
}
