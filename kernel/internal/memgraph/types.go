package memgraph

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"sync"
)

// registered maps the key of each named type that interfaces may hold to the type.
var registered sync.Map

// Register lets interfaces hold the named types that t is made of, and pointers, slices and maps of them.
func Register(t reflect.Type) {
	_, _ = describe(t, func(named reflect.Type) error {
		registered.Store(typeKey(named), named)
		return nil
	})
}

var registerBasics = sync.OnceFunc(func() {
	err := errors.New("")
	for _, value := range []any{
		false, "", 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0), uint32(0), uint64(0), uintptr(0),
		float32(0), 0.0, complex64(0), 0i, &err, err, fmt.Errorf("%w", err), fmt.Errorf("%w%w", err, err), errors.Join(err, err),
	} {
		Register(reflect.TypeOf(value))
	}
})

// Fingerprint is equal for two types, in any programs, if a value of one can be read as the other.
func Fingerprint(t reflect.Type) string {
	hash := sha256.New()
	writeStructure(hash, t, map[reflect.Type]int{})
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

func writeStructure(w io.Writer, t reflect.Type, seen map[reflect.Type]int) {
	if n, met := seen[t]; met {
		fmt.Fprintf(w, "#%d;", n)
		return
	}
	seen[t] = len(seen)
	fmt.Fprintf(w, "%s %s %d %d;", t.PkgPath(), t, t.Kind(), t.Size())
	switch t.Kind() {
	case reflect.Struct:
		for i := range t.NumField() {
			fmt.Fprintf(w, "%s ", t.Field(i).Name)
			writeStructure(w, t.Field(i).Type, seen)
		}
	case reflect.Func:
		for i := range t.NumIn() {
			writeStructure(w, t.In(i), seen)
		}
		for i := range t.NumOut() {
			writeStructure(w, t.Out(i), seen)
		}
	case reflect.Map:
		writeStructure(w, t.Key(), seen)
		writeStructure(w, t.Elem(), seen)
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Chan:
		writeStructure(w, t.Elem(), seen)
	}
}

// typeKey names a named type in any program, as in "math/big.Int 0123456789abcdef".
func typeKey(t reflect.Type) string { return t.PkgPath() + "." + t.Name() + " " + Fingerprint(t) }

// splitKey returns the package and the name in a type's key.
func splitKey(key string) (path, name string) {
	full := key[:strings.LastIndex(key, " ")]
	head, _, _ := strings.Cut(full, "[")
	dot := strings.LastIndex(head, ".")
	return full[:dot], full[dot+1:]
}

func shortName(t reflect.Type) string { return strings.ReplaceAll(t.String(), "main.", "") }

// A description builds a type from named ones.
type description struct {
	Key    string        `json:",omitempty"` // of a named type
	Kind   reflect.Kind  `json:",omitempty"`
	Of     []description `json:",omitempty"` // the key and element; the fields; the arguments and results
	Number int           `json:",omitempty"` // an array's length; a function's arguments, negative if variadic
	Fields [][3]string   `json:",omitempty"` // the name, package and tag of each
}

// describe calls check for each named type in t.
func describe(t reflect.Type, check func(reflect.Type) error) (description, error) {
	if t.Name() != "" {
		return description{Key: typeKey(t)}, check(t)
	}
	d, unsupported := description{Kind: t.Kind()}, false
	var inner []reflect.Type
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		inner = append(inner, t.Elem())
	case reflect.Array:
		inner, d.Number = append(inner, t.Elem()), t.Len()
	case reflect.Map:
		inner = append(inner, t.Key(), t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			inner = append(inner, field.Type)
			d.Fields = append(d.Fields, [3]string{field.Name, field.PkgPath, string(field.Tag)})
			unsupported = unsupported || field.Anonymous
		}
	case reflect.Func:
		for i := range t.NumIn() {
			inner = append(inner, t.In(i))
		}
		for i := range t.NumOut() {
			inner = append(inner, t.Out(i))
		}
		if d.Number = t.NumIn(); t.IsVariadic() {
			d.Number = -d.Number
		}
	default:
		unsupported = t != reflect.TypeFor[any]()
	}
	if unsupported {
		return d, thing(fmt.Sprintf("a %s in an interface, which needs a type with a name", shortName(t)))
	}
	for _, t := range inner {
		of, err := describe(t, check)
		if err != nil {
			return d, err
		}
		d.Of = append(d.Of, of)
	}
	return d, nil
}

func (d description) build(find func(key string) (reflect.Type, error)) (reflect.Type, error) {
	if d.Key != "" {
		return find(d.Key)
	}
	of := make([]reflect.Type, len(d.Of))
	for i := range of {
		var err error
		if of[i], err = d.Of[i].build(find); err != nil {
			return nil, err
		}
	}
	switch d.Kind {
	case reflect.Pointer:
		return reflect.PointerTo(of[0]), nil
	case reflect.Slice:
		return reflect.SliceOf(of[0]), nil
	case reflect.Array:
		return reflect.ArrayOf(d.Number, of[0]), nil
	case reflect.Map:
		return reflect.MapOf(of[0], of[1]), nil
	case reflect.Func:
		arguments := max(d.Number, -d.Number)
		return reflect.FuncOf(of[:arguments], of[arguments:], d.Number < 0), nil
	case reflect.Struct:
		fields := make([]reflect.StructField, len(of))
		for i, f := range d.Fields {
			fields[i] = reflect.StructField{Name: f[0], PkgPath: f[1], Tag: reflect.StructTag(f[2]), Type: of[i]}
		}
		return reflect.StructOf(fields), nil
	}
	return reflect.TypeFor[any](), nil
}

func (d description) keys() []string {
	if d.Key != "" {
		return []string{d.Key}
	}
	var keys []string
	for _, of := range d.Of {
		keys = append(keys, of.keys()...)
	}
	return keys
}

// namedTypesIn lists the keys in the text of a description.
func namedTypesIn(text string) []string {
	var d description
	_ = json.Unmarshal([]byte(text), &d) // a resolver wrote it
	return d.keys()
}

// A resolver turns types and functions into texts and back.
type resolver struct {
	texts   map[reflect.Type]string
	types   map[string]reflect.Type
	symbols map[string]Symbols // of the types that were described, by key
	// alone says that the reader will be a program with the same code as the writer, and no link file.
	alone bool
}

func newResolver() resolver {
	registerBasics()
	return resolver{texts: map[reflect.Type]string{}, types: map[string]reflect.Type{}, symbols: map[string]Symbols{}}
}

func (r resolver) describe(t reflect.Type) (string, error) {
	if text, known := r.texts[t]; known {
		return text, nil
	}
	d, err := describe(t, r.checkLinkable)
	if err != nil {
		return "", err
	}
	text, err := json.Marshal(d)
	r.texts[t] = string(text)
	return string(text), err
}

func (r resolver) find(text string) (reflect.Type, error) {
	if t, known := r.types[text]; known {
		return t, nil
	}
	var d description
	if err := json.Unmarshal([]byte(text), &d); err != nil {
		return nil, errDamaged
	}
	t, err := d.build(r.findNamed)
	if err == nil {
		r.types[text], r.texts[t] = t, text
	}
	return t, err
}

func (r resolver) findNamed(key string) (reflect.Type, error) {
	if t, found := registered.Load(key); found {
		return t.(reflect.Type), nil
	}
	path, name := splitKey(key)
	if r.alone {
		for t := range linkedTypes() {
			if t.Name() == name && typeKey(t) == key {
				return t, nil
			}
		}
	}
	if path == "main" {
		return nil, fmt.Errorf("it holds a %s, and that type has been changed or removed", name)
	}
	return nil, fmt.Errorf("it holds a %s.%s, which this program does not link", path, name)
}
