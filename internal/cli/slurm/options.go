package slurm

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

const (
	chainsJobs  = "econb chains the jobs itself"
	needsNumber = "sbatch would then print no job number"
)

// reserved are the options of sbatch that would break the chain of jobs.
var reserved = []struct {
	long   string
	short  rune
	reason string
}{
	{"array", 'a', chainsJobs}, {"dependency", 'd', chainsJobs}, {"wait", 'W', chainsJobs}, {"wrap", 0, chainsJobs},
	{"signal", 0, "the jobs need their own signal, to requeue before the time limit"},
	{"quiet", 'Q', needsNumber}, {"test-only", 0, needsNumber}, {"help", 'h', needsNumber}, {"usage", 0, needsNumber}, {"version", 'V', needsNumber},
}

// switches are sbatch's short options that take no value, so that another may follow in the same word.
const switches = "hHOQsvVW"

// Check refuses extra options that sbatch would misread. Like sbatch, it
// takes any beginning of a long option for it, and reads joined short ones.
func (s Submission) Check() error {
	for _, option := range s.Extra {
		if len(option) < 2 || option[0] != '-' || option == "--" {
			return fmt.Errorf("%q is no option of sbatch: write each as one argument, such as --mem=4G", option)
		}
		long, isLong := strings.CutPrefix(option, "--")
		long, _, _ = strings.Cut(long, "=")
		letters := option[1:min(len(option)-len(strings.TrimLeft(option[1:], switches))+1, len(option))]
		for _, r := range reserved {
			if isLong && strings.HasPrefix(r.long, long) || !isLong && strings.ContainsRune(letters, r.short) {
				return fmt.Errorf("%s sets the sbatch option --%s, which cannot be passed on: %s", option, r.long, r.reason)
			}
		}
	}
	return nil
}

// environment returns the process's, less the variables by which sbatch takes a reserved option.
func environment() []string {
	return slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SBATCH_WAIT=") || strings.HasPrefix(setting, "SBATCH_ARRAY_INX=")
	})
}
