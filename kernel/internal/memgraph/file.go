package memgraph

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
)

var errDamaged = errors.New("its file is damaged")

func checksum(content []byte) uint32 { return crc32.ChecksumIEEE(content) }

// Encode returns the bytes of all that the roots reach. It writes arrays to blobs in dir, unless dir is "".
//
// The bytes are unsigned varints and texts preceded by their length: the numbers of nodes and of
// roots; each root's index; each node; and last the checksum in four bytes. An index counts from 1.
// A layout is spelt out after its index where it first occurs.
func Encode(roots []*Node, dir string) ([]byte, error) {
	var nodes []*Node
	index, layouts := map[*Node]int{}, map[*layout]int{}
	all := new(walk)
	for _, root := range roots {
		all.from(root, func(node *Node) {
			nodes = append(nodes, node)
			index[node] = len(nodes)
		})
	}
	if err := writeBlobs(nodes, dir); err != nil {
		return nil, err
	}
	var w writer
	w.numbers(len(nodes), len(roots))
	for _, root := range roots {
		w.numbers(index[root])
	}
	for _, node := range nodes {
		if n, known := layouts[node.layout]; known {
			w.numbers(n)
		} else {
			layouts[node.layout] = len(layouts) + 1
			w.numbers(len(layouts), node.layout.size, len(node.layout.pointers))
			w.numbers(node.layout.pointers...)
		}
		w.text(node.blob)
		w.numbers(node.place, node.count, int(node.sum), len(node.slots))
		if node.blob == "" {
			w = append(w, node.data...)
		}
		for _, slot := range node.slots {
			w.numbers(slot.offset, int(slot.kind), index[slot.target], slot.within)
			w.text(slot.text)
		}
	}
	return binary.LittleEndian.AppendUint32(w, checksum(w)), nil
}

// Decode returns the roots that [Encode] was given. It reads no blob.
func Decode(content []byte) ([]*Node, error) {
	end := len(content) - 4
	if end < 0 || binary.LittleEndian.Uint32(content[end:]) != checksum(content[:end]) {
		return nil, errDamaged
	}
	r := reader(content[:end])
	nodes := make([]Node, r.number())
	indexed := func() *Node {
		if i := r.number(); i > 0 {
			return &nodes[i-1]
		}
		return nil
	}
	roots := make([]*Node, r.number())
	for i := range roots {
		roots[i] = indexed()
	}
	var layouts []*layout
	for i := range nodes {
		node, n := &nodes[i], r.number()
		if n > len(layouts) {
			layouts = append(layouts, r.layout())
		}
		node.layout, node.blob = layouts[n-1], r.text()
		node.place, node.count, node.sum, node.slots = r.number(), r.number(), uint32(r.number()), make([]Slot, r.number())
		if node.blob == "" {
			node.data = r.bytes(node.size())
		}
		for j := range node.slots {
			node.slots[j] = Slot{offset: r.number(), kind: slotKind(r.number()), target: indexed(), within: r.number(), text: r.text()}
		}
	}
	return roots, nil
}

type writer []byte

func (w *writer) numbers(numbers ...int) {
	for _, n := range numbers {
		*w = binary.AppendUvarint(*w, uint64(n))
	}
}

func (w *writer) text(s string) {
	w.numbers(len(s))
	*w = append(*w, s...)
}

// A reader holds bytes whose checksum is right.
type reader []byte

func (r *reader) number() int {
	n, size := binary.Uvarint(*r)
	*r = (*r)[size:]
	return int(n)
}

func (r *reader) bytes(n int) []byte {
	taken := (*r)[:n:n]
	*r = (*r)[n:]
	return taken
}

func (r *reader) text() string { return string(r.bytes(r.number())) }

func (r *reader) layout() *layout {
	l := &layout{size: r.number(), pointers: make([]int, r.number())}
	for i := range l.pointers {
		l.pointers[i] = r.number()
	}
	return l
}
