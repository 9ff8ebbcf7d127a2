package tracker

import "github.com/tailback/tailback/internal/analysis/queues"

// QueueTick is the queues of one tick. Every jammed segment is in exactly one. Its fields are:
//
//	Alive []Queue      // in order of id
//	Ended []EndedQueue // in this tick, in order of id
type QueueTick = queues.Tick

// Queue is the jammed segments that wait for one bottleneck. Its fields are:
//
//	ID         QueueID
//	Start      time.Time
//	Bottleneck road.Segment   // the last slow segment, in the direction of travel
//	Front      QueueFront
//	Silent     bool           // none of its segments has a level, so it is only presumed to go on
//	Segments   []road.Segment // in rising order
type Queue = queues.Queue

// EndedQueue is a queue that the tick before had. Its fields are:
//
//	ID         QueueID
//	Start      time.Time
//	Bottleneck road.Segment // its last, or -1 if the network no longer has that segment
//	Ending     QueueEnding
//	Into       QueueID      // if it merged
type EndedQueue = queues.Ended

// QueueID is the lasting id of a queue. Ids start at 1, and are never used twice.
type QueueID = queues.ID

// QueueFront says what lies just beyond a bottleneck. Its method String returns "open",
// "touching", "edge", "unmeasured", "ring" or "undirected".
type QueueFront = queues.Front

// QueueEnding says how a queue ended. Its method String returns "clear", "merge" or "lost".
type QueueEnding = queues.Ending
