package publish

import "github.com/tailback/tailback/stream"

// Upper bounds on encoded sizes in bytes. They hold for both encodings, so a
// tick has the same parts, with the same ids, in either.
const (
	headSize    = 1000
	regionSize  = 220
	membersSize = 50 // without the segments
)

// textSize bounds the size of a string in a list. JSON writes a byte that it
// escapes as up to six.
func textSize(s string) int {
	size := 5
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			size += 5
		}
	}
	return size + len(s)
}

// parts spreads the lists of one tick over as many messages as they need.
type parts struct {
	head     stream.Partitions // the fields that all have in common
	messages []stream.Partitions
	size     int // of the last
}

func newParts(head stream.Partitions) *parts {
	return &parts{head: head, messages: []stream.Partitions{head}, size: headSize}
}

// reserve returns the last message, after starting another if it has no room
// for size more bytes.
func (p *parts) reserve(size int) *stream.Partitions {
	if p.size+size > stream.MaxMessageSize {
		p.messages, p.size = append(p.messages, p.head), headSize
	}
	p.size += size
	return &p.messages[len(p.messages)-1]
}

func (p *parts) addPartition(r stream.Region) {
	m := p.reserve(regionSize)
	m.Partitions = append(m.Partitions, r)
}

func (p *parts) addIsland(r stream.Region) {
	m := p.reserve(regionSize)
	m.Islands = append(m.Islands, r)
}

// addMember lists a segment under the partition or island that group names.
func (p *parts) addMember(group stream.Members, segment string) {
	m := p.reserve(textSize(segment))
	last := len(m.Membership) - 1
	if last < 0 || m.Membership[last].Partition != group.Partition || m.Membership[last].Island != group.Island {
		m.Membership, last = append(m.Membership, group), last+1
		p.size += membersSize // headSize has room to spare for one too many
	}
	m.Membership[last].Segments = append(m.Membership[last].Segments, segment)
}

func (p *parts) marshal(e stream.Encoding) ([][]byte, error) {
	encoded := make([][]byte, len(p.messages))
	for i, m := range p.messages {
		m.Part, m.Parts = i+1, len(p.messages)
		var err error
		if encoded[i], err = e.Marshal(m); err != nil {
			return nil, err
		}
	}
	return encoded, nil
}
