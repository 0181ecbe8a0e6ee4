package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/internal/atomicfile"
	"github.com/econb/econb/internal/cli/slurm"
)

// clusterFlags are the flags of estimate that submit a run, or take one step of it.
type clusterFlags struct {
	submit     bool
	submission slurm.Submission
	step       string
	chain      int
}

// slurmOnly are the flags that mean nothing without --slurm.
var slurmOnly = []string{"partition", "time", "sbatch", "wait"}

func (c *clusterFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&c.submit, "slurm", false, "submit the chains to Slurm as a job array")
	flags.StringVar(&c.submission.Partition, "partition", "", "with --slurm: the partition `NAME`")
	flags.StringVar(&c.submission.Time, "time", "", "with --slurm: each job's time `LIMIT`; a job that nears it queues again and resumes")
	flags.StringArrayVar(&c.submission.Extra, "sbatch", nil, "with --slurm: one more `OPTION` of sbatch, such as --sbatch=--mem=4G (repeatable)")
	flags.BoolVar(&c.submission.Wait, "wait", false, "with --slurm: wait for the jobs and print the result")
	flags.StringVar(&c.step, "step", "", "take only one `STEP` of the run, for a scheduler: prepare, chain or merge")
	flags.IntVar(&c.chain, "chain", 0, "with --step chain: the chain's number `K`, from 1")
	command.MarkFlagsMutuallyExclusive("slurm", "step")
}

func (c *clusterFlags) isUsed() bool { return c.submit || c.step != "" }

func (c *clusterFlags) check(cmd *cobra.Command) error {
	for _, name := range slurmOnly {
		if cmd.Flags().Changed(name) && !c.submit {
			return usageErrorf("--%s needs --slurm", name)
		}
	}
	if !slices.Contains([]string{"", slurm.Prepare, slurm.Chain, slurm.Merge}, c.step) {
		return usageErrorf("--step %s: choose from prepare, chain and merge", c.step)
	}
	if cmd.Flags().Changed("chain") != (c.step == slurm.Chain) {
		return usageErrorf("--chain K and --step chain go together; the number of chains is --chains")
	}
	if err := c.submission.Check(); err != nil {
		return usageErrorf("--sbatch: %w", err)
	}
	return nil
}

// runOnCluster submits the run or takes one step of it. The fit is nil unless the run is then finished.
func (f *estimateFlags) runOnCluster(cmd *cobra.Command, name string, s subject, options econ.Options) (*econ.Fit, error) {
	job, err := econ.NewJob(s.model, s.data, options)
	if err != nil {
		return nil, err
	}
	switch f.cluster.step {
	case slurm.Prepare:
		return nil, job.Prepare(cmd.Context())
	case slurm.Chain:
		return nil, job.RunChain(cmd.Context(), f.cluster.chain)
	case slurm.Merge:
		return job.Merge(cmd.Context())
	}
	finished, err := job.Begin(cmd.Context())
	if err == nil && !finished {
		finished, err = f.submit(cmd, name, job)
	}
	if err != nil || !finished {
		return nil, err
	}
	return job.Merge(cmd.Context())
}

func (f *estimateFlags) submit(cmd *cobra.Command, name string, job *econ.Job) (finished bool, err error) {
	submission := f.cluster.submission
	submission.Chains, submission.LogDir = job.Chains(), filepath.Join(job.Dir(), "slurm")
	jobs, queued, err := submission.Queued(cmd.Context())
	if err != nil {
		printNotes(cmd, []string{fmt.Sprintf("This run was submitted before, and those jobs may still be queued: %v", err)})
	}
	if queued {
		printNotes(cmd, []string{"The run's jobs are still in the queue, so it is not submitted again. To stop them: " + strings.Join(jobs.CancelCommand(), " ")})
	}
	if !queued {
		jobs, err = submitAnew(cmd, name, submission)
	} else if submission.Wait {
		err = jobs.Await(cmd.Context())
	}
	switch {
	case err != nil:
		return false, err
	case submission.Wait && cmd.Context().Err() != nil:
		return false, fmt.Errorf("stopped waiting; the jobs %s, %s and %s go on", jobs.Prepare, jobs.Chains, jobs.Merge)
	case submission.Wait:
		if finished, err = job.Begin(cmd.Context()); err == nil && !finished {
			err = fmt.Errorf("the jobs ended without finishing the run: see the logs in %s, then submit it again to resume", submission.LogDir)
		}
		return finished, err
	case f.json:
		return false, printJSON(cmd, map[string]any{"jobs": jobs, "logs": submission.LogDir})
	case queued:
		return false, nil
	}
	if jobs.Cluster != "" {
		printNotes(cmd, []string{"The jobs are on the cluster " + jobs.Cluster + "."})
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Submitted job %s to prepare the run, the array %s for its %d chains, and job %s to merge them.\n"+
		"The logs go to %s. Once the jobs have ended, this command prints the result.\n",
		jobs.Prepare, jobs.Chains, job.Chains(), jobs.Merge, submission.LogDir)
	return false, err
}

func submitAnew(cmd *cobra.Command, name string, submission slurm.Submission) (jobs slurm.Jobs, err error) {
	if submission.WorkDir, err = os.Getwd(); err != nil {
		return jobs, err
	}
	program, err := lastingProgram(submission.LogDir)
	if err != nil {
		return jobs, err
	}
	submission.Command = append([]string{program, cmd.Name(), name}, repeatFlags(cmd.Flags())...)
	return submission.Submit(cmd.Context())
}

// repeatFlags returns the given flags that define the run, as arguments for the jobs.
func repeatFlags(flags *pflag.FlagSet) []string {
	var arguments []string
	flags.Visit(func(flag *pflag.Flag) {
		if flag.Name == "slurm" || slices.Contains(slurmOnly, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			arguments = append(arguments, "--"+flag.Name+"="+value)
		}
	})
	return arguments
}

// lastingProgram returns a path of this program that the jobs can run later.
// What `go run` builds is deleted or out of their reach, so that is copied into dir.
func lastingProgram(dir string) (string, error) {
	program, err := os.Executable()
	if err != nil || !strings.Contains(program, "go-build") {
		return program, err
	}
	content, err := os.ReadFile(program)
	if err != nil {
		return "", err
	}
	program = filepath.Join(dir, "econb")
	if err := atomicfile.WriteBytes(program, content); err != nil {
		return "", err
	}
	return program, os.Chmod(program, 0o755)
}
