//go:build unix

// Cells measures the ways of cutting a network into cells, and prints a Markdown
// table.
//
//	cells metis NETWORK   inertial flow beside METIS, whose gpmetis must be on the path
//	cells growth          every method on a generated city, and on one ten times as large
package main

import (
	"errors"
	"log"
	"os"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(args []string) error {
	switch {
	case len(args) == 2 && args[0] == "metis":
		return besideMETIS(args[1])
	case len(args) == 1 && args[0] == "growth":
		return growth()
	}
	return errors.New("usage: cells metis NETWORK, or cells growth")
}
