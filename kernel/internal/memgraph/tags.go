package memgraph

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
)

// This file serves the tags keep:"reopen" and keep:"applied".

// fileIn returns the file that a pointer or an interface holds.
func fileIn(v reflect.Value) (*os.File, bool) {
	if v.Kind() != reflect.Interface && v.Kind() != reflect.Pointer {
		return nil, false
	}
	file, is := v.Interface().(*os.File)
	return file, is
}

// describeFile gives what finds a file again, and shows whether it is still the same.
func describeFile(file *os.File) (string, error) {
	info, err := file.Stat()
	if err != nil {
		return "", thing("a closed file")
	}
	path, err := filepath.Abs(file.Name())
	return fmt.Sprintf("%d,%d %s", info.Size(), info.ModTime().UnixNano(), path), err
}

func reopen(field reflect.Value, description string) error {
	_, path, _ := strings.Cut(description, " ")
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("it reads a file that is gone (%w)", err)
	}
	if current, _ := describeFile(file); current != description {
		return errors.Join(fmt.Errorf("it reads %s, which has been replaced", path), file.Close())
	}
	field.Set(reflect.ValueOf(file))
	return nil
}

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
