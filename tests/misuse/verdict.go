//go:build linux

package misuse

import (
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
)

// blankReceiver reports whether the receiver is nil, or the zero value of a struct that only the library can fill.
func (c *call) blankReceiver() bool {
	if !c.isMethod() {
		return false
	}
	receiver := reflect.Indirect(c.values[0])
	if !receiver.IsValid() {
		return true
	}
	isPrivate := func(field reflect.StructField) bool { return !field.IsExported() }
	return receiver.Kind() == reflect.Struct && receiver.IsZero() && slices.ContainsFunc(reflect.VisibleFields(receiver.Type()), isPrivate)
}

// checkBlank judges what a method has returned, without an error, for a blank receiver.
func checkBlank(c *call, results []reflect.Value) {
	for _, result := range results {
		if result.Type() == errorType {
			report(faulted, c, " gives no error")
		} else if holdsNumber(result) {
			report(faulted, c, " gives a number: ", result)
		}
	}
}

// holdsNumber reports whether a value has in it a number that could pass for a result. A count of 0 or -1 could not.
func holdsNumber(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Float64:
		return !math.IsNaN(v.Float())
	case reflect.Int:
		return v.Int() > 0
	case reflect.Pointer, reflect.Interface:
		return !v.IsNil() && holdsNumber(v.Elem())
	case reflect.Slice, reflect.Array, reflect.Map:
		for _, element := range v.Seq2() {
			if holdsNumber(element) {
				return true
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if holdsNumber(v.Field(i)) {
				return true
			}
		}
	}
	return false
}

// namesLimit matches a refusal that states a limit, or the stray date behind too many rows.
var namesLimit = regexp.MustCompile(`(at most|limit is|[01] to|and) [\d,]+|mistyped year`)

func (l Library) checkRefusals(first int) {
	names := slices.Sorted(maps.Keys(l.TooLarge))
	for i := first; i < len(names); i++ {
		report(began, 0, " ", i, " ", names[i])
		if err := guarded(names[i], l.TooLarge[names[i]]); err == nil || !namesLimit.MatchString(err.Error()) {
			report(faulted, names[i], " is not refused with a limit: ", err)
		}
	}
}
