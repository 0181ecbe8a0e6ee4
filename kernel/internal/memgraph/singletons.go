package memgraph

import (
	"reflect"
	"sync"
	"time"
	"unsafe"
)

// gonumFonts is the cache of fonts that every gonum plot points to. It is nil in a program without gonum/plot.
//
//go:linkname gonumFonts gonum.org/v1/plot/font.DefaultCache
var gonumFonts unsafe.Pointer

// singletons are objects that each program has its own one of. A kept pointer leads to that, and not to a copy.
var singletons = sync.OnceValue(func() map[string]unsafe.Pointer {
	return map[string]unsafe.Pointer{"Local": unsafe.Pointer(time.Local), "UTC": unsafe.Pointer(time.UTC), "fonts": gonumFonts}
})

// singletonName returns "" unless v, which is not nil, points to a singleton.
func singletonName(v reflect.Value) string {
	if v.Kind() == reflect.Pointer && (v.Type().Elem().Name() == "Location" || v.Type().Elem().Name() == "Cache") {
		for name, at := range singletons() {
			if at == v.UnsafePointer() {
				return name
			}
		}
	}
	return ""
}
