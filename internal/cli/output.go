package cli

import (
	"cmp"
	"encoding/json"
	"io"

	"github.com/spf13/cobra"
)

// printJSON writes a command's result to standard output, for --json.
func printJSON(cmd *cobra.Command, result any) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// A checkedWriter remembers its first failure, so that no command can end well with its output lost.
type checkedWriter struct {
	to  io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (int, error) {
	n, err := w.to.Write(p)
	w.err = cmp.Or(w.err, err)
	return n, err
}
