package main

import (
	"fmt"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/econb/econb/internal/version"
	"github.com/econb/econb/tests/internal/public"
)

// exportedNames lists what the public packages of the module in dir offer, a fact a line, as Go's own
// api folder does. A later release is compatible if it has every line. Unlike the compiler's export
// data, which apidiff keeps, the text can be read in a review and by any later Go.
func exportedNames(dir string) ([]string, error) {
	packages, err := public.Packages(dir)
	if err != nil {
		return nil, err
	}
	var lines []string
	for _, pkg := range packages {
		lines = append(lines, packageFacts(pkg)...)
	}
	slices.Sort(lines)
	return slices.Compact(lines), nil
}

func packageFacts(pkg *types.Package) []string {
	var facts []string
	for _, name := range pkg.Scope().Names() {
		if token.IsExported(name) {
			facts = append(facts, objectFacts(pkg.Scope().Lookup(name))...)
		}
	}
	for i, fact := range facts {
		facts[i] = strings.TrimPrefix(pkg.Path(), version.Module+"/") + ": " + fact
	}
	return facts
}

func objectFacts(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", object.Name(), typeText(object.Type()), object.Val().ExactString())}
	case *types.Func:
		return []string{"func " + object.Name() + signatureText(object.Signature())}
	case *types.TypeName:
		return typeFacts(object.Name(), types.Unalias(object.Type()))
	}
	return []string{"var " + object.Name() + " " + typeText(object.Type())}
}

// typeFacts gives a struct a line for each field, so that fields may be added. An interface that
// users can implement stands on one line, since a further method would break them.
func typeFacts(name string, t types.Type) []string {
	var facts []string
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		facts = append(fieldFacts(name, underlying), "type "+name+" struct")
		if types.Comparable(t) {
			facts = append(facts, "type "+name+" is comparable")
		}
	case *types.Interface:
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name())
		}
		if slices.ContainsFunc(methods, func(method string) bool { return !token.IsExported(method) }) {
			methods = []string{"sealed"}
		}
		facts = append(facts, "type "+name+" interface { "+strings.Join(methods, ", ")+" }")
	default:
		facts = append(facts, "type "+name+" "+typeText(underlying))
	}
	for receiver, form := range map[string]types.Type{name: t, "*" + name: types.NewPointer(t)} {
		for method := range types.NewMethodSet(form).Methods() {
			onValue := types.NewMethodSet(t).Lookup(method.Obj().Pkg(), method.Obj().Name()) != nil
			if method.Obj().Exported() && onValue == (receiver == name) {
				facts = append(facts, fmt.Sprintf("method (%s) %s%s", receiver, method.Obj().Name(), signatureText(method.Type().(*types.Signature))))
			}
		}
	}
	return facts
}

// fieldFacts includes the fields that an embedded struct of an unexported type promotes.
func fieldFacts(name string, s *types.Struct) []string {
	var facts []string
	for field := range s.Fields() {
		embedded := field.Type()
		if pointer, ok := embedded.(*types.Pointer); ok {
			embedded = pointer.Elem()
		}
		if field.Exported() {
			facts = append(facts, fmt.Sprintf("field %s.%s %s", name, field.Name(), typeText(field.Type())))
		} else if inner, ok := embedded.Underlying().(*types.Struct); ok && field.Embedded() {
			facts = append(facts, fieldFacts(name, inner)...)
		}
	}
	return facts
}

func signatureText(s *types.Signature) string {
	var parameters []string
	for parameter := range s.TypeParams().TypeParams() {
		parameters = append(parameters, parameter.Obj().Name()+" "+typeText(parameter.Constraint()))
	}
	text := strings.TrimPrefix(typeText(s), "func")
	if len(parameters) > 0 {
		return "[" + strings.Join(parameters, ", ") + "]" + text
	}
	return text
}

// private matches the name of a type that users cannot write, and that may therefore change.
var private = regexp.MustCompile(`\binternal\.\w+|\b[a-z]\w*\.[a-z]\w*`)

func typeText(t types.Type) string {
	text := types.TypeString(withoutArgumentNames(t), func(pkg *types.Package) string {
		if strings.Contains(pkg.Path(), "/internal/") {
			return "internal"
		}
		return pkg.Name()
	})
	return private.ReplaceAllString(text, "private")
}

// withoutArgumentNames drops the names of a function's arguments and results, which no caller depends on.
func withoutArgumentNames(t types.Type) types.Type {
	signature, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for variable := range tuple.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", withoutArgumentNames(variable.Type())))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}
