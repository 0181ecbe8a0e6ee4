//go:build linux

package misuse

import (
	"reflect"
	"slices"
)

// A call is a function with its arguments.
type call struct {
	Function
	values    []reflect.Value
	mistake   string
	succeeded bool
	results   []reflect.Value // of a valid call
}

func (c *call) String() string    { return c.Name + " with " + c.mistake }
func (f Function) isMethod() bool { return len(f.Arguments) > 0 && f.Arguments[0] == "receiver" }

// A caller finds for each function a call that works, so that a mistake in one argument reaches past the checks of the others.
type caller struct {
	Library
	valid map[string]*call
}

// mostTries bounds the search for a function's valid call.
const mostTries = 150

// validCall tries combinations of plausible arguments. If none works, it returns the first.
func (c *caller) validCall(f Function) *call {
	if known := c.valid[f.Name]; known != nil {
		return known
	}
	found := &call{Function: f}
	c.valid[f.Name] = found // a function is of no use in making its own arguments
	signature, tries := reflect.TypeOf(f.Value), 0
	var extend func(values []reflect.Value) (done bool)
	extend = func(values []reflect.Value) bool {
		at := len(values)
		if at == signature.NumIn() {
			attempt := &call{Function: f, values: slices.Clone(values), mistake: "plausible arguments"}
			if attempt.results = c.make(attempt); attempt.succeeded || tries == 0 {
				*found = *attempt
			}
			tries++
			return attempt.succeeded || tries == mostTries
		}
		var receiver any
		if at > 0 && f.isMethod() {
			receiver = values[0].Interface()
		}
		candidates := c.candidates(signature.In(at), c.Plausible(f.Name, f.Arguments[at], receiver))
		return slices.ContainsFunc(candidates, func(value reflect.Value) bool { return extend(append(values, value)) })
	}
	extend(nil)
	return found
}

// candidates picks the offered values of a type, or else makes one.
func (c *caller) candidates(t reflect.Type, offered []any) (values []reflect.Value) {
	for _, offer := range offered {
		if value, ok := as(t, reflect.ValueOf(offer)); ok {
			values = append(values, value)
		}
	}
	if values != nil {
		return values
	}
	if made, ok := c.resultOfType(t); ok {
		return []reflect.Value{made}
	}
	switch t.Kind() {
	case reflect.Slice:
		for _, element := range c.candidates(t.Elem(), offered) {
			values = append(values, reflect.Append(reflect.Zero(t), element))
		}
		return append(values, reflect.Zero(t))
	case reflect.Func:
		return []reflect.Value{returning(t, func(result reflect.Type) reflect.Value { return c.candidates(result, offered)[0] })}
	case reflect.Pointer:
		return []reflect.Value{reflect.New(t.Elem())}
	}
	return []reflect.Value{reflect.Zero(t)}
}

// resultOfType has the library make a value of one of its types.
func (c *caller) resultOfType(t reflect.Type) (reflect.Value, bool) {
	if t.PkgPath() == "" && t.Kind() != reflect.Pointer {
		return reflect.Value{}, false
	}
	for _, f := range c.Functions {
		signature := reflect.TypeOf(f.Value)
		for i := range signature.NumOut() {
			if out := signature.Out(i); out != t && out != reflect.PointerTo(t) {
				continue
			}
			if valid := c.validCall(f); valid.succeeded {
				return as(t, valid.results[i])
			}
		}
	}
	return reflect.Value{}, false
}

// as gives a value, or what it points to, the type t if it can have it.
func as(t reflect.Type, value reflect.Value) (reflect.Value, bool) {
	for _, v := range []reflect.Value{value, reflect.Indirect(value)} {
		if v.IsValid() && v.Type().AssignableTo(t) {
			return v.Convert(t), true
		}
	}
	return reflect.Value{}, false
}

// returning makes a function that ignores its arguments.
func returning(t reflect.Type, resultOf func(reflect.Type) reflect.Value) reflect.Value {
	results := make([]reflect.Value, t.NumOut())
	for i := range results {
		results[i] = resultOf(t.Out(i))
	}
	return reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value { return slices.Clone(results) })
}
