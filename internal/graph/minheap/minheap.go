// Package minheap is a priority queue of dense ids. Unlike container/heap it
// neither allocates nor calls through an interface, which matters in a tick.
package minheap

// Item is an id and its priority.
type Item struct {
	Key float64
	ID  int32
}

// before breaks ties by id, so the order of pops never depends on the order of
// pushes.
func (a Item) before(b Item) bool { return a.Key < b.Key || a.Key == b.Key && a.ID < b.ID }

// Heap keeps its least item at index 0. The zero Heap is empty; h[:0] clears it.
type Heap []Item

// Push adds an item.
func (h *Heap) Push(key float64, id int32) {
	item := Item{key, id}
	*h = append(*h, item)
	items := *h
	at := len(items) - 1
	for at > 0 && item.before(items[(at-1)/2]) {
		items[at], at = items[(at-1)/2], (at-1)/2
	}
	items[at] = item
}

// Pop removes the least item. The heap must not be empty.
func (h *Heap) Pop() Item {
	items := *h
	least, last := items[0], items[len(items)-1]
	items = items[:len(items)-1]
	*h = items
	if len(items) > 0 {
		items.sink(0, last)
	}
	return least
}

// Order makes a heap of items that were appended in any order. That is quicker than pushing each.
func (h *Heap) Order() {
	for at := len(*h)/2 - 1; at >= 0; at-- {
		h.sink(at, (*h)[at])
	}
}

// sink puts an item at a place or below it, and moves lesser ones up.
func (h *Heap) sink(at int, item Item) {
	items := *h
	for child := 2*at + 1; child < len(items); child = 2*at + 1 {
		if child+1 < len(items) && items[child+1].before(items[child]) {
			child++
		}
		if !items[child].before(item) {
			break
		}
		items[at], at = items[child], child
	}
	items[at] = item
}
