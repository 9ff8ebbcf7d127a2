package group

import (
	"encoding/json"
	"sync/atomic"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/internal/changelog"
)

// balancer is balance as kafka-go wants it. A network is assigned as the one
// partition of its changelog, which need not exist yet.
type balancer struct{ self atomic.Pointer[member] }

func (*balancer) ProtocolName() string { return "tailback-networks-1" }

func (b *balancer) UserData() ([]byte, error) { return json.Marshal(b.self.Load()) }

func (*balancer) AssignGroups(joined []kafka.GroupMember, _ []kafka.Partition) kafka.GroupMemberAssignments {
	members, assignments := map[string]member{}, kafka.GroupMemberAssignments{}
	for _, j := range joined {
		members[j.ID], assignments[j.ID] = parseMember(j.UserData), map[string][]int{}
	}
	for network, id := range balance(members) {
		assignments[id][changelog.Topic(network)] = []int{0}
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
