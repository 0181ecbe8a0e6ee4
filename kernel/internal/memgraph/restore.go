package memgraph

import (
	"errors"
	"fmt"
	"hash/maphash"
	"reflect"
	"slices"
	"unsafe"
)

// A Heap ties nodes to the memory of the running program. It serves one goroutine.
type Heap struct {
	dir      string // of the blobs
	resolver resolver
	shapes   shapes

	memory  map[*Node]unsafe.Pointer
	hashes  map[*Node]uint64 // of blobs as they were read
	seed    maphash.Seed
	views   []view // every type under which loaded memory can be seen, and so changed
	viewed  map[view]bool
	maps    map[*Node]*liveMap
	boxes   map[box]*Node
	unboxed map[*Node]reflect.Value
	pending []func() error
}

// A view is memory seen as count elements of one type.
type view struct {
	at    unsafe.Pointer
	typ   reflect.Type
	count int
}

func (v view) start() uintptr { return uintptr(v.at) }
func (v view) end() uintptr   { return v.start() + uintptr(v.count)*v.typ.Size() }

// A box identifies the value in an interface, which never changes.
type box struct {
	typ  reflect.Type
	data unsafe.Pointer
}

type liveMap struct {
	value reflect.Value
	rank  map[any]int // the keys' places in the node, so that an unchanged map gives an unchanged node
}

// NewHeap returns a heap whose large arrays lie in dir, and whose interfaces hold registered types.
func NewHeap(dir string) *Heap {
	return &Heap{
		dir: dir, resolver: newResolver(), shapes: shapes{}, seed: maphash.MakeSeed(),
		memory: map[*Node]unsafe.Pointer{}, hashes: map[*Node]uint64{}, viewed: map[view]bool{},
		maps: map[*Node]*liveMap{}, boxes: map[box]*Node{}, unboxed: map[*Node]reflect.Value{},
	}
}

// Bind makes a variable the memory of a root, so that kept pointers to it point to the variable.
// Bind all variables before restoring any. The variable must have the type that was captured.
func (h *Heap) Bind(root *Node, pointer reflect.Value) error {
	if _, loaded := h.memory[root]; loaded {
		return errors.New("it has been loaded before")
	}
	if root.size() != int(pointer.Type().Elem().Size()) {
		return errDamaged
	}
	pointer.Elem().SetZero()
	return h.place(root, pointer.UnsafePointer())
}

// Restore gives a bound variable its value.
func (h *Heap) Restore(root *Node, pointer reflect.Value) error {
	_, err := h.see(root, 0, pointer.Type().Elem(), 1)
	for err == nil && len(h.pending) > 0 {
		next := h.pending[0]
		h.pending = h.pending[1:]
		err = next()
	}
	h.pending = nil
	return err
}

// place makes zeroed memory that of a node.
func (h *Heap) place(node *Node, at unsafe.Pointer) error {
	h.memory[node] = at
	return h.read(node, at)
}

func (h *Heap) read(node *Node, at unsafe.Pointer) error {
	memory := bytesAt(at, node.size())
	if err := node.read(h.dir, memory); err != nil {
		return err
	}
	if node.blob != "" {
		h.hashes[node] = maphash.Bytes(h.seed, memory)
	}
	return nil
}

// see returns the address of a place in a node, and queues the references that lie there to be restored.
func (h *Heap) see(node *Node, offset int, t reflect.Type, count int) (unsafe.Pointer, error) {
	if count == 0 || t.Size() == 0 {
		return unsafe.Pointer(new(struct{})), nil
	}
	if node == nil || offset+count*int(t.Size()) > node.size() {
		return nil, errDamaged
	}
	if _, placed := h.memory[node]; !placed {
		if err := h.place(node, node.layout.allocate(node.count)); err != nil {
			return nil, err
		}
	}
	v := view{unsafe.Add(h.memory[node], offset), t, count}
	if len(h.shapes.of(t).parts) > 0 && !h.viewed[v] {
		h.viewed[v] = true
		h.views = append(h.views, v)
		h.pending = append(h.pending, func() error { return h.fill(v, node, offset) })
	}
	return v.at, nil
}

// fill restores the references of a view, which begins at an offset in the node.
func (h *Heap) fill(v view, node *Node, offset int) error {
	s := h.shapes.of(v.typ)
	for i := range v.count {
		for _, p := range s.parts {
			if p.role == skipped || p.role == clock {
				continue
			}
			within := i*s.size + p.offset
			n, found := slices.BinarySearchFunc(node.slots, offset+within, func(s Slot, offset int) int { return s.offset - offset })
			if !found {
				continue
			}
			if err := h.restore(unsafe.Add(v.at, within), p.typ, node.slots[n]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (h *Heap) restore(at unsafe.Pointer, t reflect.Type, slot Slot) (err error) {
	switch {
	case slot.kind == toText:
		*(*string)(at) = slot.text
	case slot.kind == toSingleton:
		*word(at, 0) = singletons()[slot.text]
	case slot.kind == toFunction:
		*word(at, 0), err = findFunction(slot.text)
	case slot.kind == toApplied:
		settings, err := h.copyOut(slot.target, settingsType(t))
		valueAt(at, t).Set(optionsGiving(t, settings.Index(0)))
		return err
	case slot.kind == toBox:
		return h.restoreInterface(at, t, slot)
	case slot.kind == toRefused:
		return errors.New(slot.text)
	case t.Kind() == reflect.Map:
		*word(at, 0) = h.restoreMap(t, slot.target).UnsafePointer()
	case t.Kind() == reflect.Slice:
		*word(at, 0), err = h.see(slot.target, slot.within, t.Elem(), cap(*(*[]struct{})(at)))
	default:
		*word(at, 0), err = h.see(slot.target, slot.within, t.Elem(), 1)
	}
	return err
}

// copyOut returns a node's elements in new memory, which nothing else points to.
func (h *Heap) copyOut(node *Node, t reflect.Type) (reflect.Value, error) {
	values := reflect.MakeSlice(reflect.SliceOf(t), node.count, node.count)
	if node.layout.size != int(t.Size()) {
		return values, errDamaged
	}
	if err := h.read(node, values.UnsafePointer()); err != nil {
		return values, err
	}
	return values, h.fill(view{values.UnsafePointer(), t, node.count}, node, 0)
}

func (h *Heap) restoreInterface(at unsafe.Pointer, t reflect.Type, slot Slot) error {
	value, known := h.unboxed[slot.target]
	if !known {
		concrete, err := h.resolver.find(slot.text)
		if err != nil {
			return err
		}
		values, err := h.copyOut(slot.target, concrete)
		if err != nil {
			return err
		}
		value = reflect.ValueOf(values.Index(0).Interface())
		h.unboxed[slot.target] = value
	}
	if !value.Type().Implements(t) {
		return fmt.Errorf("it holds a %s, which has lost a method of %s", shortName(value.Type()), shortName(t))
	}
	valueAt(at, t).Set(value)
	h.boxes[box{value.Type(), *word(at, 1)}] = slot.target
	return nil
}

// restoreMap returns the map at once and fills it later, since it may contain itself.
func (h *Heap) restoreMap(t reflect.Type, node *Node) reflect.Value {
	if live := h.maps[node]; live != nil {
		return live.value
	}
	live := &liveMap{reflect.MakeMapWithSize(t, node.count), make(map[any]int, node.count)}
	h.maps[node] = live
	h.pending = append(h.pending, func() error {
		entries, err := h.copyOut(node, entryType(t))
		for i := 0; err == nil && i < node.count; i++ {
			key := entries.Index(i).Field(0)
			live.value.SetMapIndex(key, entries.Index(i).Field(1))
			live.rank[key.Interface()] = i - node.count // new keys have rank 0, and so come last
		}
		return err
	})
	return live.value
}
