package group

import (
	"encoding/json"
	"sync/atomic"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/stream"
)

// balancer is balance as kafka-go wants it. A network is assigned as the first
// partition of its readings topic. The changelog could not stand for it: joining
// makes a broker create missing topics, with its default settings.
type balancer struct{ self atomic.Pointer[member] }

func (*balancer) ProtocolName() string { return "tailback-networks-1" }

func (b *balancer) UserData() ([]byte, error) { return json.Marshal(b.self.Load()) }

func (*balancer) AssignGroups(joined []kafka.GroupMember, _ []kafka.Partition) kafka.GroupMemberAssignments {
	members, assignments := map[string]member{}, kafka.GroupMemberAssignments{}
	for _, j := range joined {
		members[j.ID], assignments[j.ID] = parseMember(j.UserData), map[string][]int{}
	}
	for network, id := range balance(members) {
		assignments[id][stream.ReadingsTopic(network)] = []int{0}
	}
	return assignments
}

// parseMember takes a member that cannot be understood to offer nothing.
func parseMember(data []byte) (m member) {
	if json.Unmarshal(data, &m) != nil {
		return member{}
	}
	return m
}
