// Package snapshot copies Go values to bytes and back without loss.
//
// Unlike gob and JSON it keeps unexported fields, NaN and the difference between
// nil and empty, and it refuses what it cannot keep. Equal values give equal
// bytes, so the bytes can be hashed. They hold no description of the type: only
// a program with the same declarations can read them.
package snapshot

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"time"
)

// maxDepth bounds the nesting of a value, and so catches one that contains itself.
const maxDepth = 1000

var timeType = reflect.TypeFor[time.Time]()

// Encode returns the bytes of *value.
func Encode[T any](value *T) ([]byte, error) {
	var e encoder
	err := e.encode(reflect.ValueOf(value).Elem())
	return e.bytes, err
}

// Describe is [Encode] for a value that need not be read back, and so may hold
// interfaces. The bytes include the types of the value and of all that its
// interfaces hold, and types lists those, as in "[]*main.model".
func Describe(value any) (content []byte, types []string, err error) {
	e := encoder{types: map[string]bool{}}
	err = e.encode(reflect.ValueOf(&value).Elem())
	return e.bytes, slices.Sorted(maps.Keys(e.types)), err
}

type encoder struct {
	bytes []byte
	depth int
	types map[string]bool // those met in interfaces; nil refuses interfaces
}

func (e *encoder) word(w uint64) { e.bytes = binary.LittleEndian.AppendUint64(e.bytes, w) }

func (e *encoder) text(s string) {
	e.word(uint64(len(s)))
	e.bytes = append(e.bytes, s...)
}

func (e *encoder) flag(set bool) bool {
	if set {
		e.bytes = append(e.bytes, 1)
	} else {
		e.bytes = append(e.bytes, 0)
	}
	return set
}

// encode appends v, which is addressable.
func (e *encoder) encode(v reflect.Value) error {
	if e.depth++; e.depth > maxDepth {
		return fmt.Errorf("a %s contains itself", v.Type())
	}
	defer func() { e.depth-- }()
	switch {
	case v.Type() == timeType:
		moment, err := v.Interface().(time.Time).MarshalBinary()
		e.text(string(moment))
		return err
	case v.Kind() == reflect.Bool:
		e.flag(v.Bool())
	case v.CanInt():
		e.word(uint64(v.Int()))
	case v.CanUint():
		e.word(v.Uint())
	case v.CanFloat():
		e.word(math.Float64bits(v.Float()))
	case v.CanComplex():
		e.word(math.Float64bits(real(v.Complex())))
		e.word(math.Float64bits(imag(v.Complex())))
	case v.Kind() == reflect.String:
		e.text(v.String())
	case v.Kind() == reflect.Struct || v.Kind() == reflect.Array:
		return eachMember(v, e.encode)
	case e.flag(!v.IsNil()):
		return e.encodeReferenced(v)
	}
	return nil
}

func (e *encoder) encodeReferenced(v reflect.Value) error {
	switch {
	case v.Kind() == reflect.Pointer:
		return e.encode(v.Elem())
	case v.Kind() == reflect.Slice:
		e.word(uint64(v.Len()))
		return eachMember(v, e.encode)
	case v.Kind() == reflect.Map:
		return e.encodeMap(v)
	case v.Kind() == reflect.Interface && e.types != nil:
		name := v.Elem().Type().String()
		e.types[name] = true
		e.text(name)
		return e.encode(addressable(v.Elem()))
	}
	return fmt.Errorf("it holds a %s, which is more than data", v.Type())
}

func (e *encoder) encodeMap(v reflect.Value) error {
	var entries [][]byte
	for key, value := range v.Seq2() {
		entry := encoder{depth: e.depth, types: e.types}
		if err := cmp.Or(entry.encode(addressable(key)), entry.encode(addressable(value))); err != nil {
			return err
		}
		entries = append(entries, entry.bytes)
	}
	slices.SortFunc(entries, bytes.Compare)
	e.word(uint64(len(entries)))
	e.bytes = append(e.bytes, bytes.Join(entries, nil)...)
	return nil
}

func addressable(v reflect.Value) reflect.Value {
	duplicate := reflect.New(v.Type()).Elem()
	duplicate.Set(v)
	return duplicate
}

// eachMember visits the elements or fields of v, unexported ones included.
func eachMember(v reflect.Value, visit func(reflect.Value) error) error {
	if v.Kind() != reflect.Struct {
		for i := range v.Len() {
			if err := visit(v.Index(i)); err != nil {
				return err
			}
		}
		return nil
	}
	for i := range v.NumField() {
		field := v.Field(i)
		if err := visit(reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()); err != nil {
			return err
		}
	}
	return nil
}
