package cli

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tailback/tailback/stream"
)

// A password is never a flag's value, which every user of the machine can see.
const kafkaPasswordVariable = "TAILBACK_KAFKA_PASSWORD"

// kafkaFlags say how to get into the Kafka that --brokers names.
type kafkaFlags struct {
	tls                           bool
	ca, cert, key                 string
	mechanism, user, passwordFile string
}

func addKafkaFlags(flags *pflag.FlagSet) *kafkaFlags {
	var k kafkaFlags
	flags.BoolVar(&k.tls, "kafka-tls", false, "reach Kafka over TLS; implied by --kafka-ca and --kafka-cert")
	flags.StringVar(&k.ca, "kafka-ca", "", "a PEM `file` of the authorities that sign the brokers' certificates (default: the system's)")
	flags.StringVar(&k.cert, "kafka-cert", "", "a PEM `file` with a client certificate for Kafka")
	flags.StringVar(&k.key, "kafka-key", "", "a PEM `file` with that certificate's key (default: the same file)")
	flags.StringVar(&k.mechanism, "kafka-sasl", "", "log in to Kafka by this `mechanism`: plain, scram-sha-256 or scram-sha-512")
	flags.StringVar(&k.user, "kafka-user", "", "the `name` to log in to Kafka with")
	flags.StringVar(&k.passwordFile, "kafka-password-file", "", "a `file` with that user's password (default: $"+kafkaPasswordVariable+")")
	return &k
}

// cluster reads the files that the flags name. It does not connect.
func (k *kafkaFlags) cluster(brokers []string) (c stream.Cluster, err error) {
	if len(brokers) == 0 && *k != (kafkaFlags{}) {
		return c, usagef("the --kafka-* flags need --brokers")
	}
	c.Brokers = brokers
	if c.SASL, err = k.login(); err != nil {
		return c, err
	}
	c.TLS, err = k.encryption()
	return c, err
}

func (k *kafkaFlags) encryption() (config *tls.Config, err error) {
	if k.key != "" && k.cert == "" {
		return nil, usagef("--kafka-key needs --kafka-cert")
	}
	if k.tls || k.ca != "" || k.cert != "" {
		config = &tls.Config{MinVersion: tls.VersionTLS12}
	}
	if k.ca != "" {
		pem, err := os.ReadFile(k.ca)
		if err != nil {
			return nil, fmt.Errorf("--kafka-ca: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("--kafka-ca: %s holds no PEM certificate; export a Java truststore with keytool -exportcert -rfc", k.ca)
		}
	}
	if k.cert != "" {
		key := cmp.Or(k.key, k.cert)
		pair, err := tls.LoadX509KeyPair(k.cert, key)
		if err != nil {
			return nil, fmt.Errorf("--kafka-cert %s and --kafka-key %s must be a PEM certificate and its unencrypted key: %w", k.cert, key, err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

func (k *kafkaFlags) login() (none stream.SASL, err error) {
	switch {
	case k.mechanism == "" && k.user == "" && k.passwordFile == "":
		return none, nil
	case k.mechanism == "" || k.user == "":
		return none, usagef("a login to Kafka needs both --kafka-sasl and --kafka-user")
	}
	password := os.Getenv(kafkaPasswordVariable)
	if k.passwordFile != "" {
		text, err := os.ReadFile(k.passwordFile)
		if err != nil {
			return none, fmt.Errorf("--kafka-password-file: %w", err)
		}
		password = strings.TrimRight(string(text), "\r\n")
		if password == "" {
			return none, fmt.Errorf("--kafka-password-file: %s is empty", k.passwordFile)
		}
	}
	if password == "" {
		return none, usagef("--kafka-sasl needs a password, in %s or --kafka-password-file", kafkaPasswordVariable)
	}
	login, err := stream.NewSASL(k.mechanism, k.user, password)
	if err != nil {
		return none, usagef("--kafka-sasl: %w", err)
	}
	return login, nil
}

func checkBrokers(addresses []string) error {
	for _, address := range addresses {
		if err := checkHostPort("--brokers", address); err != nil {
			return err
		}
	}
	return nil
}
