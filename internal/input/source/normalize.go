package source

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

const (
	byteOrderMark = '\ufeff'
	dosEndOfFile  = 0x1a
)

// normalizer is the transform.Transformer that makes every line end \n, drops
// byte-order and end-of-file marks (concatenated files have them in the
// middle too), makes no-break spaces plain, and reads any byte that is not
// UTF-8 as Windows-1252.
type normalizer struct {
	transform.NopResetter
	lines       int // that have ended
	nonUTF8Line int // of the first byte that was not UTF-8, or 0
	nonUTF8Rune rune
}

func (t *normalizer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		rest := src[read:]
		n := copy(dst[written:], rest[:unchangedPrefix(rest)])
		t.lines += bytes.Count(rest[:n], []byte{'\n'})
		written, read, rest = written+n, read+n, rest[n:]
		switch {
		case len(rest) == 0:
			return written, read, nil
		case len(dst)-written < utf8.UTFMax:
			return written, read, transform.ErrShortDst
		case !atEOF && (!utf8.FullRune(rest) || len(rest) == 1 && rest[0] == '\r'):
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(rest)
		read += size
		switch {
		case r == byteOrderMark, r == dosEndOfFile, bytes.HasPrefix(rest, []byte("\r\n")):
			continue
		case r == '\r':
			r = '\n'
			t.lines++
		case r == utf8.RuneError && size == 1:
			r = charmap.Windows1252.DecodeByte(rest[0])
			if t.nonUTF8Line == 0 {
				t.nonUTF8Line, t.nonUTF8Rune = t.lines+1, r
			}
		}
		written += utf8.EncodeRune(dst[written:], PlainSpace(r))
	}
	return written, read, nil
}

// PlainSpace turns a no-break space into a space, and leaves any other rune.
// Two ids that differ only in this look the same, so they are read as the same.
func PlainSpace(r rune) rune {
	if r == '\u00a0' || r == '\u202f' {
		return ' '
	}
	return r
}

// unchangedPrefix returns how many leading bytes need no change. It passes over
// eight at a time while none has its top bit set or is \r or dosEndOfFile.
func unchangedPrefix(text []byte) (n int) {
	const each = 0x0101010101010101
	for ; n+8 <= len(text); n += 8 {
		word := binary.LittleEndian.Uint64(text[n:])
		if (word|((word^each*'\r')-each)|((word^each*dosEndOfFile)-each))&(each*utf8.RuneSelf) != 0 {
			break
		}
	}
	for n < len(text) && text[n] < utf8.RuneSelf && text[n] != '\r' && text[n] != dosEndOfFile {
		n++
	}
	return n
}
