// Package lists keeps many short lists, such as a graph's neighbours, in two flat arrays.
package lists

// Lists holds list i at Items[Start[i]:Start[i+1]].
type Lists[T any] struct {
	Start []int32
	Items []T
}

// New makes count lists. It calls fill twice: to count the items, and to store them.
// Each list holds its items in the reverse of the order in which they were added.
func New[T any](count int, fill func(add func(list int32, item T))) Lists[T] {
	l := Lists[T]{Start: make([]int32, count+1)}
	fill(func(list int32, _ T) { l.Start[list]++ })
	for i := range count {
		l.Start[i+1] += l.Start[i]
	}
	l.Items = make([]T, l.Start[count])
	fill(func(list int32, item T) {
		l.Start[list]--
		l.Items[l.Start[list]] = item
	})
	return l
}

// Of returns one list, which shares memory with l.
func (l *Lists[T]) Of(list int32) []T { return l.Items[l.Start[list]:l.Start[list+1]] }
