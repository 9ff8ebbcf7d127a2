package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/stream"
)

const kafkaTestPassword = "open-sesame"

// securedKafka is an Apache Kafka with a port for each way in. The user is ann.
type securedKafka struct{ open, mutual, login, plainOnly, misnamed string }

func startSecuredKafka(t *testing.T, ca *kafkatest.Authority) securedKafka {
	node := kafkatest.NewNode(t)
	free := func() string { return kafkatest.FreeAddress(t) }
	k := securedKafka{node.Cluster.Brokers[0], free(), free(), free(), free()}
	const module = "org.apache.kafka.common.security."
	node.Configure(fmt.Sprintf(`
listeners=CONTROLLER://%s,OPEN://%s,MUTUAL://%s,LOGIN://%s,PLAINONLY://%s,MISNAMED://%s
listener.security.protocol.map=CONTROLLER:PLAINTEXT,OPEN:PLAINTEXT,MUTUAL:SSL,LOGIN:SASL_SSL,PLAINONLY:SASL_PLAINTEXT,MISNAMED:SSL
inter.broker.listener.name=OPEN
ssl.keystore.type=PEM
ssl.keystore.location=%s
listener.name.misnamed.ssl.keystore.location=%s
ssl.truststore.type=PEM
ssl.truststore.location=%s
listener.name.mutual.ssl.client.auth=required
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512
listener.name.plainonly.sasl.enabled.mechanisms=PLAIN
listener.name.plainonly.plain.sasl.jaas.config=%[10]s
listener.name.login.plain.sasl.jaas.config=%[10]s
listener.name.login.scram-sha-256.sasl.jaas.config=%[11]s
listener.name.login.scram-sha-512.sasl.jaas.config=%[11]s
`, node.Controller, k.open, k.mutual, k.login, k.plainOnly, k.misnamed, ca.Issue("127.0.0.1"), ca.Issue("127.0.0.2"), ca.File,
		module+`plain.PlainLoginModule required user_ann="`+kafkaTestPassword+`";`, module+"scram.ScramLoginModule required;"))
	node.Start()
	for _, mechanism := range []string{"SCRAM-SHA-256", "SCRAM-SHA-512"} { // Kafka takes one at a time
		node.Tool("configs", "--alter", "--user", "ann", "--add-config", mechanism+"=[password="+kafkaTestPassword+"]")
	}
	return k
}

func TestSecuredKafka(t *testing.T) {
	need.Time(t)
	t.Parallel()
	ca, stranger := kafkatest.NewAuthority(t), kafkatest.NewAuthority(t)
	k, city := startSecuredKafka(t, ca), t.TempDir()
	network, log, wrong := filepath.Join(city, "network"), filepath.Join(city, "readings.csv"), filepath.Join(city, "password")
	liveOutput(t, "generate", "--out", city, "--segments=200", "--ticks=4")
	if err := os.WriteFile(wrong, []byte("not-"+kafkaTestPassword+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(t *testing.T, args ...string) (string, error) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		cmd := exec.CommandContext(ctx, "tailback", args...)
		cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0", kafkaPasswordVariable+"="+kafkaTestPassword)
		out, err := cmd.CombinedOutput()
		if ctx.Err() != nil || strings.Contains(string(out), kafkaTestPassword) {
			t.Fatalf("%s did not end, or showed the password:\n%s", args[0], out)
		}
		return string(out), err
	}
	trusting := func(address string, more ...string) []string {
		return append([]string{"--brokers", address, "--kafka-ca", ca.File}, more...)
	}
	ann := func(address, mechanism string, more ...string) []string {
		return trusting(address, append(more, "--kafka-sasl", mechanism, "--kafka-user=ann")...)
	}

	right := filepath.Join(city, "right")
	if err := os.WriteFile(right, []byte(kafkaTestPassword+"\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, flags := range map[string][]string{
		"certificate":   trusting(k.mutual, "--kafka-cert", ca.Issue("127.0.0.1")),
		"plain":         ann(k.login, "plain"),
		"scram-sha-256": ann(k.login, "scram-sha-256"),
		"scram-sha-512": ann(k.login, "SCRAM-SHA-512"),
		"without-tls":   {"--brokers", k.plainOnly, "--kafka-sasl=plain", "--kafka-user=ann"},
	} {
		t.Run(name, func(t *testing.T) {
			flags = append(flags, "--name", name)
			if err := (stream.Cluster{Brokers: []string{k.open}}).EnsureTopics(t.Context(), name); err != nil {
				t.Fatal(err)
			}
			if out, err := run(t, append([]string{"replay", log}, flags...)...); err != nil {
				t.Fatal(err, out)
			}
			serve := slices.Concat(flags, []string{"--data", t.TempDir(), "--network", network, "--grace=1s"})
			if name == "certificate" || name == "scram-sha-512" { // a group has connections of its own
				serve = append(serve, "--group", name)
			}
			if name != "certificate" {
				serve = append(serve, "--kafka-password-file", right)
			}
			defer startServe(t, serve...).stop(t)
			if out, err := run(t, append([]string{"watch", "--from-start", "--count=1"}, flags...)...); err != nil || !strings.Contains(out, "06:15:00Z") {
				t.Fatal(err, out)
			}
		})
	}

	const hungUp = "check whether this port needs TLS, a client certificate or a SASL login"
	for _, c := range []struct {
		name, want string
		flags      []string
	}{
		{"wrong password by PLAIN", `refused the PLAIN login of user "ann"`, ann(k.login, "plain", "--kafka-password-file", wrong)},
		{"wrong password by SCRAM", `refused the SCRAM-SHA-512 login of user "ann"`, ann(k.login, "scram-sha-512", "--kafka-password-file", wrong)},
		{"wrong mechanism", "does not offer the SASL mechanism SCRAM-SHA-256", []string{"--brokers", k.plainOnly, "--kafka-sasl=scram-sha-256", "--kafka-user=ann"}},
		{"needless login", "expects no SASL login", []string{"--brokers", k.open, "--kafka-sasl=plain", "--kafka-user=ann"}},
		{"unknown authority", "signed by an unknown authority", []string{"--brokers", k.login, "--kafka-ca", stranger.File}},
		{"wrong name", "valid for 127.0.0.2, not 127.0.0.1", trusting(k.misnamed)},
		{"no certificate", "client certificate", trusting(k.mutual)},
		{"wrong certificate", "client certificate", trusting(k.mutual, "--kafka-cert", stranger.Issue("127.0.0.1"))},
		{"no login", hungUp, trusting(k.login)},
		{"no TLS", hungUp, []string{"--brokers", k.login}},
		{"needless TLS", hungUp, trusting(k.open)},
	} {
		t.Run(c.name, func(t *testing.T) {
			commands := [][]string{{"watch"}, {"replay", log}}
			if strings.Contains(c.name, "password") || c.name == "unknown authority" { // serve waits out what may be an outage
				for _, group := range []string{"--group=", "--group=g"} {
					commands = append(commands, []string{"serve", group, "--listen=127.0.0.1:0", "--network", network, "--data", t.TempDir()})
				}
			}
			for _, command := range commands {
				if out, err := run(t, append(command, c.flags...)...); err == nil || !strings.Contains(out, c.want) {
					t.Errorf("%s: %v\n%s\nwant %s", command[0], err, out, c.want)
				}
			}
		})
	}
}
