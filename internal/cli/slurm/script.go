package slurm

import (
	"fmt"
	"strings"
)

const (
	// warningSeconds is how long before its time limit a job is told to stop. Slurm may tell it up to a minute sooner.
	warningSeconds = 30
	// mostRestarts keeps a job that can never reach a checkpoint from queueing for ever.
	mostRestarts = 100
)

// scriptTemplate runs the command in the background, so that the shell can act on signals.
// Slurm itself requeues a job that is pre-empted or whose node fails, but not one that runs out of time.
const scriptTemplate = `#!/bin/sh
out_of_time=no
trap 'out_of_time=yes; kill -TERM "$worker"' USR1
trap 'kill -TERM "$worker"' TERM
cd %s || exit 1
%s &
worker=$!
while wait "$worker"; status=$?; kill -0 "$worker" 2>/dev/null; do :; done
if [ "$status" -ne 0 ] && [ "$out_of_time" = yes ] && [ "${SLURM_RESTART_COUNT:-0}" -lt %d ]; then
	echo "Near the time limit: this job goes back into the queue and will resume."
	scontrol requeue "%s"
fi
exit "$status"
`

func (s Submission) script(step string) string {
	words := make([]string, len(s.Command))
	for i, word := range s.Command {
		words[i] = quote(word)
	}
	command, job := strings.Join(words, " ")+" --step="+step, "$SLURM_JOB_ID"
	if step == Chain {
		// The last task's job number is that of the whole array, so a task goes by both numbers.
		command, job = command+` --chain="$SLURM_ARRAY_TASK_ID"`, "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
	}
	return fmt.Sprintf(scriptTemplate, quote(s.WorkDir), command, mostRestarts, job)
}

// quote returns a word as the shell will read it back unchanged.
func quote(word string) string {
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
