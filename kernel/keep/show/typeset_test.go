package show_test

import (
	"testing"

	"github.com/econb/econb/kernel/internal/output"
	"github.com/econb/econb/kernel/keep/show"
	"github.com/econb/econb/kernel/nb"
)

func TestMarkupIsTypeset(t *testing.T) {
	outputs, err := show.RenderAll([]any{nb.Markdown("**bold**"), nb.Math(`\rho`), nb.HTML("<hr>")})
	if err != nil || outputs[0][output.Markdown] != "**bold**" || outputs[1][output.Markdown] != `$$\rho$$` || outputs[2][output.HTML] != "<hr>" {
		t.Errorf("got %v, %v", outputs, err)
	}
}
