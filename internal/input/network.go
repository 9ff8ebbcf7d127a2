// Package input reads networks and logs as users have them.
//
// A log is read in three steps, and the first finishes before anything is
// tracked, so a fault anywhere in the files is found while nothing has changed:
//
//  1. [ReadLog] has a layout turn each file into readings of detectors, and
//     spools those by time.
//  2. [Log.Join] says which segments each detector measures.
//  3. [Joined.Ticks] hands out the readings a tick at a time.
package input

import (
	"github.com/tailback/tailback/internal/input/gmns"
	"github.com/tailback/tailback/road"
)

// NetworkOptions say how to read a network. The zero value is ready to use.
type NetworkOptions struct {
	// LengthUnit, if set, overrules what the files say of their lengths.
	LengthUnit string
	// SensorIDs, if set, gives the log's columns in file order. They name the
	// rows of an adjacency matrix that has no header.
	SensorIDs func() []string
	// Sites is the path of a file that places sensors, or "".
	Sites string
	// Notice, if set, is told of whatever is doubtful but not an error.
	Notice func(message string)
}

// ReadNetwork reads the network at path: a GMNS folder, or its link table.
func ReadNetwork(path string, o NetworkOptions) (*road.Network, error) {
	return gmns.Read(path, func(message string) {
		if o.Notice != nil {
			o.Notice(path + ": " + message)
		}
	})
}
