package memgraph

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"maps"
	"reflect"
	"slices"
	"time"
	"unsafe"
)

// Digest hashes the types and contents of values: equal values have one digest in every program,
// wherever they lie in memory. It also lists the types met in interfaces, as in "[]*main.model".
func Digest(values ...any) (sum []byte, types []string, err error) {
	d := digester{resolver: newResolver(), sums: map[view][]byte{}, types: map[string]bool{}, prints: map[reflect.Type]string{}}
	sum = d.sum(reflect.ValueOf(&values).Elem())
	return sum, slices.Sorted(maps.Keys(d.types)), d.err
}

type digester struct {
	resolver resolver
	sums     map[view][]byte // of what references lead to; while that is being hashed, its ordinal
	types    map[string]bool
	prints   map[reflect.Type]string
	field    string
	err      error
}

func (d *digester) sum(v reflect.Value) []byte {
	h := sha256.New()
	d.write(h, addressable(v))
	return h.Sum(nil)
}

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	duplicate := reflect.New(v.Type()).Elem()
	duplicate.Set(v)
	return duplicate
}

func (d *digester) note(err error) {
	if d.err == nil && err != nil {
		d.err = refusal(err, d.field)
	}
}

func isNumber(t reflect.Type) bool { return t.Kind() <= reflect.Complex128 }

// write hashes v, which is addressable.
func (d *digester) write(h hash.Hash, v reflect.Value) {
	switch t := v.Type(); {
	case d.err != nil, slices.Contains(transient, t):
	case isNumber(t):
		h.Write(bytesAt(v.Addr().UnsafePointer(), int(t.Size())))
	case t == timeType:
		moment := v.Interface().(time.Time)
		fmt.Fprintf(h, "%s %s;", moment.Format(time.RFC3339Nano), moment.Location())
	case t.Kind() == reflect.String:
		fmt.Fprintf(h, "%d:%s", v.Len(), v.String())
	case t.Kind() == reflect.Array:
		d.writeElements(h, view{v.Addr().UnsafePointer(), t.Elem(), v.Len()})
	case t.Kind() == reflect.Struct:
		d.writeFields(h, v)
	case v.IsZero():
		h.Write([]byte{0})
	case singletonName(v) != "":
		fmt.Fprintf(h, "%q", singletonName(v))
	default:
		h.Write([]byte{1})
		d.note(tiedToProgram(t))
		if d.err == nil {
			d.writeReferenced(h, v)
		}
	}
}

func (d *digester) writeFields(h hash.Hash, v reflect.Value) {
	t, outer := v.Type(), d.field
	for i := range t.NumField() {
		field := t.Field(i)
		value := valueAt(unsafe.Add(v.Addr().UnsafePointer(), field.Offset), fieldType(t, i))
		d.field = shortName(t) + "." + field.Name
		tag := field.Tag.Get("keep")
		if tag == "applied" {
			d.write(h, apply(value))
		} else if tag != "-" {
			d.write(h, value)
		}
	}
	d.field = outer
}

func (d *digester) writeElements(h hash.Hash, v view) {
	size := int(v.typ.Size())
	if isNumber(v.typ) {
		h.Write(bytesAt(v.at, v.count*size))
		return
	}
	for i := range v.count {
		d.write(h, valueAt(unsafe.Add(v.at, i*size), v.typ))
	}
}

func (d *digester) writeReferenced(h hash.Hash, v reflect.Value) {
	switch t := v.Type(); t.Kind() {
	case reflect.Func:
		name, err := d.resolver.nameFunction(*word(v.Addr().UnsafePointer(), 0))
		d.note(err)
		fmt.Fprintf(h, "%q", name)
	case reflect.Interface:
		concrete := v.Elem().Type()
		if d.prints[concrete] == "" {
			d.prints[concrete], d.types[concrete.String()] = Fingerprint(concrete), true
		}
		h.Write([]byte(d.prints[concrete]))
		d.write(h, addressable(v.Elem()))
	case reflect.Map:
		d.once(h, view{v.UnsafePointer(), t, -1}, func(h hash.Hash) { d.writeEntries(h, v) })
	default:
		target := view{v.UnsafePointer(), t.Elem(), 1}
		if t.Kind() == reflect.Slice {
			target.count = v.Len()
		}
		fmt.Fprintf(h, "%d:", target.count)
		d.once(h, target, func(h hash.Hash) { d.writeElements(h, target) })
	}
}

// once hashes shared memory a single time, which also ends a cycle.
func (d *digester) once(h hash.Hash, v view, write func(hash.Hash)) {
	if _, met := d.sums[v]; !met {
		d.sums[v] = fmt.Appendf(nil, "%32d", len(d.sums))
		own := sha256.New()
		write(own)
		d.sums[v] = own.Sum(nil)
	}
	h.Write(d.sums[v])
}

func (d *digester) writeEntries(h hash.Hash, m reflect.Value) {
	type entry struct {
		key   []byte
		value reflect.Value
	}
	var entries []entry
	for key, value := range m.Seq2() {
		entries = append(entries, entry{d.sum(key), value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(a.key, b.key) })
	for _, e := range entries {
		h.Write(e.key)
		d.write(h, addressable(e.value))
	}
}

// Marshal returns the bytes of *pointer, for [Unmarshal] in a program that links the code which made the value.
func Marshal(pointer any) ([]byte, error) {
	h := NewHeap("")
	h.resolver.alone = true
	roots, _ := h.Capture([]reflect.Value{reflect.ValueOf(pointer)})
	if why := roots[0].Contents().Refusal; why != "" {
		return nil, errors.New(why)
	}
	content, err := Encode(roots, "")
	return append([]byte(Fingerprint(reflect.TypeOf(pointer))), content...), err
}

// Unmarshal sets *pointer to the value that [Marshal] was given.
func Unmarshal(content []byte, pointer any) error {
	content, sameType := bytes.CutPrefix(content, []byte(Fingerprint(reflect.TypeOf(pointer))))
	if !sameType {
		return errDamaged
	}
	roots, err := Decode(content)
	if err != nil {
		return err
	}
	h := NewHeap("")
	h.resolver.alone = true
	if err := h.Bind(roots[0], reflect.ValueOf(pointer)); err != nil {
		return err
	}
	return h.Restore(roots[0], reflect.ValueOf(pointer))
}
