package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
)

// WriteJSONList writes the object head with one more field, a list of n items.
// Each item is on a line of its own, and only one is in memory at a time. head
// must have at least one field.
func WriteJSONList(w io.Writer, head any, field string, n int, item func(i int) any) error {
	text, err := json.Marshal(head)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, bufferSize)
	fmt.Fprintf(out, "%s,%q:[", text[:len(text)-1], field) // out keeps an error and returns it again
	separator := "\n"
	for i := range n {
		text, err := json.Marshal(item(i))
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(out, "%s%s", separator, text); err != nil {
			return err
		}
		separator = ",\n"
	}
	fmt.Fprint(out, "\n]}\n")
	return out.Flush()
}
