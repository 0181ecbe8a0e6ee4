package proxy

import (
	"log"

	"github.com/econb/econb/kernel/internal/assist"
	"github.com/econb/econb/kernel/internal/jupyter"
)

// cursor returns the offset in bytes of a request's cursor, which Jupyter counts in letters.
func cursor(request jupyter.Message) int {
	letters := []rune(request.Text("code"))
	return len(string(letters[:min(max(request.Number("cursor_pos"), 0), len(letters))]))
}

func (k *kernel) complete(request jupyter.Message) jupyter.Content {
	code, at := request.Text("code"), cursor(request)
	completion := assist.Completion{Start: at}
	if err := guarded(func() error { completion = assist.Complete(k.notebook, code, at); return nil }); err != nil {
		log.Print(err)
	}
	start, end := len([]rune(code[:completion.Start])), len([]rune(code[:at]))
	matches, details := []string{}, []jupyter.Content{}
	for _, match := range completion.Matches {
		matches = append(matches, match.Name)
		details = append(details, jupyter.Content{"text": match.Name, "type": match.Kind, "signature": match.Type, "start": start, "end": end})
	}
	return jupyter.Content{
		"status": "ok", "matches": matches, "cursor_start": start, "cursor_end": end,
		"metadata": jupyter.Content{"_jupyter_types_experimental": details},
	}
}

func (k *kernel) inspect(request jupyter.Message) jupyter.Content {
	help := ""
	if err := guarded(func() error { help = assist.Explain(k.notebook, request.Text("code"), cursor(request)); return nil }); err != nil {
		log.Print(err)
	}
	reply := markdown(help)
	reply["status"], reply["found"] = "ok", help != ""
	if help == "" {
		reply["data"] = jupyter.Content{}
	}
	return reply
}
