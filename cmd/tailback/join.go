package main

import "github.com/spf13/pflag"

// sitesFlag returns the value of --sites, and adds the flag if it is not there:
// it places both the sensors of a network and the detectors of a log.
func sitesFlag(flags *pflag.FlagSet) pflag.Value {
	if flags.Lookup("sites") == nil {
		flags.String("sites", "", "a `table` of where the sites or sensors are: site, longitude, latitude")
	}
	return flags.Lookup("sites").Value
}
