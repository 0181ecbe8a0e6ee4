package translate

import (
	"go/ast"
	"go/types"
	"slices"
)

// members returns what may follow the dot after an expression: a package's names, or a value's fields and methods.
func members(info *types.Info, x ast.Expr) []types.Object {
	var all []types.Object
	if id, ok := x.(*ast.Ident); ok {
		if imported, ok := info.Uses[id].(*types.PkgName); ok {
			for _, name := range imported.Imported().Scope().Names() {
				all = append(all, imported.Imported().Scope().Lookup(name))
			}
		}
	}
	if t := info.Types[x].Type; t != nil {
		all = fieldsOf(t, map[types.Type]bool{})
		if _, isPointer := t.Underlying().(*types.Pointer); !isPointer && !types.IsInterface(t) {
			t = types.NewPointer(t)
		}
		for method := range types.NewMethodSet(t).Methods() {
			all = append(all, method.Obj())
		}
	}
	return slices.DeleteFunc(all, func(member types.Object) bool { return !isVisible(member) })
}

// fieldsOf lists the fields of a struct, or of one that t points to, with those that it embeds.
func fieldsOf(t types.Type, seen map[types.Type]bool) []types.Object {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	record, ok := t.Underlying().(*types.Struct)
	if !ok || seen[t] {
		return nil
	}
	seen[t] = true
	var fields []types.Object
	for field := range record.Fields() {
		if fields = append(fields, field); field.Embedded() {
			fields = append(fields, fieldsOf(field.Type(), seen)...)
		}
	}
	return fields
}
