//go:build unix

package slurm

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A cluster is a folder of mock programs. It is the whole PATH, so no test can reach a real Slurm.
type cluster struct {
	*testing.T
	dir string
}

func newCluster(t *testing.T) cluster {
	c := cluster{t, t.TempDir()}
	t.Setenv("PATH", c.dir)
	c.mock("sbatch", `echo "a site's greeting of 2024"; echo $((100 + n))`)
	c.mock("scancel", "")
	c.mock("scontrol", "")
	return c
}

// mock installs a program that records the arguments and input of its n-th call, then runs body.
func (c cluster) mock(name, body string) string {
	const recorder = `#!/bin/sh
n=1
while [ -e "$0.$n" ]; do n=$((n + 1)); done
printf '%s\0' "$@" > "$0.$n"
while IFS= read -r line; do printf '%s\n' "$line"; done > "$0.$n.input"
`
	path := filepath.Join(c.dir, name)
	if err := os.WriteFile(path, []byte(recorder+body+"\n"), 0o755); err != nil {
		c.Fatal(err)
	}
	return path
}

func (c cluster) calls(name string) (calls [][]string) {
	for {
		record, err := os.ReadFile(filepath.Join(c.dir, fmt.Sprint(name, ".", len(calls)+1)))
		if err != nil {
			return calls
		}
		calls = append(calls, strings.Split(strings.TrimSuffix(string(record), "\x00"), "\x00"))
	}
}

func (c cluster) expectCalls(name string, want ...[]string) {
	c.Helper()
	if got := c.calls(name); !slices.EqualFunc(got, want, slices.Equal) {
		c.Errorf("%s was called with %q, want %q", name, got, want)
	}
}

// run runs a job's script as task 3 of the array 70, and returns its exit status.
func (c cluster) run(script string, restarts int) int {
	shell := exec.CommandContext(c.Context(), "/bin/sh", "-c", script)
	shell.Dir = c.dir
	shell.Env = append(os.Environ(), "SLURM_JOB_ID=77", "SLURM_ARRAY_JOB_ID=70", "SLURM_ARRAY_TASK_ID=3",
		fmt.Sprint("SLURM_RESTART_COUNT=", restarts))
	var exit *exec.ExitError
	if err := shell.Run(); err != nil && !errors.As(err, &exit) {
		c.Fatal(err)
	}
	return shell.ProcessState.ExitCode()
}

func (c cluster) submission(worker string) Submission {
	return Submission{Command: []string{c.mock("econb", worker)}, WorkDir: c.dir, LogDir: filepath.Join(c.dir, "logs"), Chains: 4}
}

func TestAnyWordsAndFolderSurviveTheShell(t *testing.T) {
	c, random := newCluster(t), rand.New(rand.NewPCG(1, 1))
	pieces := []string{"'", `"`, `\`, " ", "\n", "\t", "$HOME", "$(echo x)", "`echo x`", "*", "~", "#", ";", "&", "|", "%s", "é", "a", "\xff"}
	s := c.submission(`pwd > "$0.folder"`)
	s.WorkDir = filepath.Join(c.dir, `Zoë's "100%d" $run`)
	if err := os.Mkdir(s.WorkDir, 0o755); err != nil {
		t.Fatal(err)
	}
	for range 300 {
		var word strings.Builder
		for range random.IntN(6) {
			word.WriteString(pieces[random.IntN(len(pieces))])
		}
		s.Command = append(s.Command, word.String())
	}
	if status := c.run(s.script(Merge), 0); status != 0 {
		t.Errorf("exit status %d", status)
	}
	c.expectCalls("econb", append(s.Command[1:], "--step=merge"))
	if folder, _ := os.ReadFile(s.Command[0] + ".folder"); string(folder) != s.WorkDir+"\n" {
		t.Errorf("ran in %q, want %q", folder, s.WorkDir)
	}
}

func TestNothingRunsWithoutTheFolder(t *testing.T) {
	c := newCluster(t)
	s := c.submission("")
	s.WorkDir = filepath.Join(c.dir, "gone")
	if c.run(s.script(Prepare), 0) == 0 {
		t.Error("the job succeeded")
	}
	c.expectCalls("econb")
}

func TestOnlyAJobThatRanOutOfTimeIsRequeued(t *testing.T) {
	// The worker signals its job's shell as Slurm would, and ends once that shell tells it to stop.
	signalled := func(signal string, status int) string {
		return fmt.Sprintf(`trap '/bin/sleep 0.05; exit %d' TERM
/bin/sleep 0.05; kill -%s $PPID
while [ $((n += 1)) -lt 200 ]; do /bin/sleep 0.02; done; exit 99`, status, signal)
	}
	for _, test := range []struct {
		name, step, worker string
		restarts, status   int
		requeued           [][]string
	}{
		{"failed", Chain, "exit 5", 0, 5, nil},
		{"cancelled", Chain, signalled("TERM", 7), 0, 7, nil},
		{"task out of time", Chain, signalled("USR1", 7), mostRestarts - 1, 7, [][]string{{"requeue", "70_3"}}},
		{"job out of time", Prepare, signalled("USR1", 7), 0, 7, [][]string{{"requeue", "77"}}},
		{"finished just in time", Chain, signalled("USR1", 0), 0, 0, nil},
		{"restarted too often", Chain, signalled("USR1", 7), mostRestarts, 7, nil},
	} {
		t.Run(test.name, func(t *testing.T) {
			c := newCluster(t)
			if status := c.run(c.submission(test.worker).script(test.step), test.restarts); status != test.status {
				t.Errorf("exit status %d, want %d", status, test.status)
			}
			c.expectCalls("scontrol", test.requeued...)
		})
	}
}

func TestThreeJobsDependOnEachOther(t *testing.T) {
	c := newCluster(t)
	s := c.submission("")
	s.LogDir, s.Partition, s.Time, s.Extra, s.Wait = filepath.Join(c.dir, "5% logs"), "long", "2:00:00", []string{"--comment=two words"}, true
	if jobs, err := s.Submit(t.Context()); err != nil || jobs != (Jobs{"101", "102", "103", ""}) {
		t.Fatalf("got %v, %v", jobs, err)
	}
	if _, err := os.Stat(s.LogDir); err != nil {
		t.Error(err)
	}
	calls, output := c.calls("sbatch"), "--output="+c.dir+"/5%% logs/"
	shared := []string{"--parsable", "--requeue", "--open-mode=append", "--signal=B:USR1@30", "--partition=long", "--time=2:00:00", s.Extra[0]}
	for i, own := range [][]string{
		{output + "prepare.log"},
		{output + "chain-%a.log", "--dependency=afterany:101", "--array=1-4"},
		{output + "merge.log", "--dependency=afterok:102", "--kill-on-invalid-dep=yes", "--wait"},
	} {
		for _, option := range slices.Concat(own, shared) {
			if !slices.Contains(calls[i], option) {
				t.Errorf("job %d lacks %s: %q", i+1, option, calls[i])
			}
		}
		if i < 2 && slices.Contains(calls[i], "--wait") {
			t.Errorf("job %d is waited for", i+1)
		}
		script, _ := os.ReadFile(filepath.Join(c.dir, fmt.Sprintf("sbatch.%d.input", i+1)))
		c.run(string(script), 0)
	}
	c.expectCalls("econb", []string{"--step=prepare"}, []string{"--step=chain", "--chain=3"}, []string{"--step=merge"})
	c.expectCalls("scancel")
}

func TestARefusedJobCancelsThoseBeforeIt(t *testing.T) {
	for i, cancelled := range [][][]string{nil, {{"101"}}, {{"102", "101"}}} {
		c := newCluster(t)
		c.mock("sbatch", fmt.Sprintf(`if [ $n = %d ]; then echo over quota >&2; exit 1; fi; echo $((100 + n))`, i+1))
		if _, err := c.submission("").Submit(t.Context()); err == nil || !strings.Contains(err.Error(), "over quota") {
			t.Errorf("refusal of job %d gave %v", i+1, err)
		}
		c.expectCalls("scancel", cancelled...)
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	for want, spoil := range map[string]func(cluster, *Submission){
		"not on the PATH": func(c cluster, _ *Submission) { c.Setenv("PATH", c.TempDir()) },
		"backslash":       func(_ cluster, s *Submission) { s.LogDir += `\a` },
		"no job number":   func(c cluster, _ *Submission) { c.mock("sbatch", "echo welcome") },
		"101 yourself": func(c cluster, _ *Submission) {
			c.mock("sbatch", "[ $n = 1 ] && echo 101")
			c.mock("scancel", "exit 1")
		},
	} {
		c := newCluster(t)
		s := c.submission("")
		spoil(c, &s)
		if _, err := s.Submit(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOptionsThatBreakTheChainAreRefused(t *testing.T) {
	for option, allowed := range map[string]bool{
		"--mem=4G": true, "-c4": true, "-Aecon": true, "--wait-all-nodes=1": true,
		"": false, "-": false, "--": false, "4G": false, "--array=1-2": false, "-a1-2": false, "-dafter:1": false, "--wait": false, "--wrap=x": false,
		"--depend=after:1": false, "--arr=1-2": false, "--wai": false, "-HW": false, "-vQ": false, "-sd1": false, "--quiet": false, "--signal=USR2": false, "--sig=1": false,
		"-H": true, "-Hc4": true, "-JWad": true, "--deadline=now": true, "--verbose": true, "--account=a": true, "--qos=x": true,
	} {
		if err := (Submission{Extra: []string{"--qos=low", option}}).Check(); (err == nil) != allowed {
			t.Errorf("%q: got %v", option, err)
		}
	}
}

func TestJobsStayOnTheClusterThatTookTheFirst(t *testing.T) {
	c := newCluster(t)
	c.mock("sbatch", `[ $n = 3 ] && exit 1; echo "$((100 + n));far"`)
	s := c.submission("")
	s.Extra = []string{"--clusters=near,far"}
	if _, err := s.Submit(t.Context()); err == nil {
		t.Error("a refused job went unnoticed")
	}
	if second := c.calls("sbatch")[1]; second[len(second)-1] != "--clusters=far" {
		t.Errorf("the second job was submitted with %q", second)
	}
	c.expectCalls("scancel", []string{"--clusters=far", "102", "101"})
}

func TestTheEnvironmentCannotBreakTheChain(t *testing.T) {
	c := newCluster(t)
	for _, name := range []string{"SBATCH_WAIT", "SBATCH_ARRAY_INX", "SBATCH_ACCOUNT"} {
		t.Setenv(name, "1")
	}
	c.mock("sbatch", `[ -z "$SBATCH_WAIT$SBATCH_ARRAY_INX" ] && [ -n "$SBATCH_ACCOUNT" ] && echo $n`)
	if _, err := c.submission("").Submit(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestQueuedJobsAreFoundAgain(t *testing.T) {
	c := newCluster(t)
	c.mock("sbatch", `echo "$((100 + n));far"`)
	s := c.submission("")
	if _, queued, err := s.Queued(t.Context()); queued || err != nil {
		t.Errorf("before any submission: %v, %v", queued, err)
	}
	submitted, err := s.Submit(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for answer, want := range map[string]string{
		`echo "CLUSTER: far"; echo 103`:              "true false",
		`echo "CLUSTER: far"`:                        "false false",
		`echo "Invalid job id specified" >&2; false`: "false false",
		`echo "no contact" >&2; false`:               "false true",
	} {
		c.mock("squeue", answer)
		if jobs, queued, err := s.Queued(t.Context()); jobs != submitted || fmt.Sprint(queued, err != nil) != want {
			t.Errorf("after %s: %v, %v, %v", answer, jobs, queued, err)
		}
	}
	if asked := c.calls("squeue")[0]; !slices.Contains(asked, "--clusters=far") || !slices.Contains(asked, "--jobs=103,102,101") {
		t.Errorf("squeue was asked %q", asked)
	}
}
