// Package tree finds the records in a nested document, such as XML or JSON, and gives each
// the fields of its parents. It reads a document as a stream: once to Learn its shape, and
// again for the Rows of one kind of record.
package tree

// Kind is what a part of a document is.
type Kind uint8

// The kinds.
const (
	Element Kind = iota // of XML; or an attribute, or a JSON member that holds a value
	Object              // a JSON member that holds an object, whose name may be an id
	Item                // an object in a JSON array, which has the array's name
)

// Handler takes the parts of a document in order. An error ends the document.
type Handler interface {
	Open(name string, kind Kind, line int) error
	// Close ends the part that was opened last, and gives its own text.
	Close(text string) error
}

// Document passes all its parts to a handler. It can be called any number of times.
type Document func(Handler) error

// Value passes a part that has only a text.
func Value(h Handler, name, text string, line int) error {
	if err := h.Open(name, Element, line); err != nil {
		return err
	}
	return h.Close(text)
}
