package slurm

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/econb/econb/internal/atomicfile"
)

// numbers lists the jobs that were submitted, the last first.
func (j Jobs) numbers() []string {
	return slices.DeleteFunc([]string{j.Merge, j.Chains, j.Prepare}, func(number string) bool { return number == "" })
}

// onCluster returns the option that sends a Slurm command to the jobs' cluster. On another, their numbers are other jobs'.
func (j Jobs) onCluster() []string {
	if j.Cluster == "" {
		return nil
	}
	return []string{"--clusters=" + j.Cluster}
}

// CancelCommand returns the command that cancels the jobs.
func (j Jobs) CancelCommand() []string {
	return slices.Concat([]string{"scancel"}, j.onCluster(), j.numbers())
}

// cancel has no context, since it must also run after an interrupt.
func (j Jobs) cancel() error {
	command := j.CancelCommand()
	if output, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
		return fmt.Errorf("run %s yourself, since it failed here (%w): %s", strings.Join(command, " "), err, bytes.TrimSpace(output))
	}
	return nil
}

func (s Submission) recordPath() string { return filepath.Join(s.LogDir, "jobs.json") }

func (s Submission) record(jobs Jobs) error {
	content, err := json.Marshal(jobs)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(s.recordPath(), content)
}

// Queued returns the jobs that were last submitted for the run, and whether any still waits or runs.
func (s Submission) Queued(ctx context.Context) (jobs Jobs, queued bool, err error) {
	content, err := os.ReadFile(s.recordPath())
	if errors.Is(err, fs.ErrNotExist) {
		return jobs, false, nil
	}
	if err == nil {
		err = json.Unmarshal(content, &jobs)
	}
	if err != nil {
		return jobs, false, fmt.Errorf("reading %s: %w", s.recordPath(), err)
	}
	queued, err = jobs.inQueue(ctx)
	return jobs, queued, err
}

func (j Jobs) inQueue(ctx context.Context) (bool, error) {
	options := append(j.onCluster(), "--noheader", "--format=%F", "--jobs="+strings.Join(j.numbers(), ","))
	output, err := exec.CommandContext(ctx, "squeue", options...).CombinedOutput()
	if err != nil && !bytes.Contains(output, []byte("Invalid job id")) { // Slurm soon forgets a job that has ended
		return false, fmt.Errorf("squeue failed (%w): %s", err, bytes.TrimSpace(output))
	}
	return slices.ContainsFunc(strings.Fields(string(output)), func(word string) bool { return slices.Contains(j.numbers(), word) }), nil
}

// Await returns once the jobs have left the queue, or ctx has ended.
func (j Jobs) Await(ctx context.Context) error {
	const longestPause = 30 * time.Second
	for pause := time.Second; ; pause = min(2*pause, longestPause) {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
		if queued, err := j.inQueue(ctx); !queued && ctx.Err() == nil {
			return err
		}
	}
}
