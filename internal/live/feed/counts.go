package feed

import "sync"

// Counts are the totals of a feed. They are safe for concurrent use, and the zero value is ready.
type Counts struct {
	mu            sync.Mutex
	outcomes      map[Outcome]int
	sent, leftOut int
}

func (c *Counts) add(o Outcome) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.outcomes == nil {
		c.outcomes = map[Outcome]int{}
	}
	c.outcomes[o]++
}

func (c *Counts) addReadings(sent, leftOut int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sent, c.leftOut = c.sent+sent, c.leftOut+leftOut
}

// Totals returns the count of every outcome, also if it is zero, and how many readings
// were sent and left out.
func (c *Counts) Totals() (outcomes map[string]int, sent, leftOut int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	outcomes = map[string]int{}
	for _, o := range Outcomes {
		outcomes[string(o)] = c.outcomes[o]
	}
	return outcomes, c.sent, c.leftOut
}
