// Vsdata writes generated days of SCATS volumes in the layout of Victoria's
// VSDATA files, to measure how replay copes with a whole state's detectors.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

const slots = 96

func main() {
	sites := flag.Int("sites", 4500, "number of sites")
	detectors := flag.Int("detectors", 24, "number of detectors at each site")
	days := flag.Int("days", 1, "number of days, a file each")
	dir := flag.String("out", ".", "the folder to write to")
	flag.Parse()
	for i := range *days {
		day := time.Date(2026, time.March, 2+i, 0, 0, 0, 0, time.UTC)
		if err := writeDay(filepath.Join(*dir, day.Format("VSDATA_20060102.csv")), day, *sites, *detectors); err != nil {
			log.Fatal(err)
		}
	}
}

func writeDay(path string, day time.Time, sites, detectors int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	row := []byte("NB_SCATS_SITE,QT_INTERVAL_COUNT,NB_DETECTOR")
	var shape [slots]float64 // a morning and an evening peak
	for slot := range shape {
		row = fmt.Appendf(row, ",V%02d", slot)
		hour := float64(slot) / 4
		shape[slot] = 0.1 + math.Exp(-(hour-8)*(hour-8)/4) + math.Exp(-(hour-17)*(hour-17)/6)
	}
	_, _ = w.Write(append(row, '\n')) // Flush reports any failure
	random := rand.New(rand.NewPCG(uint64(day.Unix()), 1))
	for i := range sites * detectors {
		row = fmt.Appendf(row[:0], "%d,%s,%d", 100+i/detectors, day.Format(time.DateTime), 1+i%detectors)
		peak := float64(20 + i*7919%200)
		for _, share := range shape {
			row = strconv.AppendInt(append(row, ','), int64(peak*share*(0.8+0.4*random.Float64())), 10)
		}
		_, _ = w.Write(append(row, '\n'))
	}
	return errors.Join(w.Flush(), f.Close())
}
