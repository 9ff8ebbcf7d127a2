package source

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Decoder reads a file as UTF-8 with \n line ends.
type Decoder struct {
	readCloser
	wide       string // the name of the encoding, if it is UTF-16 or UTF-32
	normalizer normalizer
}

// Decode opens the file as UTF-8 with \n line ends. Ask the Decoder about the
// encoding after reading, as a code page may first show on the last line.
func (f File) Decode() (*Decoder, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	in := bufio.NewReaderSize(r, headSize)
	head, err := in.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, errors.Join(err, r.Close())
	}
	d := &Decoder{}
	var text io.Reader = in
	if err := knownBinary(head); err != nil {
		return nil, errors.Join(err, r.Close())
	} else if name, wide := wideEncoding(head); wide != nil {
		d.wide, text = name, wide.NewDecoder().Reader(in)
	} else if err := checkText(head); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	normalized := bufio.NewReader(transform.NewReader(text, &d.normalizer))
	_, _ = normalized.Peek(1) // lets Encoding see the start of the file; any error comes again on reading
	d.readCloser = readCloser{normalized, r}
	return d, nil
}

// Encoding names the encoding of what has been read.
func (d *Decoder) Encoding() string {
	switch {
	case d.wide != "":
		return d.wide
	case d.normalizer.nonUTF8Line > 0:
		return "Windows-1252"
	default:
		return "UTF-8"
	}
}

// Warning returns the first line, from 1, at which the encoding was guessed, and
// what to tell the user. The line is 0 if there has been no guess.
func (d *Decoder) Warning() (line int, text string) {
	return d.normalizer.nonUTF8Line, fmt.Sprintf(
		"the text is not UTF-8 and was read as Windows-1252, which gives %q here; if that is wrong, save it as UTF-8", d.normalizer.nonUTF8Rune)
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16
// without one by its zero bytes: every ASCII character has one, on the same side.
func wideEncoding(head []byte) (string, encoding.Encoding) {
	var zeros, controls [2]int // at even and odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		} else if b < '\t' {
			controls[i%2]++
		}
	}
	high := func(half int) bool {
		return zeros[half] > len(head)/4 && zeros[1-half]+controls[1-half] <= len(head)/64
	}
	switch text := string(head); {
	case strings.HasPrefix(text, "\xff\xfe\x00\x00"):
		return "UTF-32LE", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(text, "\x00\x00\xfe\xff"):
		return "UTF-32BE", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(text, "\xff\xfe"), high(1):
		return "UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(text, "\xfe\xff"), high(0):
		return "UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return "", nil
	}
}
