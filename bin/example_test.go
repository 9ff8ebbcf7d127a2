package bin_test

import (
	"fmt"
	"log"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/road"
)

func Example() {
	index, err := bin.New(4, nil)
	if err != nil {
		log.Fatal(err)
	}
	eight := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	for i, blocks := range [][]road.Block{{1, 1, 2, 2}, {1, 2, 2, 2}, {1, 2, 2, 3}} {
		delta, err := index.Append(eight.Add(time.Duration(i)*time.Minute), blocks)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("moved:", delta.Segments)
	}

	archiveReader, err := index.At(eight.Add(90 * time.Second))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(archiveReader.Time.Format(time.TimeOnly), archiveReader.Blocks)
	// Output:
	// moved: []
	// moved: [1]
	// moved: [3]
	// 08:01:00 [1 2 2 2]
}
