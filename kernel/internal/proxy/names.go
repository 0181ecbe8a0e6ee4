package proxy

import (
	"cmp"
	"fmt"
	"html"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/econb/econb/internal/spelling"
	"github.com/econb/econb/kernel/internal/celltext"
	"github.com/econb/econb/kernel/internal/jupyter"
	"github.com/econb/econb/kernel/internal/translate"
	"github.com/econb/econb/kernel/keep"
	"github.com/econb/econb/kernel/keep/cell"
)

// list shows some of the notebook's names as a table, for %who and %ls.
func (e *execution) list(isWanted func(translate.Entry) bool) {
	rows := [][]string{{"name", "type", "cell"}}
	for _, entry := range e.notebook.Entries() {
		kind, prompt := entry.Kind, fmt.Sprintf("[%d]", entry.Prompt)
		switch {
		case !isWanted(entry):
			continue
		case entry.Kind == "import":
			kind, prompt = "import "+entry.Detail, ""
		case entry.Lost != "":
			kind = entry.Detail + " (no value)"
		default:
			kind = cmp.Or(entry.Detail, kind)
		}
		rows = append(rows, []string{entry.Name, kind, prompt})
	}
	if len(rows) == 1 {
		e.print("stdout", "There are none yet.\n")
		return
	}
	var text, table strings.Builder
	columns, element := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0), "th"
	for _, row := range rows {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
		table.WriteString("<tr>")
		for _, field := range row {
			fmt.Fprintf(&table, `<%s style="text-align:left">%s</%[1]s>`, element, html.EscapeString(field))
		}
		table.WriteString("</tr>")
		element = "td"
	}
	_ = columns.Flush() // into memory
	data := jupyter.Content{"text/plain": strings.TrimSpace(text.String()), "text/html": "<table>" + table.String() + "</table>"}
	e.publish("display_data", jupyter.Content{"data": data, "metadata": jupyter.Content{}})
}

// remove forgets the names after %rm. An unknown one is no error, so that the cell can be run again.
func (e *execution) remove(command celltext.Command) error {
	store, err := keep.Open(cell.StoreIn(e.dir))
	if err != nil {
		return err
	}
	for name := range strings.FieldsSeq(strings.ReplaceAll(command.Arguments, ",", " ")) {
		next, found := e.notebook.Without(name)
		if !found {
			var known []string
			for _, entry := range e.notebook.Entries() {
				known = append(known, entry.Name)
			}
			e.warn([]celltext.Problem{command.Place.Problem("there is no %s to remove; %s", name, spelling.Hint(name, known))})
			continue
		}
		if err := store.Remove(name); err != nil {
			return err
		}
		e.notebook = next
		e.print("stdout", "Removed "+name+".\n")
	}
	return nil
}

// reset forgets everything. With the argument go.mod it forgets only the modules that the user has added, as GoNB does.
func (e *execution) reset(command celltext.Command) error {
	if command.Arguments != "" {
		return e.pass(command)
	}
	if err := os.RemoveAll(cell.StoreIn(e.dir)); err != nil {
		return err
	}
	e.notebook = translate.New(e.packages, e.dir)
	e.print("stdout", "All variables and declarations are forgotten.\n")
	_, err := e.send("%reset go.mod")
	return err
}
