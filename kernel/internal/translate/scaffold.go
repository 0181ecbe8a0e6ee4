package translate

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/cellimports"
)

// start is the first initialiser of a program. Go runs another before it only if it depends
// on that one, and a call through an interface hides what it depends on.
const start = "var _ = interface{ start() bool }(starter__0{}).start()\ntype starter__0 struct{}\n"

func (d *draft) writeStart(program *text, g graph, units []*unit, load map[string]string) {
	program.printf("func (starter__0) start() bool {\nreturn %s.Start(%q, %s, []%[1]s.Declaration{\n", d.alias(cellimports.Cell), d.dir, addresses(load))
	all := slices.Concat(units, d.running())
	for _, u := range all {
		var uses []string
		for _, used := range g[u] {
			if i := slices.Index(all, used); i >= 0 {
				uses = append(uses, fmt.Sprint(i))
			}
		}
		program.printf("{%sUses: []int{%s}},\n", d.fieldsOf(u), strings.Join(uses, ", "))
	}
	program.printf("})\n}\n")
}

// fieldsOf writes those of a unit's [cell.Declaration].
func (d *draft) fieldsOf(u *unit) string {
	if u.Source == nil {
		return fmt.Sprintf("Name: %q, Variables: []any{&%s}, ", u.name, u.variable.goName)
	}
	// The same text may mean another package.
	identity := u.Code()
	for _, r := range u.edits() {
		if d.aliases[r.text] != "" {
			identity += " " + r.text
		}
	}
	fields := fmt.Sprintf("Hash: %q, File: %q, First: %d, Last: %d, ", hashed("", identity), u.Source.File(), u.Place().Line, u.Source.At(u.End).Line)
	if u.declaration == nil {
		return fields
	}
	if u.declaration.isInit() {
		return fields + "IsInit: true, "
	}
	name := u.declaration.keys[0]
	if variables := d.variablesOf(u); len(variables) > 0 {
		return fields + fmt.Sprintf("Name: %q, Variables: []any{&%s}, ", strings.Join(variables, ", "), strings.Join(variables, ", &"))
	}
	if d.byName[name] != u {
		return fields
	}
	fields += fmt.Sprintf("Name: %q, ", name)
	switch object := d.pkg.Scope().Lookup(name).(type) {
	case *types.Func:
		if object.Signature().TypeParams().Len() == 0 {
			fields += fmt.Sprintf("Function: %s, ", name)
		}
	case *types.TypeName:
		if named, ok := object.Type().(*types.Named); ok && named.TypeParams().Len() == 0 && !types.IsInterface(named) {
			fields += fmt.Sprintf("Type: (*%s)(nil), ", name)
		}
	}
	return fields
}

func addresses(variables map[string]string) string {
	var entries []string
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		entries = append(entries, fmt.Sprintf("%q: &%s", name, variables[name]))
	}
	return "map[string]any{" + strings.Join(entries, ", ") + "}"
}

func (d *draft) writeMain(program *text, save map[string]string) {
	calls := cellFunction + "()"
	if d.cell.Body != nil {
		calls = d.alias("flag") + ".Parse(); " + calls
	}
	if slices.ContainsFunc(d.file.Decls, func(decl ast.Decl) bool { f, ok := decl.(*ast.FuncDecl); return ok && f.Name.Name == usersMain }) {
		calls += "; " + usersMain + "()"
	}
	program.printf("func main() { %s; %s.Finish(%s) }\n", calls, d.alias(cellimports.Cell), addresses(save))
}
