// Package output writes tables, CSV, JSON, GeoJSON and DOT. It knows nothing of
// what is asked or of where the answers come from.
package output

import "time"

// Time writes a time as users see it: RFC 3339, in the time's own zone.
func Time(t time.Time) string { return t.Format(time.RFC3339Nano) }

// TimeIn is Time in another zone, usually a history's.
func TimeIn(t time.Time, zone *time.Location) string { return Time(t.In(zone)) }
