package source

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestBinaryFormatsAreNamed(t *testing.T) {
	zeros := strings.Repeat("\x00", 600)
	for content, want := range map[string]string{
		"\x89HDF\r\n\x1a\n" + zeros:                                      "HDF5",
		"\x93NUMPY\x01\x00v\x00{'descr': '<f8'}":                         "NumPy",
		"\x80\x04\x95\x10" + zeros:                                       "pickle",
		"(lp0\n(lp1\nS'773869'\n":                                        "pickle",
		"ARROW1\x00\x00\xff\xff\xff\xff":                                 "Arrow",
		"BZh51AY&SY\x01":                                                 "bzip2",
		"\n\x0d\n\x032.0\x10\x00\x18\xc0\xf1\xe5\xb0\x06":                "Protocol Buffers",
		"\x03\x7a\x01\x02" + zeros[:28] + "ID" + zeros[:9] + "C" + zeros: "dBASE",
		"\x01\x02\x00\x03":                                               "NUL bytes",
		"\ntime,a\n8,1\n":                                                "",
		"\"time\",\"a\"\n8,1\n\x1a":                                      "",
		"PARENT,ORC,DUCK\n":                                              "",
	} {
		files, err := FromBytes("f", []byte(content), 1<<20, io.Discard)
		if err != nil {
			t.Fatal(err)
		}
		_, err = files[0].Decode()
		if want == "" && err != nil || want != "" && (!errors.Is(err, ErrBinary) || !strings.Contains(err.Error(), want)) {
			t.Errorf("%.20q: got %v, want %q", content, err, want)
		}
	}
}
