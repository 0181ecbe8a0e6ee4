// Package slurm submits an estimation to a Slurm cluster as three dependent jobs:
// one prepares the run, an array runs its chains, and one merges them.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The steps of a run, as the value of the command's --step flag.
const (
	Prepare = "prepare"
	Chain   = "chain"
	Merge   = "merge"
)

// A Submission describes the jobs of one run.
type Submission struct {
	// Command runs the estimation. Each job adds --step, and an array task also --chain.
	Command []string
	WorkDir string // where Command runs
	LogDir  string
	Chains  int

	Partition, Time string
	Extra           []string // further options of sbatch, each as one argument
	Wait            bool     // return only when the last job has ended
}

// Jobs holds Slurm's job numbers.
type Jobs struct {
	Prepare string `json:"prepare"`
	Chains  string `json:"chains"`
	Merge   string `json:"merge"`
	// Cluster is where the numbers hold, if sbatch sent the jobs to a named cluster.
	Cluster string `json:"cluster,omitempty"`
}

// Submit submits the three jobs. If one is refused, it cancels those before it.
// With Wait it does not tell whether the jobs succeeded: the run's folder does.
func (s Submission) Submit(ctx context.Context) (jobs Jobs, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return jobs, errors.New("sbatch is not on the PATH: run this on a login node of the cluster, or leave out --slurm")
	}
	if strings.Contains(s.LogDir, `\`) {
		return jobs, fmt.Errorf("the path %s has a backslash, which Slurm cannot write logs under: choose another folder", s.LogDir)
	}
	if err := os.MkdirAll(s.LogDir, 0o755); err != nil {
		return jobs, err
	}
	if jobs.Prepare, err = s.sbatch(ctx, &jobs, Prepare, "prepare.log"); err != nil {
		return jobs, err
	}
	// Slurm leaves an array in the queue for ever if its "afterok" fails. This way the tasks start, and say why they stop.
	if jobs.Chains, err = s.sbatch(ctx, &jobs, Chain, "chain-%a.log", "--dependency=afterany:"+jobs.Prepare, "--array=1-"+strconv.Itoa(s.Chains)); err != nil {
		return jobs, errors.Join(err, jobs.cancel())
	}
	if err := s.record(jobs); err != nil { // also before the last job, since waiting for it may be cut short
		return jobs, errors.Join(err, jobs.cancel())
	}
	last := []string{"--dependency=afterok:" + jobs.Chains, "--kill-on-invalid-dep=yes"}
	if s.Wait {
		last = append(last, "--wait")
	}
	if jobs.Merge, err = s.sbatch(ctx, &jobs, Merge, "merge.log", last...); err != nil {
		return jobs, errors.Join(err, jobs.cancel())
	}
	return jobs, s.record(jobs)
}

// jobNumber finds the answer of sbatch --parsable, "NUMBER" or "NUMBER;CLUSTER", among a site's own messages.
var jobNumber = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`)

// sbatch submits one step, to the cluster that took the earlier jobs, and notes that cluster.
// No shell sees the options, and the script goes in on standard input.
func (s Submission) sbatch(ctx context.Context, earlier *Jobs, step, log string, own ...string) (job string, err error) {
	options := []string{
		"--parsable", "--job-name=econb-" + step, "--output=" + filepath.Join(strings.ReplaceAll(s.LogDir, "%", "%%"), log), "--open-mode=append",
		"--requeue", "--signal=B:USR1@" + strconv.Itoa(warningSeconds),
	}
	if s.Partition != "" {
		options = append(options, "--partition="+s.Partition)
	}
	if s.Time != "" {
		options = append(options, "--time="+s.Time)
	}
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", slices.Concat(options, own, s.Extra, earlier.onCluster())...)
	command.Env = environment()
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(s.script(step)), &stdout, &stderr
	err = command.Run()
	if match := jobNumber.FindStringSubmatch(stdout.String()); match != nil {
		earlier.Cluster = cmp.Or(earlier.Cluster, match[2])
		return match[1], nil
	}
	if err == nil {
		err = errors.New("it printed no job number")
	}
	return "", fmt.Errorf("sbatch did not take the %s job (%w): %s", step, err, strings.TrimSpace(stderr.String()+stdout.String()))
}
