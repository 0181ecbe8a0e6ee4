package memgraph

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"
	"unsafe"
)

const wordSize = int(unsafe.Sizeof(uintptr(0)))

// A layout is all that the garbage collector must know of a type.
type layout struct {
	size     int
	pointers []int        // the offsets of the words that hold them
	standIn  reflect.Type // a type with this layout, made on demand
}

// allocate returns zeroed memory for count elements.
func (l *layout) allocate(count int) unsafe.Pointer {
	if len(l.pointers) == 0 {
		return unsafe.Pointer(unsafe.SliceData(make([]uint64, count*l.size/8+1)))
	}
	if l.standIn == nil {
		var fields []reflect.StructField
		add := func(t reflect.Type) {
			fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", len(fields)), Type: t})
		}
		end := 0
		for _, offset := range append(slices.Clone(l.pointers), l.size) {
			if offset > end {
				add(reflect.ArrayOf((offset-end)/wordSize, reflect.TypeFor[uintptr]()))
			}
			if offset < l.size {
				add(reflect.TypeFor[unsafe.Pointer]())
			}
			end = offset + wordSize
		}
		l.standIn = reflect.SliceOf(reflect.StructOf(fields))
	}
	return reflect.MakeSlice(l.standIn, count, count).UnsafePointer()
}

// A shape is a type's layout, and its parts that are more than plain bytes.
type shape struct {
	layout
	parts []part
}

type part struct {
	offset int
	typ    reflect.Type
	role   role
	field  string // such as "plotting.Figure.changes", for messages
}

type role uint8

const (
	reference role = iota // a pointer, slice, string, map, interface, function or channel
	skipped
	clock // a time.Time, whose monotonic reading means nothing to another program
	applied
)

var (
	timeType = reflect.TypeFor[time.Time]()
	fileType = reflect.TypeFor[*os.File]()

	// transient types hold nothing that outlasts a program.
	transient = []reflect.Type{
		reflect.TypeFor[sync.Mutex](), reflect.TypeFor[sync.RWMutex](),
		reflect.TypeFor[sync.WaitGroup](), reflect.TypeFor[sync.Pool](),
	}
)

type shapes map[reflect.Type]*shape

func (known shapes) of(t reflect.Type) *shape {
	if s := known[t]; s != nil {
		return s
	}
	s := &shape{layout: layout{size: int(t.Size())}}
	known[t] = s
	switch t.Kind() {
	case reflect.Struct:
		known.addFields(s, t)
	case reflect.Array:
		if element := known.of(t.Elem()); len(element.parts) > 0 {
			for i := range t.Len() {
				s.include(element, i*element.size, "")
			}
		}
	case reflect.Interface:
		s.pointers, s.parts = []int{0, wordSize}, []part{{typ: t}}
	case reflect.Pointer, reflect.Slice, reflect.String, reflect.Map, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		s.pointers, s.parts = []int{0}, []part{{typ: t}}
	}
	if slices.Contains(transient, t) {
		s.parts = []part{{typ: t, role: skipped}}
	} else if t == timeType {
		s.parts = append(s.parts, part{typ: t, role: clock})
	}
	return s
}

func (known shapes) addFields(s *shape, t reflect.Type) {
	for i := range t.NumField() {
		field := t.Field(i)
		inner := *known.of(fieldType(t, i))
		switch field.Tag.Get("keep") {
		case "-":
			inner.parts = []part{{typ: field.Type, role: skipped}}
		case "applied":
			inner.parts = []part{{typ: field.Type, role: applied}}
		}
		name := ""
		if t.Name() != "" {
			name = strings.TrimPrefix(t.String(), "main.") + "." + field.Name
		}
		s.include(&inner, int(field.Offset), name)
	}
}

// fieldType sees through atomic.Pointer[T], which holds its *T as an unsafe.Pointer and begins with a [0]*T.
func fieldType(t reflect.Type, i int) reflect.Type {
	field := t.Field(i).Type
	if field.Kind() == reflect.UnsafePointer && t.PkgPath() == "sync/atomic" && t.Field(0).Type.Kind() == reflect.Array {
		return t.Field(0).Type.Elem()
	}
	return field
}

func (s *shape) include(inner *shape, offset int, field string) {
	for _, pointer := range inner.pointers {
		s.pointers = append(s.pointers, offset+pointer)
	}
	for _, p := range inner.parts {
		p.offset += offset
		if p.field == "" {
			p.field = field
		}
		s.parts = append(s.parts, p)
	}
}

// entryType is how a map's entry lies in its node.
func entryType(m reflect.Type) reflect.Type {
	return reflect.StructOf([]reflect.StructField{{Name: "Key", Type: m.Key()}, {Name: "Value", Type: m.Elem()}})
}

func bytesAt(at unsafe.Pointer, size int) []byte { return unsafe.Slice((*byte)(at), size) }

// valueAt gives access to memory, even that of an unexported field.
func valueAt(at unsafe.Pointer, t reflect.Type) reflect.Value { return reflect.NewAt(t, at).Elem() }

// word returns a word of a reference. That of a pointer, slice, map or function is its first, and an interface's value its second.
func word(at unsafe.Pointer, i int) *unsafe.Pointer {
	return (*unsafe.Pointer)(unsafe.Add(at, i*wordSize))
}
