package memgraph

import (
	"fmt"
	"go/token"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

// A function value points to a record that begins with the address of its code. The linker
// makes the one record of a function without variables of its own; a closure's is on the heap.
var functionRecords, functionNames sync.Map

// notebookPrefix marks the name of a function that the notebook declares. Any other name is a linker symbol.
const notebookPrefix = "notebook:"

// RegisterFunction lets values hold a top-level function of the notebook.
func RegisterFunction(name string, f any) { RegisterSymbol(notebookPrefix+name, f) }

// RegisterSymbol lets values hold the function with that linker symbol.
func RegisterSymbol(symbol string, f any) {
	if reflect.ValueOf(f).Kind() == reflect.Func {
		record := *word(unsafe.Pointer(&f), 1)
		functionRecords.Store(symbol, record)
		functionNames.Store(record, symbol)
	}
}

func findFunction(name string) (unsafe.Pointer, error) {
	if record, found := functionRecords.Load(name); found {
		return record.(unsafe.Pointer), nil
	}
	if own, is := strings.CutPrefix(name, notebookPrefix); is {
		return nil, fmt.Errorf("it holds the function %s, which has been changed or removed", leadingIdentifier(own))
	}
	return nil, fmt.Errorf("it holds the function %s, which this program does not link", name)
}

// leadingIdentifier drops the hash from a name such as "f#1a2b".
func leadingIdentifier(name string) string {
	for i, letter := range name {
		if !token.IsIdentifier("_" + string(letter)) {
			return name[:i]
		}
	}
	return name
}

func (r resolver) nameFunction(record unsafe.Pointer) (string, error) {
	if name, found := functionNames.Load(record); found {
		return name.(string), nil
	}
	code := *(*uintptr)(record)
	symbol := symbolAt(code)
	path, name := splitSymbol(symbol)
	short := strings.TrimPrefix(symbol[strings.LastIndex(symbol, "/")+1:], "main.")
	// The linker puts code first, then read-only records, then variables.
	static := code < uintptr(record) && uintptr(record) < uintptr(unsafe.Pointer(&functionNames))
	switch {
	case strings.HasSuffix(symbol, "-fm"):
		return "", thing(fmt.Sprintf("the method %s, bound to its value", strings.TrimSuffix(short, "-fm")))
	case path == "main" && (!static || !token.IsIdentifier(name)):
		return "", thing("a function that was made while the cell ran (a closure), not one declared with func at the top of a cell")
	case !static:
		maker, _, _ := strings.Cut(short, ".func")
		return "", thing(fmt.Sprintf("a function that %s made while the cell ran (a closure)", maker))
	case r.alone || path == "main" || strings.Contains(symbol, "[") || !canLink(path) && !canName(path, name):
		return "", thing(fmt.Sprintf("the function %s, which a later cell cannot find", short))
	}
	return symbol, nil
}

// symbolAt names the function that begins at an address, and not one that is inlined there.
func symbolAt(entry uintptr) string {
	calls := runtime.CallersFrames([]uintptr{entry + 1, 0})
	for {
		if call, more := calls.Next(); call.Func != nil || !more {
			return call.Function
		}
	}
}

// splitSymbol returns the package and the rest of a symbol. The linker escapes the dots in a path's last element.
func splitSymbol(symbol string) (path, name string) {
	head, _, _ := strings.Cut(symbol, "[")
	last := strings.LastIndex(head, "/") + 1
	element, name, _ := strings.Cut(symbol[last:], ".")
	return symbol[:last] + strings.ReplaceAll(element, "%2e", "."), name
}

func symbolPrefix(path string) string {
	last := strings.LastIndex(path, "/") + 1
	return path[:last] + strings.ReplaceAll(path[last:], ".", "%2e")
}
