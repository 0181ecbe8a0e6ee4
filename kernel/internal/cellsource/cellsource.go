// Package cellsource finds the part of a notebook's code that a function depends on.
package cellsource

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/cellimports"
)

// A declaration is the text of one import, function, type, variable or group of
// constants, and every name in that text.
type declaration struct {
	text  string
	names []string
}

// declaredType matches a type's name behind that of its package.
var declaredType = regexp.MustCompile(`\.([\pL\pN_]+)`)

// Reach returns the text of function and of every declaration in program that it
// can reach, in an order that does not depend on theirs. Names are matched
// without regard to scope, so the text may hold too much but never too little.
// A type brings all its methods, and init functions are always included.
//
// The function may also be handed values whose types it never names. Give those
// types as package reflect writes them, such as "[]*main.model".
func Reach(program []byte, function string, types ...string) (string, error) {
	declared, err := parse(program)
	if err != nil {
		return "", err
	}
	if declared[function] == nil {
		return "", fmt.Errorf("no cell declares %s", function)
	}
	pending := []string{function, "init", "."}
	for _, match := range declaredType.FindAllStringSubmatch(strings.Join(types, " "), -1) {
		pending = append(pending, match[1])
	}
	texts, visited := map[string]bool{}, map[string]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		name := pending[0]
		if visited[name] || name == "main" {
			continue
		}
		visited[name] = true
		for _, d := range declared[name] {
			texts[d.text] = true
			pending = append(pending, d.names...)
		}
	}
	return strings.Join(slices.Sorted(maps.Keys(texts)), "\n"), nil
}

// parse files each declaration under the names that it declares.
func parse(program []byte) (map[string][]declaration, error) {
	file, err := parser.ParseFile(token.NewFileSet(), "main.go", program, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	declared := map[string][]declaration{}
	add := func(name string, node ast.Node) {
		text := program[node.Pos()-file.FileStart : node.End()-file.FileStart]
		declared[name] = append(declared[name], declaration{string(text), identifiers(node)})
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			add(owner(decl), decl)
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				var node ast.Node = spec
				if decl.Tok == token.CONST {
					node = decl // a constant's value may depend on its place in the group
				}
				for _, name := range specNames(spec) {
					add(name, node)
				}
			}
		}
	}
	return declared, nil
}

// owner returns a function's name, or the name of a method's type.
func owner(function *ast.FuncDecl) string {
	if function.Recv == nil {
		return function.Name.Name
	}
	return identifiers(function.Recv.List[0].Type)[0]
}

func specNames(spec ast.Spec) []string {
	var names []string
	switch spec := spec.(type) {
	case *ast.TypeSpec:
		names = append(names, spec.Name.Name)
	case *ast.ValueSpec:
		for _, name := range spec.Names {
			names = append(names, name.Name)
		}
	case *ast.ImportSpec:
		names = append(names, cellimports.Name(spec))
	}
	return names
}

func identifiers(root ast.Node) []string {
	var names []string
	for node := range ast.Preorder(root) {
		if identifier, ok := node.(*ast.Ident); ok {
			names = append(names, identifier.Name)
		}
	}
	return names
}
