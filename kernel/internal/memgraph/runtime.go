package memgraph

// This file holds all that is known of the runtime's type descriptors (internal/abi). Package
// reflect hides unexported methods, and using its Method would make the linker keep every exported one.

import (
	"encoding/binary"
	"iter"
	"reflect"
	"unsafe"
)

//go:linkname typelinks reflect.typelinks
func typelinks() (sections []unsafe.Pointer, offsets [][]int32)

//go:linkname resolveNameOff reflect.resolveNameOff
func resolveNameOff(inModule unsafe.Pointer, offset int32) unsafe.Pointer

// TypeAt returns the type whose descriptor lies at an address.
func TypeAt(descriptor unsafe.Pointer) reflect.Type {
	var value any
	*word(unsafe.Pointer(&value), 0) = descriptor
	return reflect.TypeOf(value)
}

func descriptorOf(t reflect.Type) unsafe.Pointer { return *word(unsafe.Pointer(&t), 1) }

// linkedTypes yields the named types of the program. The runtime lists a pointer to each.
func linkedTypes() iter.Seq[reflect.Type] {
	return func(yield func(reflect.Type) bool) {
		sections, offsets := typelinks()
		for i, section := range sections {
			for _, offset := range offsets[i] {
				if t := TypeAt(unsafe.Add(section, offset)); t.Kind() == reflect.Pointer && t.Elem().Name() != "" && !yield(t.Elem()) {
					return
				}
			}
		}
	}
}

// A methodTable follows the descriptor of a named type, or of one with methods.
type methodTable struct {
	packageName     int32
	count, exported uint16
	offset          uint32
}

type methodEntry struct{ name, signature, viaInterface, direct int32 }

// A method has a package if it is unexported and not that of its type.
type method struct{ path, name string }

// methodsOf lists the methods of *T and those of T, for a named type T.
func methodsOf(t reflect.Type) (ofPointer, ofValue []method) {
	const (
		flagsOffset    = 2*wordSize + 4
		hasTable       = 1
		commonSize     = 4*wordSize + 16
		mostKindFields = 16
	)
	pointer := descriptorOf(reflect.PointerTo(t))
	if *(*uint8)(unsafe.Add(pointer, flagsOffset))&hasTable == 0 {
		return nil, nil
	}
	table := (*methodTable)(unsafe.Add(pointer, commonSize+wordSize))
	// A descriptor's length depends on its kind, but both tables begin with the same package.
	for words := range mostKindFields {
		if own := (*methodTable)(unsafe.Add(descriptorOf(t), commonSize+words*wordSize)); own.packageName == table.packageName {
			return table.methods(), own.methods()
		}
	}
	return table.methods(), nil
}

func (table *methodTable) methods() []method {
	const hasPackage = 4
	var methods []method
	at := unsafe.Pointer(table)
	for _, entry := range unsafe.Slice((*methodEntry)(unsafe.Add(at, table.offset)), table.count) {
		encoded := resolveNameOff(at, entry.name)
		name, rest := decodeName(encoded)
		m := method{name: name}
		if *(*uint8)(encoded)&hasPackage != 0 {
			m.path, _ = decodeName(resolveNameOff(at, int32(binary.NativeEndian.Uint32(bytesAt(rest, 4)))))
		}
		methods = append(methods, m)
	}
	return methods
}

// decodeName reads a byte of flags, a varint and that many bytes.
func decodeName(at unsafe.Pointer) (name string, rest unsafe.Pointer) {
	length, size := binary.Uvarint(bytesAt(unsafe.Add(at, 1), 2))
	text := unsafe.Add(at, 1+size)
	return unsafe.String((*byte)(text), length), unsafe.Add(text, length)
}
