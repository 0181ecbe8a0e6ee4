package translate

import (
	"go/types"
	"slices"

	"github.com/econb/econb/kernel/internal/cellimports"
	"github.com/econb/econb/kernel/internal/celltext"
)

// A typeText is a type as later programs write it, and as users read it.
type typeText struct {
	code  string // "" if no program of a cell can name the type
	shown string
}

func (t typeText) mentions() []string {
	return mentions(celltext.Span{Source: &celltext.Source{Code: t.code}, End: len(t.code)})
}

// ShortName is how users write a package before its names.
func ShortName(pkg *types.Package) string {
	if pkg.Path() == "main" {
		return ""
	}
	return pkg.Name()
}

func (n *Notebook) textOf(t types.Type) typeText {
	text := typeText{shown: types.TypeString(t, ShortName)}
	if !canName(t) {
		if t = types.Unalias(t); !canName(t) {
			return text
		}
	}
	text.code = types.TypeString(t, func(pkg *types.Package) string {
		if pkg.Path() == "main" {
			return ""
		}
		return n.alias(pkg.Path())
	})
	return text
}

// canName reports whether a type can be written at the top of package main.
func canName(t types.Type) bool {
	switch t := t.(type) {
	case *types.Basic:
		return t.Kind() != types.Invalid
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		return isVisible(t.Obj()) && !cellimports.IsInternal(packageOf(t.Obj())) && canNameAll(slices.Collect(t.TypeArgs().Types()))
	case *types.Map:
		return canName(t.Key()) && canName(t.Elem())
	case interface{ Elem() types.Type }:
		return canName(t.Elem())
	case *types.Signature:
		return canName(t.Params()) && canName(t.Results())
	case *types.Tuple:
		return !slices.ContainsFunc(slices.Collect(t.Variables()), func(v *types.Var) bool { return !canName(v.Type()) })
	case *types.Struct:
		return canNameMembers(slices.Collect(t.Fields()))
	case *types.Interface:
		return canNameMembers(slices.Collect(t.ExplicitMethods())) && canNameAll(slices.Collect(t.EmbeddedTypes()))
	}
	return false
}

func canNameAll(all []types.Type) bool {
	return !slices.ContainsFunc(all, func(t types.Type) bool { return !canName(t) })
}

func canNameMembers[Member types.Object](members []Member) bool {
	return !slices.ContainsFunc(members, func(m Member) bool { return !isVisible(m) || !canName(m.Type()) })
}

func isVisible(object types.Object) bool {
	if packageOf(object) == "main" {
		return object.Parent() == nil || object.Parent() == object.Pkg().Scope()
	}
	return object.Pkg() == nil || object.Exported()
}
