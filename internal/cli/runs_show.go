package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/spelling"
)

// shownRun is what `runs show` prints: a line of `runs list`, what made the run and, once it has finished, what `estimate` prints.
type shownRun struct {
	storedRun
	*estimateResult
	Sampler string `json:"sampler"` // both of the above have it

	Version     string               `json:"version"`
	Library     string               `json:"library_hash"`
	Format      int                  `json:"format"`
	Revisions   runstore.Revisions   `json:"revisions"`
	Fingerprint string               `json:"fingerprint,omitempty"`
	Parameters  []runstore.Parameter `json:"parameters"`
	Data        *runstore.Data       `json:"data"`
	Options     runstore.Options     `json:"options"`
	Lengths     []runLength          `json:"lengths"`
	Replaces    *runstore.Replaced   `json:"replaces,omitempty"`
}

// A runLength is a number of draws a chain with which a run has finished, and the release that took it there.
type runLength struct {
	Draws   int    `json:"draws"`
	Version string `json:"version"`
	Library string `json:"library_hash"`
}

func newRunsShowCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "show RUN | DIR",
		Short: "Show a run's summary, and what made it",
		Long: `Show prints the release, model, data and options that made a run, and its
summary if it has finished. Name it as "econb runs" does, or give its folder.
The name of a model stands for its latest run.`,
		Example: "  econb runs show runs/at\n  econb runs show amisano-tristani-2017 --json",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one run, as 'econb runs' lists it, or its folder")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return showRun(cmd, args[0], asJSON) },
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the run as JSON")
	return command
}

func showRun(cmd *cobra.Command, name string, asJSON bool) error {
	folder, err := findRun(name)
	if err != nil {
		return err
	}
	m, err := folder.Manifest()
	if err != nil {
		return err
	}
	run, summary := newShownRun(folder, m), ""
	if m.Result != nil {
		fit, err := econ.Open(string(folder), nil)
		if err != nil {
			return err
		}
		result, err := newEstimateResult(subject{}, fit)
		if err != nil {
			return err
		}
		run.estimateResult, summary = &result, fmt.Sprintf("\n%s\n", fit.Summary())
	}
	if asJSON {
		return printJSON(cmd, run)
	}
	w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, line := range run.lines(m) {
		fmt.Fprintf(w, "%s\t%s\n", line[0], line[1])
	}
	if err := w.Flush(); err != nil {
		return err
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), summary)
	return err
}

// findRun returns the folder of that name if it has a run, or else the latest run in the store with that name or model.
func findRun(name string) (runstore.Folder, error) {
	if _, err := runstore.Folder(name).Manifest(); !errors.Is(err, fs.ErrNotExist) && isFolder(name) {
		dir, err := filepath.Abs(name)
		return runstore.Folder(dir), err
	}
	runs, err := chooseRuns([]string{name}, 0)
	if err != nil && isFolder(name) {
		return "", fmt.Errorf("%s holds no run: it has no manifest.json", name)
	} else if err != nil {
		return "", err
	}
	return runstore.Folder(runs[len(runs)-1].Dir), nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func newShownRun(folder runstore.Folder, m *runstore.Manifest) shownRun {
	run := shownRun{
		storedRun: newStoredRun(runstore.Entry{Folder: folder, Manifest: m, Created: m.Created, Bytes: folder.Size()}),
		Sampler:   m.Options.Sampler, Version: m.Version, Library: m.Library, Format: m.Format, Revisions: m.Revisions,
		Fingerprint: m.Model.Fingerprint, Parameters: m.Model.Parameters, Data: m.Data, Options: m.Options, Replaces: m.Replaces, Lengths: []runLength{},
	}
	for _, length := range append(m.Earlier, runstore.Earlier{Draws: m.Options.Draws, Result: m.Result}) {
		if r := length.Result; r != nil {
			run.Lengths = append(run.Lengths, runLength{length.Draws, cmp.Or(r.Version, m.Version), cmp.Or(r.Library, m.Library)})
		}
	}
	return run
}

// lines returns the labelled lines that say what made the run.
func (run shownRun) lines(m *runstore.Manifest) [][2]string {
	lines := [][2]string{
		{"folder", run.Dir},
		{"status", run.Status},
		{"made by", fmt.Sprintf("%s, on %s", m.Maker(), run.Created.Local().Format(startedLayout))},
	}
	for i, length := range run.Lengths {
		if i > 0 {
			lines = append(lines, [2]string{"extended", fmt.Sprintf("from %d to %d draws a chain, by econb %s (build %.8s)", run.Lengths[i-1].Draws, length.Draws, length.Version, length.Library)})
		}
	}
	if run.Replaces != nil {
		lines = append(lines, [2]string{"replaces", fmt.Sprintf("%s, since %s", run.Replaces.Dir, run.Replaces.Reason)})
	}
	lines = append(lines, [2]string{"model", run.Model})
	if data := run.Data; data != nil {
		lines = append(lines, [2]string{"data", fmt.Sprintf("%s, %s of %s", data.Span, spelling.Count(data.Rows, "row"), strings.Join(data.Columns, ", "))})
	}
	lines = append(lines, [2]string{"options", describeOptions(run.Options)})
	label := "parameters"
	for _, p := range run.Parameters {
		text := fmt.Sprintf("%s = %g", p.Name, p.Value)
		if p.Prior != "" {
			text = fmt.Sprintf("%s ~ %s, from %g", p.Name, p.Prior, p.Value)
		}
		lines, label = append(lines, [2]string{label, text}), ""
	}
	return lines
}

func describeOptions(o runstore.Options) string {
	text := fmt.Sprintf("sampler %s, chains %d, draws %d, warm-up %d, thin %d, starts %d, seed %d", o.Sampler, o.Chains, o.Draws, o.Warmup, o.Thin, o.Starts, o.Seed)
	if o.Filter != "" {
		text += ", filter " + o.Filter
	}
	if o.Particles > 0 {
		text += fmt.Sprint(", particles ", o.Particles)
	}
	if len(o.Blocks) > 0 {
		text += fmt.Sprint(", blocks ", o.Blocks)
	}
	return text
}
