// Tick measures what a tick costs in time, memory and disk, and prints a Markdown
// table with each figure beside its target, or bar. The two sides of a ratio take turns in
// one run, so that a busy machine slows both.
//
//	tick [-sets DIR] [PART...]
//
// The parts are ward, change, anyk, gain, disk, scale and history; with none, all
// run. DIR holds the scored sets, which ward, gain and disk need.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
)

type part struct {
	name string
	run  func(scratch string) error
}

var parts = []part{
	{"ward", compareWithWard},
	{"change", fewChanges},
	{"anyk", anyK},
	{"gain", gain},
	{"disk", disk},
	{"scale", scale},
	{"history", longHistory},
}

var (
	setsDir  = flag.String("sets", "../shared/data/scored", "the `folder` of the scored sets")
	childDir = flag.String("child", "", "track standard input into the history in this `folder`; scale uses it")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(names []string) error {
	if *childDir != "" {
		return runChild(*childDir)
	}
	var chosen []part
	for _, name := range names {
		i := slices.IndexFunc(parts, func(p part) bool { return p.name == name })
		if i < 0 {
			return fmt.Errorf("no part is called %q; choose from ward, change, anyk, gain, disk, scale and history", name)
		}
		chosen = append(chosen, parts[i])
	}
	if len(chosen) == 0 {
		chosen = parts
	}
	fmt.Println("| what | measured | figure | bar | |\n|---|---|--:|--:|---|")
	for _, p := range chosen {
		scratch, err := os.MkdirTemp("", "tick")
		if err != nil {
			return err
		}
		err = p.run(scratch)
		_ = os.RemoveAll(scratch)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	return nil
}
