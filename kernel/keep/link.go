package keep

import (
	"encoding/hex"
	"reflect"
	"unsafe"

	"github.com/econb/econb/kernel/internal/memgraph"
)

// Register lets interfaces in kept values hold the types of the given values. A value of T,
// or a nil *T, registers T with its pointers, slices and maps. Only the notebook's own
// types, and instances of generic ones, need it, in the cell that commits and in that which loads.
func Register(zeroValues ...any) {
	for _, value := range zeroValues {
		if value != nil {
			memgraph.Register(reflect.TypeOf(value))
		}
	}
}

// RegisterFunc lets kept values hold a top-level function of the notebook. The name is the
// function's identifier, a character such as # and a hash of its declaration, so that a value
// which holds an earlier version fails to load.
func RegisterFunc(name string, f any) { memgraph.RegisterFunction(name, f) }

// Link returns a Go file for package main, without which the named variables in dir may fail
// to load. The file declares only names that begin with _keep. Link also lists the notebook's
// types and functions that the values hold in interfaces and function fields.
// Names that are not kept are ignored.
func Link(dir string, names ...string) (file []byte, declarations []string, err error) {
	index, err := readIndex(dir)
	if err != nil {
		return nil, nil, err
	}
	types := map[string]memgraph.Symbols{}
	var functions []string
	for _, name := range names {
		for _, key := range index.Variables[name].Types {
			types[key] = index.Symbols[key]
		}
		functions = append(functions, index.Variables[name].Functions...)
	}
	file, declarations = memgraph.LinkFile(types, functions)
	return file, declarations, nil
}

// linkedMethods makes the linker keep them.
var linkedMethods []func()

// RegisterLinked is how the file from [Link] registers an unexported type, given its descriptor.
func RegisterLinked(descriptor *byte, methods ...func()) {
	linkedMethods = append(linkedMethods, methods...)
	// If the type's package is not in the program, the symbol is only a zero variable.
	if at := unsafe.Pointer(descriptor); uintptr(at) < uintptr(unsafe.Pointer(&endOfConstants)) {
		memgraph.Register(memgraph.TypeAt(at))
	}
}

// endOfConstants lies after every type's descriptor, and before every variable that starts as zero.
var endOfConstants = 1

// RegisterSymbol is how the file from [Link] registers a function of another package.
func RegisterSymbol(symbol string, f any) { memgraph.RegisterSymbol(symbol, f) }

// Digest hashes the types and contents of values. Equal values have one digest in every
// program. It fails for a value that cannot be kept.
func Digest(values ...any) (string, error) {
	sum, _, err := memgraph.Digest(values...)
	return hex.EncodeToString(sum), err
}
