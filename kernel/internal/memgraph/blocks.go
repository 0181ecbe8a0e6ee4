package memgraph

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"reflect"
	"slices"
	"sort"
	"unsafe"
)

// A block is the memory of one node.
type block struct {
	at     unsafe.Pointer
	layout *layout
	count  int
	node   *Node
	whole  bool // every reference in it was followed; in a loaded block some may be known only to the node

	data  []byte
	slots []Slot
}

func (b *block) start() uintptr { return uintptr(b.at) }
func (b *block) size() int      { return b.count * b.layout.size }
func (b *block) end() uintptr   { return b.start() + uintptr(b.size()) }

// blockList is sorted by address, and its blocks do not overlap.
type blockList []*block

func (list blockList) sort() {
	slices.SortFunc(list, func(a, b *block) int {
		return cmp.Or(cmp.Compare(a.start(), b.start()), cmp.Compare(a.end(), b.end()))
	})
}

func (list blockList) holding(at unsafe.Pointer) *block {
	i := sort.Search(len(list), func(i int) bool { return list[i].start() > uintptr(at) }) - 1
	if i < 0 || uintptr(at) >= list[i].end() {
		return nil
	}
	return list[i]
}

// blocks divides all memory that was seen into blocks. Views that overlap share one.
func (c *capture) blocks() blockList {
	var list blockList
	for node, at := range c.memory {
		if node.size() > 0 {
			list = append(list, &block{at: at, layout: node.layout, count: node.count, node: node})
		}
	}
	for i := range c.copies {
		list = append(list, &c.copies[i])
	}
	list.sort()
	var views []view
	for _, v := range c.queue {
		if list.holding(v.at) == nil {
			views = append(views, v.view)
		}
	}
	slices.SortStableFunc(views, func(a, b view) int {
		return cmp.Or(cmp.Compare(a.start(), b.start()), cmp.Compare(b.end(), a.end()))
	})
	var last *block
	for _, v := range views {
		if last == nil || v.start() >= last.end() {
			last = &block{at: v.at, node: new(Node), whole: true}
			list = append(list, last)
		} else if v.end() <= last.end() {
			continue
		}
		// Views that overlap in part are slices of one array, so they have the same elements.
		element := v.typ
		for element.Kind() == reflect.Array {
			element = element.Elem()
		}
		if l := &c.shapes.of(element).layout; last.layout == nil || l.size > last.layout.size {
			last.layout = l
		}
		last.count = int(v.end()-last.start()) / last.layout.size
	}
	list.sort()
	return list
}

// record writes the blocks to their nodes, and tells whether a loaded node changed.
func (c *capture) record(list blockList) (changed bool) {
	for _, b := range list {
		b.data = bytesAt(b.at, b.size())
		if len(b.layout.pointers) == 0 {
			continue
		}
		b.data = slices.Clone(b.data)
		for i := range b.count {
			for _, offset := range b.layout.pointers {
				clear(b.data[i*b.layout.size+offset:][:wordSize])
			}
		}
	}
	for _, p := range c.patches {
		if b := list.holding(p.at); b != nil && len(p.data) > 0 {
			if unsafe.Pointer(unsafe.SliceData(b.data)) == b.at {
				b.data = slices.Clone(b.data)
			}
			copy(b.data[uintptr(p.at)-b.start():], p.data)
		}
	}
	for at, f := range c.finds {
		if f.absent {
			continue
		}
		if f.to != nil {
			target := list.holding(f.to)
			f.target, f.within = target.node, int(uintptr(f.to)-target.start())
		}
		b := list.holding(at)
		f.offset = int(uintptr(at) - b.start())
		b.slots = append(b.slots, f.Slot)
	}
	for _, b := range list {
		changed = c.update(b) || changed
	}
	return changed
}

func (c *capture) update(b *block) (changed bool) {
	node := b.node
	for _, slot := range node.slots {
		if b.whole {
			break
		}
		if _, followed := c.finds[unsafe.Add(b.at, slot.offset)]; !followed {
			b.slots = append(b.slots, slot)
		}
	}
	slices.SortFunc(b.slots, func(a, b Slot) int { return a.offset - b.offset })
	loaded := node.layout != nil
	if loaded && node.count == b.count && slices.Equal(node.slots, b.slots) && c.sameBytes(node, b.data) {
		return false
	}
	*node = Node{layout: b.layout, count: b.count, data: b.data, slots: b.slots}
	delete(c.hashes, node)
	return loaded
}

func (c *capture) sameBytes(node *Node, data []byte) bool {
	if hash, known := c.hashes[node]; known {
		return hash == maphash.Bytes(c.seed, data)
	}
	return bytes.Equal(node.data, data)
}
