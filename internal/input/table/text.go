package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	bufferSize = 64 << 10
	// maxRowBytes leaves room for a million ids of a hundred bytes.
	maxRowBytes = 128 << 20
)

var errRowTooLong = fmt.Errorf("the row is longer than %d MB; is a quote left open?", maxRowBytes>>20)

// decode turns a file's bytes into UTF-8 text. It goes by content, never by
// the file's name.
func decode(r io.Reader) (io.Reader, error) {
	in := bufio.NewReaderSize(r, bufferSize)
	if startsWith(in, "\x1f\x8b") {
		unpacked, err := gzip.NewReader(in)
		if err != nil {
			return nil, explain(err)
		}
		in = bufio.NewReaderSize(unpacked, bufferSize)
	}
	if startsWith(in, "\xff\xfe") || startsWith(in, "\xfe\xff") {
		utf16 := unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
		in = bufio.NewReaderSize(transform.NewReader(in, utf16.NewDecoder()), bufferSize)
	}
	for mark := "\ufeff"; startsWith(in, mark); {
		_, _ = in.Discard(len(mark)) // cannot fail: the bytes are buffered
	}
	head, err := in.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, explain(err)
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, errors.New("this is not CSV text; save it as CSV in UTF-8")
	}
	return in, nil
}

func startsWith(in *bufio.Reader, prefix string) bool {
	head, _ := in.Peek(len(prefix)) // a failure shows again on the next read
	return string(head) == prefix
}

// explain rewords the errors of reading that users cannot be expected to know.
func explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the compressed file is cut short")
	}
	return err
}

// rationed fails once it has passed on more bytes than it was allowed, which
// bounds the memory that one row can take.
type rationed struct {
	io.Reader
	left int
}

func (r *rationed) Read(p []byte) (int, error) {
	if r.left < 0 {
		return 0, errRowTooLong
	}
	n, err := r.Reader.Read(p)
	r.left -= n
	return n, err
}
