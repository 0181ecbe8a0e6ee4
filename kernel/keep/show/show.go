// Package show displays values below a notebook's cell. Users call it as nb.Show. Like package
// keep it is for generated code, and exempt from the promise that exported names stay.
//
// Linking is most of a cell's time, so the package imports nothing of the library, gonum or gota.
// It knows their values by their methods, and a cell links only what its own values need.
//
// A cell that imports the package, even as _, also shows a link to each file that it saves.
package show

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"

	"github.com/econb/econb/kernel/internal/output"
)

// Try displays each value that is not nil. If one is an error, it returns that and displays
// nothing. It also fails for a value that cannot be displayed, such as a figure that holds an error.
func Try(values ...any) error {
	for _, value := range values {
		if err, failed := value.(error); failed {
			return err
		}
	}
	for _, value := range values {
		outputs, err := render(value)
		if err != nil {
			return err
		}
		for _, bundle := range outputs {
			output.Send("", bundle)
		}
	}
	return nil
}

// parts are shown one after another.
type parts []any

func (p parts) Parts() []any { return p }

const typesetPackage = "github.com/econb/econb/kernel/nb"

func render(value any) (outputs []output.Bundle, err error) {
	if value == nil {
		return nil, nil
	}
	v := reflect.ValueOf(value)
	if v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, fmt.Errorf("there is nothing to show: the %T is nil", value)
	}
	defer func() {
		if cause := recover(); cause != nil {
			outputs, err = nil, fmt.Errorf("the %T cannot be shown: %v", value, cause)
		}
	}()
	switch value := value.(type) {
	case interface{ Parts() []any }:
		return renderAll(value.Parts())
	case figure:
		svg, png, err := value.Inline()
		return []output.Bundle{{output.Text: text(value), output.SVG: string(svg), output.PNG: png}}, err
	case interface{ HTML() string }:
		return []output.Bundle{{output.Text: text(value), output.HTML: value.HTML()}}, nil
	}
	if v.Type().PkgPath() == typesetPackage && v.Kind() == reflect.String {
		return []output.Bundle{typeset(v.Type().Name(), v.String())}, nil
	}
	for _, view := range []func(reflect.Value) (any, error){ownTable, foreignView, libraryView, plainView} {
		if standIn, err := view(v); err != nil {
			return nil, err
		} else if standIn != nil {
			return render(standIn)
		}
	}
	return []output.Bundle{{output.Text: text(value)}}, nil
}

type figure interface {
	Inline() (svg, png []byte, err error)
}

// typeset serves nb.Markdown, nb.Math and nb.HTML.
func typeset(kind, source string) output.Bundle {
	switch kind {
	case "HTML":
		return output.Bundle{output.Text: text(source), output.HTML: source}
	case "Math":
		return output.Bundle{output.Text: text(source), output.Markdown: "$$" + source + "$$"}
	}
	return output.Bundle{output.Text: text(source), output.Markdown: source}
}

func renderAll(values []any) ([]output.Bundle, error) {
	var outputs []output.Bundle
	for _, value := range values {
		more, err := render(value)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, more...)
	}
	return outputs, nil
}

func text(value any) string { return strings.TrimRight(fmt.Sprint(value), "\n") }

// typeName writes a type as the user would, as in "point" or "dsge.Model".
func typeName(t reflect.Type) string {
	return strings.TrimPrefix(strings.TrimLeft(t.String(), "*"), "main.")
}

func describeFunction(v reflect.Value) string {
	if v.IsNil() {
		return "a nil function"
	}
	if v.Type().Name() != "" {
		return fmt.Sprintf("this %s is to be passed to a function that takes one", typeName(v.Type()))
	}
	symbol := runtime.FuncForPC(v.Pointer()).Name()
	name := strings.TrimPrefix(symbol[strings.LastIndex(symbol, "/")+1:], "main.")
	if method, bound := strings.CutSuffix(name, "-fm"); bound {
		name = method[strings.LastIndex(method, ".")+1:]
	} else if strings.Contains(name, ".func") || strings.HasPrefix(name, "_") {
		return "this is a function; call it by adding its arguments in ( )"
	}
	if v.Type().NumIn() > 0 {
		return fmt.Sprintf("%s is a function; call it: %[1]s(...)", name)
	}
	return fmt.Sprintf("%s is a function; call it: %[1]s()", name)
}
