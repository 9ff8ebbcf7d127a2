package stream

import (
	"fmt"
	"strings"
	"testing"
)

func TestPasswordsAreNotPrinted(t *testing.T) {
	for _, mechanism := range []string{"plain", "scram-sha-256", "scram-sha-512", "other"} {
		for _, password := range []string{"sesame", "sesame\x07"} { // SCRAM forbids control characters
			login, err := NewSASL(mechanism, "ann", password)
			if text := fmt.Sprintf("%v %+[1]v %#[1]v %v", Cluster{SASL: login}, err); strings.Contains(text, "sesame") {
				t.Errorf("%s: %s", mechanism, text)
			}
		}
	}
}
