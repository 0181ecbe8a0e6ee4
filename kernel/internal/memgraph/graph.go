// Package memgraph copies Go values, with all the memory that they reach, from one program to another.
//
// A [Node] is a block of memory and its [Slot]s are the references that leave it. A graph of
// nodes names no static types, so a program can load the part that its own variables reach,
// change it, and store the whole again, without linking the types of the rest. A [Heap] turns
// nodes into live values and back. Both programs must be built by one compiler for one machine.
//
// Two struct tags speak to this package:
//
//	keep:"-"        the field is a cache or scratch space: it is zero in the next program
//	keep:"applied"  the field is a []func(*S), all of which are applied to a zero S: the result is kept
package memgraph

import "slices"

// A Node is a variable, an array, the entries of a map or the value in an interface.
type Node struct {
	layout *layout // of one element
	count  int     // of elements
	data   []byte  // with zeros for references; nil while the bytes lie unread in the blob
	blob   string  // the file that holds the bytes, if not that of the graph
	place  int     // of the bytes in the blob
	sum    uint32  // their checksum
	slots  []Slot  // those that are not nil, by offset
	mark   *walk   // the last walk that came here
}

func (n *Node) size() int { return n.count * n.layout.size }

// A Slot is a reference within a node.
type Slot struct {
	offset int
	kind   slotKind
	target *Node
	within int    // the offset in the target
	text   string // see slotKind
}

type slotKind uint8

const (
	toMemory    slotKind = iota // a pointer, slice or map; with no target, to nothing of any size
	toText                      // text is the string
	toBox                       // an interface; text describes the type of the target
	toFunction                  // text is its name
	toSingleton                 // text is its name
	toApplied                   // the target is the settings that a list of options gives
	toRefused                   // text says why it cannot be kept
)

// A walk visits each node once, over all its calls.
type walk struct{ pending []*Node }

func (w *walk) from(root *Node, visit func(*Node)) {
	w.add(root)
	for len(w.pending) > 0 {
		node := w.pending[0]
		w.pending = w.pending[1:]
		visit(node)
		for _, slot := range node.slots {
			w.add(slot.target)
		}
	}
}

func (w *walk) add(node *Node) {
	if node != nil && node.mark != w {
		node.mark = w
		w.pending = append(w.pending, node)
	}
}

// Contents is what a value holds besides plain memory.
type Contents struct {
	Types     []string `json:",omitempty"` // the named types in its interfaces
	Functions []string `json:",omitempty"`
	Blobs     []string `json:",omitempty"` // the files of its arrays
	Refusal   string   `json:",omitempty"` // why it cannot be kept, if so
}

// Contents surveys all that the node reaches. Blobs are listed once [Encode] has written them.
func (n *Node) Contents() Contents {
	var c Contents
	boxed := map[string]bool{}
	new(walk).from(n, func(node *Node) {
		if node.blob != "" {
			c.Blobs = append(c.Blobs, node.blob)
		}
		for _, slot := range node.slots {
			switch {
			case slot.kind == toBox && !boxed[slot.text]:
				boxed[slot.text] = true
				c.Types = append(c.Types, namedTypesIn(slot.text)...)
			case slot.kind == toFunction:
				c.Functions = append(c.Functions, slot.text)
			case slot.kind == toRefused && c.Refusal == "":
				c.Refusal = slot.text
			}
		}
	})
	c.Types, c.Functions, c.Blobs = sortedSet(c.Types), sortedSet(c.Functions), sortedSet(c.Blobs)
	return c
}

func sortedSet(names []string) []string {
	slices.Sort(names)
	return slices.Compact(names)
}

// Groups divides the roots, by their indices, into groups that share no memory.
func Groups(roots []*Node) [][]int {
	leader := make([]int, len(roots))
	find := func(i int) int {
		for leader[i] != i {
			i = leader[i]
		}
		return i
	}
	owner := map[*Node]int{}
	for i, root := range roots {
		leader[i] = i
		for pending := []*Node{root}; len(pending) > 0; {
			node := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if other, seen := owner[node]; seen {
				leader[find(i)] = find(other)
			} else if node != nil {
				owner[node] = i
				for _, slot := range node.slots {
					pending = append(pending, slot.target)
				}
			}
		}
	}
	members := make([][]int, len(roots))
	for i := range roots {
		members[find(i)] = append(members[find(i)], i)
	}
	return slices.DeleteFunc(members, func(group []int) bool { return group == nil })
}
