package translate

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/econb/econb/kernel/internal/celltext"
)

// Translate returns the program for a cell. An error in the cell is of type [celltext.Problems].
func (n *Notebook) Translate(c *celltext.Cell) (*Program, error) {
	t, changed, err := n.begin(c)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(c.Statements, func(p celltext.Piece) bool { return len(p.Names) > 0 }) {
		retyped, err := t.findVariables()
		if err != nil {
			return nil, err
		}
		changed = append(changed, retyped...)
	}
	users := map[string][]*unit{}
	for _, name := range changed {
		users[name] = t.gatherUsers(name)
	}
	d, err := t.settle(fixes, []fix{fixResult}, []fix{fixLiteral})
	if err != nil {
		return nil, err
	}
	g := d.graph()
	if problems := d.problemsOfCell(g); len(problems) > 0 {
		return nil, problems
	}
	d.warnOfTraps()
	for _, name := range changed {
		d.warnOfBroken(g, name, users[name])
	}
	return d.program(g)
}

// fixes are the edits that make a cell's text a Go program.
var fixes = []fix{fixPackage, fixName, fixError, fixFigure, fixParameter}

// begin starts the translation of a cell, and returns the names whose declarations it changes.
func (n *Notebook) begin(c *celltext.Cell) (t *translation, changed []string, err error) {
	if err := n.packages.Refresh(); err != nil {
		return nil, nil, err
	}
	t = n.newTranslation(c)
	t.hasHadBody = t.hasHadBody || c.Body != nil
	if changed, err = t.declare(c); err != nil {
		return nil, nil, err
	}
	for _, name := range t.loseValuesOf(t.typesAmong(changed)) {
		if !slices.ContainsFunc(c.Statements, func(p celltext.Piece) bool { return declares(p, name) }) {
			t.warnings = append(t.warnings, celltext.Problem{Message: t.whyLost(name)})
		}
	}
	t.gatherCell()
	return t, changed, nil
}

func declares(piece celltext.Piece, name string) bool {
	return slices.ContainsFunc(piece.Names, func(s celltext.Span) bool { return s.Code() == name })
}

// findVariables drafts the cell with local variables, and then hoists them.
func (t *translation) findVariables() (retyped []string, err error) {
	t.local = true
	d, err := t.settle(fixes, []fix{fixResult})
	if err != nil {
		return nil, err
	}
	d.findDefinitions()
	d.errors = slices.DeleteFunc(d.errors, d.isPremature)
	if problems := d.problemsOfCell(d.graph()); len(problems) > 0 {
		return nil, problems
	}
	t.local = false
	return d.hoist()
}

// problemsOfCell returns the errors in the cell, or else those in what it needs of earlier cells.
func (d *draft) problemsOfCell(g graph) celltext.Problems {
	reached := g.reach(nil, slices.Concat(d.required, d.running())...)
	own := slices.DeleteFunc(slices.Clone(reached), d.isEarlier)
	if problems := slices.Concat(d.earlyReturns(), d.problemsIn(own)); len(problems) > 0 {
		return problems
	}
	return d.problemsIn(append(reached, nil)) // nil is the unit of what the translator wrote
}

func (d *draft) isEarlier(u *unit) bool { return u.Source == nil || u.Source.ID != d.cell.Source.ID }

// earlyReturns refuses a return among the statements, which would leave the later variables zero.
func (d *draft) earlyReturns() (problems celltext.Problems) {
	d.walk(func(u *unit, node ast.Node, parents []ast.Node) {
		if _, ok := node.(*ast.ReturnStmt); ok && slices.Contains(d.statements, u) {
			if _, body := enclosingFunction(parents); d.unitAt(body.Lbrace) == nil {
				problems = append(problems, d.place(node.Pos()).Problem("return stands outside any function; to end the cell with an error, call nb.Check(err)"))
			}
		}
	})
	return problems
}

// warnOfBroken names the earlier declarations that a new meaning of name does not suit.
func (d *draft) warnOfBroken(g graph, name string, users []*unit) {
	for _, u := range users {
		if problems := d.problemsIn([]*unit{u}); len(problems) > 0 && slices.Contains(g[u], d.byName[name]) {
			problems[0].Message = name + " has changed, so " + problems[0].Message
			d.warnings = append(d.warnings, problems[0])
		}
	}
}

// isModern reports whether the notebook holds a variable that no declaration makes, as none of the first release could.
func (n *Notebook) isModern() bool {
	for name := range n.variables {
		if n.owners[name] == nil {
			return true
		}
	}
	return false
}

// describe names a declaration for a message.
func (d *declaration) describe() string {
	switch {
	case d.literal:
		return "a function"
	case len(d.Names) == 0:
		return "a declaration"
	case d.Kind == token.FUNC:
		name, _, _ := strings.Cut(d.keys[0], " ")
		return "func " + name
	}
	return d.Kind.String() + " " + d.keys[0]
}
