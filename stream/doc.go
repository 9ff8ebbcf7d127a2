// Package stream connects Tailback to Kafka.
//
// A tracked network has a name and four topics. Readings go in through
// [ReadingsTopic]; a [Feed] writes them and [DecodeReadings] reads them. The
// tracker writes each tick's [Partitions] to [PartitionsTopic], what happened
// to [EventsTopic], and a [Reject] to [RejectsTopic] for whatever it could not
// use.
//
// To follow a tracker, read a topic with [Subscribe], decode each message with
// [Unmarshal], and let a [Membership] work out which segments are in which
// partition.
//
// Delivery is at least once in both directions. A repeated reading counts once,
// and every message out has an id that is the same when it is sent again.
package stream
