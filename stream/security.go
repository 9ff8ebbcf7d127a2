package stream

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"
)

// ErrAccess is wrapped by the error for a login or a certificate that one side
// refuses. Trying again with the same settings will not help.
var ErrAccess = errors.New("no access to Kafka")

// SASL is a login to Kafka. The zero value is none. Printing it does not show
// the password.
type SASL struct {
	name      string
	user      string
	mechanism func() sasl.Mechanism // fmt cannot see into a function
}

// NewSASL returns a login by the mechanism PLAIN, SCRAM-SHA-256 or
// SCRAM-SHA-512, in upper or lower case. PLAIN sends the password as it is, so
// use it with TLS.
func NewSASL(mechanism, user, password string) (SASL, error) {
	var m sasl.Mechanism
	var err error
	switch strings.ToUpper(mechanism) {
	case "PLAIN":
		m = plain.Mechanism{Username: user, Password: password}
	case "SCRAM-SHA-256":
		m, err = scram.Mechanism(scram.SHA256, user, password)
	case "SCRAM-SHA-512":
		m, err = scram.Mechanism(scram.SHA512, user, password)
	default:
		return SASL{}, fmt.Errorf("%q is not plain, scram-sha-256 or scram-sha-512", mechanism)
	}
	if err != nil { // its text quotes the password
		return SASL{}, errors.New("the user name or the password has a character that SCRAM does not allow")
	}
	return SASL{m.Name(), user, func() sasl.Mechanism { return m }}, nil
}

func (s SASL) get() sasl.Mechanism {
	if s.mechanism == nil {
		return nil
	}
	return s.mechanism()
}

// explain says why a request to the cluster got no answer.
func (c Cluster) explain(err error) error {
	at := strings.Join(c.Brokers, ",")
	refused := func(format string, args ...any) error {
		return fmt.Errorf("%w at %s: %s", ErrAccess, at, fmt.Sprintf(format, args...))
	}
	op, _ := errors.AsType[*net.OpError](err)
	switch {
	case errors.Is(err, kafka.SASLAuthenticationFailed):
		return refused("the broker refused the %s login of user %q; check the user and the password", c.SASL.name, c.SASL.user)
	case errors.Is(err, kafka.UnsupportedSASLMechanism):
		return refused("the broker does not offer the SASL mechanism %s", c.SASL.name)
	case errors.Is(err, kafka.IllegalSASLState):
		return refused("the broker expects no SASL login on this port")
	case is[x509.UnknownAuthorityError](err):
		return refused("the broker's certificate is signed by an unknown authority; give that authority's certificate")
	case is[*tls.CertificateVerificationError](err):
		return refused("the broker's certificate is not valid: %v", err)
	case is[tls.RecordHeaderError](err):
		return refused("the broker does not speak TLS on this port")
	case op != nil && op.Op == "remote error": // how crypto/tls reports an alert
		return refused("the broker refused the TLS connection (%v); check the client certificate", op.Err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, syscall.ECONNRESET), errors.Is(err, syscall.EPIPE):
		// A broker that is shutting down does the same, so this is not ErrAccess.
		return fmt.Errorf("the Kafka broker at %s hung up; unless it is restarting, check whether this port needs TLS, a client certificate or a SASL login: %w", at, err)
	}
	return fmt.Errorf("no Kafka broker answers at %s: %w", at, err)
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}
