package cli

import (
	"net"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// groupFlags make an instance one of several.
type groupFlags struct {
	name, advertise string
	timeout         time.Duration
}

func addGroupFlags(flags *pflag.FlagSet) *groupFlags {
	g := &groupFlags{}
	flags.StringVar(&g.name, "group", "", "share the networks with the other instances in the Kafka consumer group of this `name`")
	flags.StringVar(&g.advertise, "advertise", "", "the `URL` to which the group's other instances redirect (default: the --listen address)")
	flags.DurationVar(&g.timeout, "group-timeout", 10*time.Second, "how long an instance may be silent before its networks are taken over")
	return g
}

// check also lets HTTP be reached by the advertised name.
func (g *groupFlags) check(brokers []string, http *httpFlags) error {
	host, _, _ := net.SplitHostPort(http.listen)
	switch {
	case g.name == "" && g.advertise != "":
		return usagef("--advertise goes with --group")
	case g.name == "":
		return nil
	case len(brokers) == 0:
		return usagef("--group needs --brokers: the embedded broker would stop with this instance")
	case g.timeout < time.Second || g.timeout > time.Hour:
		return usagef("--group-timeout: %v is not between 1s and 1h", g.timeout)
	case g.advertise == "" && (host == "" || net.ParseIP(host).IsUnspecified()):
		return usagef("--listen %s is no address to redirect to; give --advertise, as in http://tracker-1:8080", http.listen)
	case g.advertise == "":
		return nil
	}
	u, err := url.Parse(g.advertise)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.ContainsAny(g.advertise, "?#") {
		return usagef("--advertise must be a URL such as http://tracker-1:8080, with no user or query")
	}
	http.access.Hosts = append(http.access.Hosts, u.Hostname())
	return nil
}
