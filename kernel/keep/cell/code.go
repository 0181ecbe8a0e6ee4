package cell

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"github.com/econb/econb/kernel/keep"
)

// A Declaration is a part of the cell's program: a function, a type, a constant, a variable or a statement.
type Declaration struct {
	Name        string // "T.m" for a method
	Hash        string // of its text; "" for a variable that only the store knows
	File        string
	First, Last int   // its lines
	Uses        []int // the declarations that it uses, by their places in the list
	IsInit      bool

	Function  any   // itself, if a value can hold it
	Type      any   // a nil pointer to it, if an interface can hold it
	Variables []any // their addresses
}

func (d Declaration) holds(file string, line int) bool {
	return d.File == file && d.First <= line && line <= d.Last
}

func declarationAt(file string, line int) int {
	return slices.IndexFunc(running.declarations, func(d Declaration) bool { return d.holds(file, line) })
}

// Code returns a hash of the notebook's functions and types that the values hold, of all the
// code that those use, and of the present values of the variables that it reads. It is "" if
// they hold none. The error names a variable whose value cannot be hashed, and is not in the hash.
func Code(values ...any) (string, error) {
	s := searchFrom(values...)
	if len(s.found) == 0 {
		return "", nil
	}
	for i, d := range running.declarations {
		if d.IsInit {
			s.declaration(i)
		}
	}
	slices.Sort(s.hashes)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(slices.Compact(s.hashes), "\n")))), s.err
}

// modelCode is [Code] for a stored run. A variable that cannot be hashed counts by the code that it holds.
func modelCode(model any) string {
	hash, _ := Code(model)
	return hash
}

// modelVariables returns a hash of each variable that a model reads, by name.
func modelVariables(model any) map[string]string { return searchFrom(model).variables }

func searchFrom(values ...any) *search {
	s := &search{found: map[int]bool{}, seen: map[reference]bool{}, variables: map[string]string{}}
	s.value(reflect.ValueOf(values))
	return s
}

// A search finds the declarations that values lead to.
type search struct {
	found     map[int]bool
	seen      map[reference]bool
	hashes    []string
	variables map[string]string // their digests
	err       error
}

type reference struct {
	at     uintptr
	length int
	typ    reflect.Type
}

func (s *search) declaration(i int) {
	if i < 0 || s.found[i] {
		return
	}
	s.found[i] = true
	d := running.declarations[i]
	if len(d.Variables) > 0 {
		s.value(reflect.ValueOf(d.Variables))
		digest, err := keep.Digest(d.Variables...)
		if err == nil {
			s.hashes = append(s.hashes, d.Name+"="+digest)
			s.variables[d.Name] = digest
			return // how it was made does not matter
		}
		if d.Hash == "" {
			s.err = fmt.Errorf("it uses %s, which cannot be compared with an earlier value: %w", d.Name, err)
		}
	}
	s.hashes = append(s.hashes, d.Hash)
	for _, used := range d.Uses {
		s.declaration(used)
	}
}

// named finds the declarations that a symbol or the name of a type mentions, as "pair[main.point]" does two.
func (s *search) named(text string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		s.declaration(slices.IndexFunc(running.declarations, func(d Declaration) bool { return d.Name == word && len(d.Variables) == 0 }))
	}
}

func (s *search) function(v reflect.Value) {
	function := runtime.FuncForPC(v.Pointer())
	if function == nil {
		return
	}
	name, isOurs := strings.CutPrefix(function.Name(), "main.")
	file, line := function.FileLine(function.Entry())
	if isOurs && (!strings.ContainsAny(name, ".[") || declarationAt(file, line) < 0) { // a method value has no line, but names its type
		s.named(name)
		return
	}
	// A closure counts as all the code around it. Several statements may share its line.
	for i, d := range running.declarations {
		if d.holds(file, line) {
			s.declaration(i)
		}
	}
}

func (s *search) value(v reflect.Value) {
	if !v.IsValid() {
		return
	}
	if v.Type().PkgPath() == "main" {
		s.named(v.Type().Name())
	}
	switch v.Kind() {
	case reflect.Func:
		s.function(v)
	case reflect.Interface, reflect.Pointer:
		if s.isNew(v) {
			s.value(v.Elem())
		}
	case reflect.Struct:
		for i := range v.NumField() {
			s.value(v.Field(i))
		}
	case reflect.Slice, reflect.Array:
		if element := v.Type().Elem(); (element.PkgPath() == "main" || element.Kind() > reflect.Complex128) && s.isNew(v) {
			for i := range v.Len() {
				s.value(v.Index(i))
			}
		}
	case reflect.Map:
		if s.isNew(v) {
			for key, element := range v.Seq2() {
				s.value(key)
				s.value(element)
			}
		}
	}
}

// isNew reports whether the search meets what v refers to for the first time.
func (s *search) isNew(v reflect.Value) bool {
	if v.Kind() == reflect.Interface || v.Kind() == reflect.Array {
		return true
	}
	r := reference{at: v.Pointer(), typ: v.Type()}
	if v.Kind() == reflect.Slice {
		r.length = v.Len()
	}
	isNew := !s.seen[r]
	s.seen[r] = true
	return isNew
}
