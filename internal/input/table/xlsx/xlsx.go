// Package xlsx streams the cells of a workbook as text: numbers as they are
// stored rather than as they are shown, and dates in ISO 8601.
//
// It is used in place of excelize (v2.11.1), whose streaming reader gives a cell
// either as shown, which rounds 31.5 to 32 and drops a date's time of day, or as
// stored with no style, which makes a date a bare number. Either way fails
// TestWorkbookCells. On a published 3 MB SCATS workbook, this package took 1.0 s of
// CPU and 20 MB; excelize, reading cells as stored, took 1.0 to 1.5 s and 111 MB, or
// 48 MB when told to unpack to disk. On 500,000 generated rows the memory was alike,
// and excelize took 1.4 times as long.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

const (
	maxSheets      = 1000
	maxIndexBytes  = 32 << 20  // of each part that lists sheets or styles
	maxSharedBytes = 512 << 20 // of the part that holds the cells' texts
)

// Book is an open workbook.
type Book struct {
	Sheets []Sheet

	parts    map[string]*zip.File
	shared   []string
	styles   []style
	from1904 bool // days count from 1904, as on old Macs
}

// Sheet is a worksheet.
type Sheet struct {
	Name   string
	Hidden bool
	Size   int // of its XML

	part *zip.File
}

// Open reads what the sheets of a workbook have in common.
func Open(archive *zip.Reader) (*Book, error) {
	b := &Book{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		b.parts[strings.ToLower(part.Name)] = part
	}
	var workbook struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := errors.Join(decode(b.part("workbook.xml"), &workbook), decode(b.part("_rels/workbook.xml.rels"), &links))
	sheets := map[string]*zip.File{}
	for i := 0; i < len(links.All) && err == nil; i++ {
		switch link := links.All[i]; {
		case path.Base(link.Type) == "worksheet":
			sheets[link.ID] = b.part(link.Target)
			if sheets[link.ID] == nil {
				err = errPartMissing
			}
		case path.Base(link.Type) == "styles" && b.styles == nil:
			b.styles, err = readStyles(b.part(link.Target))
		case path.Base(link.Type) == "sharedStrings" && b.shared == nil:
			b.shared, err = readShared(b.part(link.Target))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be read: %w", err)
	} else if len(workbook.Sheets) > maxSheets {
		return nil, fmt.Errorf("the workbook has more than %d sheets", maxSheets)
	}
	b.from1904 = workbook.Properties.From1904
	for _, s := range workbook.Sheets {
		if part := sheets[s.ID]; part != nil { // else a chart
			b.Sheets = append(b.Sheets, Sheet{s.Name, s.State != "" && s.State != "visible", int(part.UncompressedSize64), part})
		}
	}
	return b, nil
}

var errPartMissing = errors.New("a part is missing")

// part returns the part that the workbook links to, or nil.
func (b *Book) part(target string) *zip.File {
	return b.parts[strings.ToLower(strings.TrimPrefix(absolute(target), "/"))]
}

func absolute(target string) string {
	if path.IsAbs(target) {
		return target
	}
	return path.Join("/xl", target)
}

func open(part *zip.File, limit uint64) (io.ReadCloser, error) {
	if part == nil {
		return nil, errPartMissing
	} else if part.UncompressedSize64 > limit {
		return nil, fmt.Errorf("%s is larger than %d MB; save the sheet as CSV", part.Name, limit>>20)
	}
	return part.Open()
}

func decode(part *zip.File, into any) error {
	r, err := open(part, maxIndexBytes)
	if err != nil {
		return err
	}
	defer r.Close()
	err = xml.NewDecoder(r).Decode(into)
	if errors.Is(err, io.EOF) {
		return errCutShort
	}
	return err
}

func readShared(part *zip.File) ([]string, error) {
	r, err := open(part, maxSharedBytes)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	texts := []string{}
	for t := newTokens(r); ; {
		element, err := t.start("sst")
		if errors.Is(err, io.EOF) {
			return texts, nil
		} else if err != nil {
			return nil, err
		}
		if element.Name.Local == "si" {
			text, err := t.text("si")
			if err != nil {
				return nil, err
			}
			texts = append(texts, text)
		}
	}
}
