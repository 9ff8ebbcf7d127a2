// Tailback tracks traffic congestion: where it is, how it has grown, split and
// merged, and what it looked like at any past moment.
package main

import (
	"os"

	"github.com/tailback/tailback/internal/cli"
)

func main() { os.Exit(cli.Run()) }
