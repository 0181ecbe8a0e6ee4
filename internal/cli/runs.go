package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/econb/econb/internal/home"
	"github.com/econb/econb/internal/runstore"
	"github.com/econb/econb/internal/spelling"
)

// storedRun is a line of `runs list`.
type storedRun struct {
	Name    string    `json:"name"`
	Model   string    `json:"model"`
	Status  string    `json:"status"`
	Sampler string    `json:"sampler"`
	Chains  int       `json:"chains"`
	Draws   int       `json:"draws"`
	Seed    uint64    `json:"seed"`
	Created time.Time `json:"created"`
	Bytes   int64     `json:"bytes"`
	Dir     string    `json:"dir"`
}

func storedRuns() ([]storedRun, error) {
	entries, err := runstore.List()
	runs := make([]storedRun, len(entries))
	for i, entry := range entries {
		runs[i] = newStoredRun(entry)
	}
	return runs, err
}

func newStoredRun(entry runstore.Entry) storedRun {
	run := storedRun{Name: filepath.Base(string(entry.Folder)), Status: "unreadable", Created: entry.Created.Truncate(time.Second), Bytes: entry.Bytes, Dir: string(entry.Folder)}
	if m := entry.Manifest; m != nil {
		run.Model, run.Sampler, run.Chains, run.Draws, run.Seed = m.Model.Name, m.Options.Sampler, m.Options.Chains, m.Options.Draws, m.Options.Seed
		switch {
		case m.Result != nil:
			run.Status = "finished"
		case entry.Folder.InUse():
			run.Status = "running"
		default:
			run.Status = "interrupted"
		}
	}
	return run
}

const startedLayout = "2006-01-02 15:04"

func newRunsCommand() *cobra.Command {
	command := newRunsListCommand()
	command.Use, command.Short = "runs", "List, show and clear stored estimations"
	command.Long = `Estimations from notebooks and programs are kept in a store, so that a
later cell gets them back at once. Folders named by --out or Options.Dir are
not in this store, and are never cleared.`
	command.Example = "  econb runs\n  econb runs clear --older-than 30"
	command.AddCommand(newRunsListCommand(), newRunsShowCommand(), newRunsClearCommand())
	return command
}

func newRunsListCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:     "list",
		Short:   "List the stored runs, oldest first",
		Example: "  econb runs list --json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			runs, err := storedRuns()
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd, runs)
			}
			return printRuns(cmd, runs)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return command
}

func printRuns(cmd *cobra.Command, runs []storedRun) error {
	roots, err := home.RunDirs()
	if err != nil {
		return err
	}
	w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	if len(runs) > 0 {
		fmt.Fprintln(w, "run\tstatus\tsampler\tdraws\tseed\tstarted\tsize")
	}
	for _, run := range runs {
		fmt.Fprintf(w, "%s\t%s\t%s\t%d × %d\t%d\t%s\t%.1f MB\n",
			run.Name, run.Status, run.Sampler, run.Chains, run.Draws, run.Seed, run.Created.Local().Format(startedLayout), float64(run.Bytes)/1e6)
	}
	for i, root := range roots {
		within := slices.DeleteFunc(slices.Clone(runs), func(run storedRun) bool { return filepath.Dir(run.Dir) != root })
		if i == 0 {
			fmt.Fprintf(w, "%s in %s\n", describeRuns(within), root)
		} else if len(within) > 0 {
			fmt.Fprintf(w, "%s in %s, a cache that cleaners may empty; they can be moved to the folder above\n", describeRuns(within), root)
		}
	}
	return w.Flush()
}

func describeRuns(runs []storedRun) string {
	var bytes int64
	for _, run := range runs {
		bytes += run.Bytes
	}
	return fmt.Sprintf("%s (%.1f MB)", spelling.Count(len(runs), "run"), float64(bytes)/1e6)
}

func newRunsClearCommand() *cobra.Command {
	var (
		all  bool
		days int
	)
	command := &cobra.Command{
		Use:   "clear [RUN | MODEL]...",
		Short: "Delete stored runs",
		Long:  "Clear deletes the named runs, or all runs of the named models. It leaves those that a process is working on.",
		Example: `  econb runs clear amisano-tristani-2017-3f9c0a1b-2c4d5e6f
  econb runs clear --older-than 30
  econb runs clear --all`,
		RunE: func(cmd *cobra.Command, names []string) error {
			if err := requirePositive(cmd, "older-than"); err != nil {
				return err
			}
			if all == (len(names) > 0 || days > 0) {
				return usageErrorf("say which runs to delete: by name or by --older-than DAYS, or else --all")
			}
			runs, err := chooseRuns(names, days)
			if err != nil {
				return err
			}
			var cleared []storedRun
			for _, run := range runs {
				if failure := runstore.Folder(run.Dir).Remove(); failure != nil {
					err = errors.Join(err, fmt.Errorf("%s was kept: %w", run.Name, failure))
				} else {
					cleared = append(cleared, run)
				}
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Deleted %s.\n", describeRuns(cleared))
			return err
		},
	}
	command.Flags().BoolVar(&all, "all", false, "delete every stored run")
	command.Flags().IntVar(&days, "older-than", 0, "delete only runs started more than `DAYS` days ago")
	return command
}

// chooseRuns returns the runs that have one of the names, if any are given, and are old enough.
func chooseRuns(names []string, days int) ([]storedRun, error) {
	runs, err := storedRuns()
	if err != nil {
		return nil, err
	}
	var known []string
	for _, run := range runs {
		known = append(known, run.Name, run.Model)
	}
	known = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(known))), func(name string) bool { return name == "" })
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("no stored run or model is called %q; %s", name, spelling.Hint(name, known))
		}
	}
	return slices.DeleteFunc(runs, func(run storedRun) bool {
		named := len(names) == 0 || slices.Contains(names, run.Name) || slices.Contains(names, run.Model)
		return !named || days > 0 && time.Since(run.Created).Hours() < 24*float64(days)
	}), nil
}
