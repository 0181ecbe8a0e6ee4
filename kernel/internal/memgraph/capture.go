package memgraph

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unsafe"
)

// A capture finds the memory that variables reach.
type capture struct {
	*Heap
	queue   []sighting
	seen    map[view]bool
	finds   map[unsafe.Pointer]find // by the address of the reference
	patches []patch
	tables  map[unsafe.Pointer]*Node // the maps met
	copies  []block                  // the entries of maps and the values in interfaces
}

type sighting struct {
	view
	field string // that which led here
}

// A find is a slot whose offsets are not known yet.
type find struct {
	Slot
	absent bool           // the reference is nil
	to     unsafe.Pointer // if it leads into a block
}

// A patch stands for bytes of memory that must not be copied as they are.
type patch struct {
	at   unsafe.Pointer
	data []byte
}

// Capture returns the root of each variable, given by its address, and brings all loaded nodes
// up to date. It tells whether any of those changed. What cannot be kept shows in
// [Node.Contents]. The nodes may point to live memory: encode them before it changes.
func (h *Heap) Capture(pointers []reflect.Value) (roots []*Node, changed bool) {
	c := capture{Heap: h, seen: map[view]bool{}, finds: map[unsafe.Pointer]find{}, tables: map[unsafe.Pointer]*Node{}}
	for node, live := range h.maps {
		c.tables[live.value.UnsafePointer()] = node
	}
	for _, pointer := range pointers {
		c.sight(view{pointer.UnsafePointer(), pointer.Type().Elem(), 1}, "")
	}
	// What this program can no longer reach may still belong to a variable that it did not load.
	for _, v := range h.views {
		c.sight(v, "")
	}
	for node, live := range h.maps {
		c.copyMap(live.value, node, "")
	}
	for i := 0; i < len(c.queue); i++ {
		c.scan(c.queue[i])
	}
	blocks := c.blocks()
	changed = c.record(blocks)
	for _, pointer := range pointers {
		root := &Node{layout: &layout{}, count: 1}
		if pointer.Type().Elem().Size() > 0 {
			root = blocks.holding(pointer.UnsafePointer()).node
		}
		roots = append(roots, root)
	}
	return roots, changed
}

func (c *capture) sight(v view, field string) (hasSize bool) {
	if v.end() == v.start() {
		return false
	}
	if !c.seen[v] {
		c.seen[v] = true
		c.queue = append(c.queue, sighting{v, field})
	}
	return true
}

func (c *capture) scan(v sighting) {
	s := c.shapes.of(v.typ)
	if len(s.parts) == 0 {
		return
	}
	for i := range v.count {
		for _, p := range s.parts {
			at := unsafe.Add(v.at, i*s.size+p.offset)
			switch p.role {
			case skipped:
				c.patches = append(c.patches, patch{at, make([]byte, p.typ.Size())})
			case clock:
				wall := (*time.Time)(at).Round(0).UTC() // with a nil zone, which has a slot of its own
				c.patches = append(c.patches, patch{at, bytesAt(unsafe.Pointer(&wall), int(p.typ.Size()))})
			default:
				if _, done := c.finds[at]; !done {
					c.finds[at] = c.follow(at, p, cmp.Or(p.field, v.field))
				}
			}
		}
	}
}

func (c *capture) follow(at unsafe.Pointer, p part, field string) find {
	if *word(at, 0) == nil || p.typ.Kind() == reflect.String && *(*string)(at) == "" {
		return find{absent: true}
	}
	f, err := c.followPresent(at, p, field)
	if err != nil {
		return find{Slot: Slot{kind: toRefused, text: refusal(err, field).Error()}}
	}
	return f
}

// refusal completes an error that names a thing, such as "a channel".
func refusal(thing error, field string) error {
	if field == "" {
		return fmt.Errorf("it holds %w", thing)
	}
	return fmt.Errorf("it holds %w (in %s)", thing, field)
}

func (c *capture) followPresent(at unsafe.Pointer, p part, field string) (f find, err error) {
	value := valueAt(at, p.typ)
	if p.role == applied {
		settings := apply(value)
		f.kind, f.target = toApplied, new(Node)
		c.addCopy(view{settings.Addr().UnsafePointer(), settings.Type(), 1}, f.target, field)
		return f, nil
	}
	if name := singletonName(value); name != "" {
		return find{Slot: Slot{kind: toSingleton, text: name}}, nil
	}
	if err := tiedToProgram(p.typ); err != nil {
		return f, err
	}
	switch p.typ.Kind() {
	case reflect.String:
		f.kind, f.text = toText, value.String()
	case reflect.Func:
		f.kind = toFunction
		f.text, err = c.resolver.nameFunction(*word(at, 0))
	case reflect.Interface:
		return c.followInterface(value.Elem(), *word(at, 1), field)
	case reflect.Map:
		if f.target = c.tables[value.UnsafePointer()]; f.target == nil {
			f.target = new(Node)
			c.tables[value.UnsafePointer()] = f.target
			c.copyMap(value, f.target, field)
		}
	default:
		target := view{value.UnsafePointer(), p.typ.Elem(), 1}
		if p.typ.Kind() == reflect.Slice {
			target.count = value.Cap() // append may still write there, for another slice to see
		}
		if c.sight(target, field) {
			f.to = target.at
		}
	}
	return f, err
}

func (c *capture) followInterface(value reflect.Value, data unsafe.Pointer, field string) (f find, err error) {
	if err := tiedToProgram(value.Type()); err != nil {
		return f, err
	}
	f.kind = toBox
	if f.text, err = c.resolver.describe(value.Type()); err != nil {
		return f, err
	}
	id := box{value.Type(), data}
	if f.target = c.boxes[id]; f.target == nil {
		f.target = new(Node)
		c.boxes[id] = f.target
		duplicate := reflect.New(value.Type())
		duplicate.Elem().Set(value)
		c.addCopy(view{duplicate.UnsafePointer(), value.Type(), 1}, f.target, field)
	}
	return f, nil
}

func (c *capture) copyMap(m reflect.Value, node *Node, field string) {
	type entry struct {
		key, value reflect.Value
		rank       int
	}
	var entries []entry
	for key, value := range m.Seq2() {
		e := entry{key: key, value: value}
		if live := c.maps[node]; live != nil {
			e.rank = live.rank[key.Interface()]
		}
		entries = append(entries, e)
	}
	slices.SortFunc(entries, func(a, b entry) int { return a.rank - b.rank })
	t := entryType(m.Type())
	array := reflect.MakeSlice(reflect.SliceOf(t), len(entries), len(entries))
	for i, e := range entries {
		array.Index(i).Field(0).Set(e.key)
		array.Index(i).Field(1).Set(e.value)
	}
	c.addCopy(view{array.UnsafePointer(), t, len(entries)}, node, field)
}

func (c *capture) addCopy(v view, node *Node, field string) {
	c.copies = append(c.copies, block{at: v.at, layout: &c.shapes.of(v.typ).layout, count: v.count, node: node, whole: true})
	c.sight(v, field)
}

// tiedToProgram names what a value of type t is, if it means nothing to another program.
func tiedToProgram(t reflect.Type) error {
	switch {
	case t.Kind() == reflect.Chan:
		return thing("a channel")
	case t.Kind() == reflect.UnsafePointer:
		return thing("a pointer of unknown type")
	case t.Kind() != reflect.Pointer:
		return nil
	case t == fileType:
		return thing("an open file")
	}
	switch path := t.Elem().PkgPath(); {
	case path == "context":
		return thing("a context")
	case path == "internal/poll", path == "net" && t.Elem().Name() == "netFD":
		return thing("an open connection")
	case path == "os" && t.Elem().Name() == "Process":
		return thing("a process")
	case path == "time" && (t.Elem().Name() == "Timer" || t.Elem().Name() == "Ticker"):
		return thing("a timer")
	case path == "reflect", strings.HasPrefix(path, "internal/abi"):
		return thing("a value of package reflect")
	}
	return nil
}

// A thing is a noun phrase for what cannot be kept.
type thing string

func (t thing) Error() string { return string(t) }
