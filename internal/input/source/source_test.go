package source

import (
	"archive/zip"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

func gzipped(text string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	fmt.Fprint(w, text)
	_ = w.Close()
	return b.String()
}

// zipped takes names and contents by turns.
func zipped(members ...string) string {
	var b strings.Builder
	z := zip.NewWriter(&b)
	for member := range slices.Chunk(members, 2) {
		w, _ := z.Create(member[0])
		fmt.Fprint(w, member[1])
	}
	_ = z.Close()
	return b.String()
}

func inUTF16(text string, bigEndian bool) string {
	var b []byte
	for _, u := range utf16.Encode([]rune(text)) {
		b = append(b, byte(u), byte(u>>8))
		if bigEndian {
			slices.Reverse(b[len(b)-2:])
		}
	}
	return string(b)
}

func decode(t *testing.T, content string) (string, *Decoder, error) {
	path := filepath.Join(t.TempDir(), "t")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := One(path)
	if err != nil {
		return "", nil, err
	}
	d, err := f.Decode()
	if err != nil {
		return "", nil, err
	}
	defer d.Close()
	text, err := io.ReadAll(d)
	return string(text), d, err
}

func TestText(t *testing.T) {
	// Lines of an odd length put every byte at the edge of some buffer.
	want := strings.Repeat("abc,é€1\n", 5000)
	crlf := strings.ReplaceAll(want, "\n", "\r\n")
	for content, encoding := range map[string]string{
		want:                                       "UTF-8",
		"\ufeff" + crlf + "\x1a":                   "UTF-8",
		strings.ReplaceAll(want, "\n", "\r"):       "UTF-8",
		gzipped(want[:5]) + gzipped(want[5:]):      "UTF-8",
		zipped("a", gzipped(crlf)):                 "UTF-8",
		inUTF16("\ufeff"+crlf, false):              "UTF-16LE",
		inUTF16("\ufeff"+crlf, true):               "UTF-16BE",
		inUTF16(want, false):                       "UTF-16LE",
		inUTF16(want, true):                        "UTF-16BE",
		strings.ReplaceAll(crlf, "é€", "\xe9\x80"): "Windows-1252",
	} {
		if got, d, err := decode(t, content); err != nil || got != want || d.Encoding() != encoding {
			t.Errorf("%.20q: got %.20q, %v; want %s", content, got, err, encoding)
		}
	}
}

func TestLateCodePageGivesAWarning(t *testing.T) {
	text, d, err := decode(t, strings.Repeat("a,1\r\n", 50_000)+"caf\xe9")
	if err != nil {
		t.Fatal(err)
	}
	if line, _ := d.Warning(); line != 50_001 || !strings.HasSuffix(text, "\ncafé") {
		t.Errorf("got line %d and %q", line, text[len(text)-8:])
	}
}

func TestRefusals(t *testing.T) {
	packed := gzipped(strings.Repeat("1,2\n", 100_000))
	var bomb strings.Builder
	z := zip.NewWriter(&bomb)
	_, _ = z.CreateRaw(&zip.FileHeader{Name: "a", UncompressedSize64: minUnpackLimit + 1})
	_ = z.Close()
	for content, want := range map[string]string{
		packed[:len(packed)-4]:                     "cut short",
		gzipped(gzipped(gzipped(gzipped(packed)))): "more than 4 layers",
		bomb.String():                              "unpacks to more than 512 MB",
		zipped("a", "1", "b", "2"):                 "holds 2 files",
		zipped("mimetype", "", "content.xml", ""):  "save it as .xlsx or CSV",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR":      "not text",
	} {
		if _, _, err := decode(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", content, err, want)
		}
	}
	f := File{open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(packed)), nil }}
	if _, err := gunzipped(f, 1000).Head(); !errors.Is(err, errTooLarge) {
		t.Errorf("a gzip beyond its allowance gave %v", err)
	}
}

func TestExpand(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"logs/b.txt": gzipped("b"), "logs/a/x": "x", "logs/.hidden": "", "logs/~$b.xlsx": "", "named": "n", "none/.keep": "",
		"logs/c": zipped("z", "z", "__MACOSX/._z", "", "d/", "", "d/in.zip", zipped("y", "y")),
	} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Expand([]string{"named", "logs", "-"}, strings.NewReader(gzipped("in")))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	want := []string{
		"named false n", "logs/a/x true x", "logs/b.txt true b", "logs/c/d/in.zip/y true y", "logs/c/z true z", "standard input false in",
	}
	for range 2 {
		var got []string
		for _, f := range s.Files {
			head, _ := f.Head()
			got = append(got, fmt.Sprintf("%s %v %s", filepath.ToSlash(f.Name), f.Listed, head))
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q", got)
		}
	}
	if _, err := Expand([]string{"absent"}, nil); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("an absent file gave %v", err)
	}
	if _, err := Expand([]string{"none"}, nil); err == nil {
		t.Error("an empty folder was accepted")
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"a\r\n\xe9\r", gzipped("\ufeffa"), zipped("a", "b"), inUTF16("a,b\r\n", true), "\xff\xfe\x00\x00a"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if text, _, err := decode(t, content); err == nil && (!utf8.ValidString(text) || strings.Contains(text, "\r")) {
			t.Errorf("got %q", text)
		}
	})
}
