package kafkatest

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

// Node is an Apache Kafka of one test's own, to kill or to set up differently.
// It takes seconds to start.
type Node struct {
	Broker
	Controller string // its address

	t           testing.TB
	script, dir string
}

// NewNode prepares a node, which does not run until Start and is killed when the
// test ends.
func NewNode(t testing.TB) *Node {
	t.Helper()
	Apache(t) // only those who asked for Apache Kafka wait for its download
	n := &Node{Broker: at(FreeAddress(t)), Controller: FreeAddress(t), t: t, script: need.Source(t, "scripts/kafka.sh"), dir: t.TempDir()}
	t.Cleanup(n.Kill)
	return n
}

// Configure overrides the broker's properties from the next Start.
func (n *Node) Configure(properties string) {
	n.t.Helper()
	if err := os.WriteFile(filepath.Join(n.dir, "extra.properties"), []byte(properties), 0o600); err != nil {
		n.t.Fatal(err)
	}
}

// Start returns once the node serves, with the address and the topics it had.
func (n *Node) Start() {
	n.t.Helper()
	port := func(address string) string { return address[strings.LastIndex(address, ":")+1:] }
	n.run("start", n.dir, port(n.Cluster.Brokers[0]), port(n.Controller))
}

// Kill ends the node with SIGKILL, if it runs.
func (n *Node) Kill() {
	n.t.Helper()
	n.run("kill", n.dir)
}

// Tool runs one of Kafka's own tools, by its name in scripts/kafka.sh, against
// the node.
func (n *Node) Tool(name string, args ...string) {
	n.t.Helper()
	n.run(append([]string{name, "--bootstrap-server", n.Cluster.Brokers[0]}, args...)...)
}

func (n *Node) run(args ...string) {
	n.t.Helper()
	if out, err := exec.Command(n.script, args...).CombinedOutput(); err != nil {
		n.t.Fatalf("kafka.sh %s: %v\n%s", args[0], err, out)
	}
}

// FreeAddress returns a loopback address on which nothing listens just now.
func FreeAddress(t testing.TB) string {
	t.Helper()
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = l.Close() }()
	return l.Addr().String()
}
