package translate

import (
	"go/token"
	"regexp"
	"slices"

	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/keep"
	"github.com/econb/econb/kernel/keep/cell"
)

// A translation is the work on one cell.
type translation struct {
	*Notebook // as it will be if the cell succeeds
	cell      *celltext.Cell

	statements []*unit
	body       *unit
	declared   map[*declaration]*unit // those that the cell may reach
	kept       []*unit                // and the variables
	byName     map[string]*unit       // both, by the user's names
	required   []*unit                // declarations that are built even if nothing calls them
	optional   []*unit                // and those that are, if they still compile

	local    bool              // the statements' variables are still local
	looking  bool              // the draft serves Tab, and will not be built
	set      []*definition     // what the statements set, in order
	helpers  map[string]string // the functions that edits call, by name
	searched map[string]string // what goimports found for a name
	warnings []celltext.Problem
}

func (n *Notebook) newTranslation(c *celltext.Cell) *translation {
	return &translation{
		Notebook: n.clone(), cell: c, declared: map[*declaration]*unit{}, byName: map[string]*unit{},
		helpers: map[string]string{}, searched: map[string]string{}, warnings: slices.Clone(c.Warnings),
	}
}

// running returns the units that main runs, in order.
func (t *translation) running() []*unit {
	if t.body == nil {
		return t.statements
	}
	return append(slices.Clone(t.statements), t.body)
}

var testFunction = regexp.MustCompile(`^(Test|Benchmark|Example|Fuzz)[^.]*$`)

// gatherCell makes units of the cell and of all that it mentions. A local name may bring
// in too much, which the check of a draft then shows to be out of reach.
func (t *translation) gatherCell() {
	for _, piece := range t.cell.Statements {
		t.statements = append(t.statements, &unit{Span: piece.Span, before: piece.Keyword(), strict: true})
	}
	if t.cell.Body != nil {
		t.body = &unit{Span: *t.cell.Body}
	}
	for _, u := range t.running() {
		t.gather(mentions(u.Span)...)
	}
	for _, d := range t.declarations {
		switch {
		case !t.isAlive(d):
		case d.Source == t.cell.Source:
			t.required = append(t.required, t.gatherDeclaration(d))
		case d.isInit() || t.cell.Test && testFunction.MatchString(d.keys[0]):
			t.optional = append(t.optional, t.gatherDeclaration(d))
		}
	}
	if t.cell.HasMain() {
		t.gatherInitialisers()
	}
}

// gatherInitialisers adds the var declarations that the cell does not use, but that GoNB would
// have run to some effect on it: one that draws from a generator that the cell uses, say.
func (t *translation) gatherInitialisers() {
	for more := true; more; {
		more = false
		for _, d := range t.declarations {
			if d.Kind == token.VAR && t.declared[d] == nil && t.isAlive(d) && (len(d.Names) == 0 || t.sharesState(d, map[*declaration]bool{})) {
				t.optional, more = append(t.optional, t.gatherDeclaration(d)), true
			}
		}
	}
}

// sharesState reports whether d leads to a var declaration that has been gathered, or to a package with a state of its own.
func (t *translation) sharesState(d *declaration, seen map[*declaration]bool) bool {
	seen[d] = true
	return slices.ContainsFunc(mentions(d.Span), func(name string) bool {
		other := t.owners[name]
		if other == nil {
			return name == "flag" || name == "rand"
		}
		return !seen[other] && (other.Kind == token.VAR && t.declared[other] != nil || t.sharesState(other, seen))
	})
}

// isLoaded reports whether a name stands for a value in the store, and not for a declaration.
func (t *translation) isLoaded(name string) bool {
	v, found := t.variables[name]
	return found && v.lost == "" && v.typ.code != "" && (t.owners[name] == nil || !t.cell.HasMain())
}

func (t *translation) gather(names ...string) {
	for _, name := range names {
		switch {
		case t.byName[name] != nil:
		case t.isLoaded(name):
			t.gatherVariable(name)
		case t.owners[name] != nil:
			t.gatherDeclaration(t.owners[name])
		}
	}
}

func (t *translation) gatherVariable(name string) {
	u := t.addVariable(name, t.variables[name])
	_, u.holds, _ = keep.Link(cell.StoreIn(t.dir), name) // an error shows when the program is linked
	t.gather(u.holds...)
}

func (t *translation) addVariable(name string, v variable) *unit {
	u := &unit{name: name, variable: v}
	t.kept, t.byName[name] = append(t.kept, u), u
	t.gather(v.typ.mentions()...)
	return u
}

func (t *translation) gatherDeclaration(d *declaration) *unit {
	if u := t.declared[d]; u != nil {
		return u
	}
	u := &unit{Span: d.Span, before: d.Keyword(), declaration: d, strict: d.strict}
	t.declared[d] = u
	for i, key := range d.keys {
		switch {
		case d.literal:
			t.byName[key] = u
			u.replace(celltext.Span{Source: d.Source, Start: d.Start, End: d.Start + len("func")}, "func "+key)
		case len(d.Names) == 0:
		case d.isInit():
			u.replace(d.Names[0], "init")
		case d.IsMain():
			u.replace(d.Names[0], usersMain)
		case t.owners[key] != d || t.isLoaded(key):
			u.replace(d.Names[i], "_")
		default:
			t.byName[key] = u
		}
	}
	t.gather(mentions(d.Span)...)
	if d.Kind == token.TYPE {
		for _, method := range t.methodsOf(d) {
			t.gatherDeclaration(method)
		}
	}
	return u
}

func (t *translation) methodsOf(typ *declaration) []*declaration {
	var methods []*declaration
	for _, d := range t.declarations {
		if d.Receiver == typ.keys[0] && t.isAlive(d) {
			methods = append(methods, d)
		}
	}
	return methods
}

// gatherUsers adds the earlier declarations that mention a name, and returns them.
func (t *translation) gatherUsers(name string) []*unit {
	var users []*unit
	for _, d := range t.declarations {
		if d.Source != t.cell.Source && !d.literal && t.isAlive(d) && !t.isLoaded(d.keys[0]) && slices.Contains(mentions(d.Span), name) {
			users = append(users, t.gatherDeclaration(d))
		}
	}
	return users
}

// units returns the variables, and then the declarations in the order in which they were written.
func (t *translation) units() []*unit {
	all := slices.Clone(t.kept)
	for _, d := range t.declarations {
		if u := t.declared[d]; u != nil {
			all = append(all, u)
		}
	}
	return all
}
