// Package slurm submits an estimation to a Slurm cluster as three dependent jobs:
// one prepares the run, an array runs its chains, and one merges them.
package slurm

import (
	"bytes"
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
}

// reserved are the options of sbatch that would break the chain of jobs.
var reserved = []string{"--array", "-a", "--dependency", "-d", "--wrap", "--wait", "-W", "--test-only", "--"}

// Check refuses extra options that sbatch would misread.
func (s Submission) Check() error {
	for _, option := range s.Extra {
		name, _, _ := strings.Cut(option, "=")
		if len(option) < 2 || option[0] != '-' {
			return fmt.Errorf("%q is no option of sbatch: write each as one argument, such as --mem=4G", option)
		}
		if slices.Contains(reserved, name) || option[1] != '-' && slices.Contains(reserved, option[:2]) {
			return fmt.Errorf("the sbatch option %s cannot be passed on, since econb chains the jobs itself", name)
		}
	}
	return nil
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
	if jobs.Prepare, err = s.sbatch(ctx, Prepare, "prepare.log"); err != nil {
		return jobs, err
	}
	// Slurm leaves an array in the queue for ever if its "afterok" fails. This way the tasks start, and say why they stop.
	if jobs.Chains, err = s.sbatch(ctx, Chain, "chain-%a.log", "--dependency=afterany:"+jobs.Prepare, "--array=1-"+strconv.Itoa(s.Chains)); err != nil {
		return jobs, errors.Join(err, cancel(jobs.Prepare))
	}
	last := []string{"--dependency=afterok:" + jobs.Chains, "--kill-on-invalid-dep=yes"}
	if s.Wait {
		last = append(last, "--wait")
	}
	if jobs.Merge, err = s.sbatch(ctx, Merge, "merge.log", last...); err != nil {
		return jobs, errors.Join(err, cancel(jobs.Chains, jobs.Prepare))
	}
	return jobs, nil
}

// jobNumber finds the answer of sbatch --parsable, "NUMBER" or "NUMBER;CLUSTER", among a site's own messages.
var jobNumber = regexp.MustCompile(`(?m)^(\d+)(;\S+)?\s*$`)

// sbatch submits one step. No shell sees the options, and the script goes in on standard input.
func (s Submission) sbatch(ctx context.Context, step, log string, own ...string) (job string, err error) {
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
	command := exec.CommandContext(ctx, "sbatch", slices.Concat(options, own, s.Extra)...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(s.script(step)), &stdout, &stderr
	err = command.Run()
	if match := jobNumber.FindStringSubmatch(stdout.String()); match != nil {
		return match[1], nil
	}
	if err == nil {
		err = errors.New("it printed no job number")
	}
	return "", fmt.Errorf("sbatch did not take the %s job (%w): %s", step, err, strings.TrimSpace(stderr.String()+stdout.String()))
}

// cancel has no context, since it must also run after an interrupt.
func cancel(jobs ...string) error {
	if output, err := exec.Command("scancel", jobs...).CombinedOutput(); err != nil {
		return fmt.Errorf("cancel the jobs %s yourself, since scancel failed (%w): %s", strings.Join(jobs, " and "), err, bytes.TrimSpace(output))
	}
	return nil
}
