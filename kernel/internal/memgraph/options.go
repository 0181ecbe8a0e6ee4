package memgraph

import (
	"reflect"
)

// This file serves the tag keep:"applied".

// settingsType returns S for a []func(*S).
func settingsType(options reflect.Type) reflect.Type { return options.Elem().In(0).Elem() }

// apply returns the settings that a list of options makes of zero ones.
func apply(options reflect.Value) reflect.Value {
	settings := reflect.New(settingsType(options.Type()))
	for _, option := range options.Seq2() {
		if !option.IsNil() {
			option.Call([]reflect.Value{settings})
		}
	}
	return settings.Elem()
}

// optionsGiving returns a list of one option, which gives the settings.
func optionsGiving(options reflect.Type, settings reflect.Value) reflect.Value {
	return reflect.Append(reflect.Zero(options), reflect.MakeFunc(options.Elem(), func(to []reflect.Value) []reflect.Value {
		to[0].Elem().Set(settings)
		return nil
	}))
}
