package cli

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/internal/cli/slurm"
	"github.com/econb/econb/internal/testenv"
)

const slurmConfiguration = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
SlurmUser=root
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=%[2]s/munge.sock,cred_expire=5
StateSaveLocation=%[2]s/state
SlurmdSpoolDir=%[2]s/spool
SlurmctldPidFile=%[2]s/ctld.pid
SlurmdPidFile=%[2]s/d.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
ReturnToService=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=%[1]s NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=long Nodes=ALL State=UP
`

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s; the queue:\n%s", what, outputOf("squeue"))
		}
	}
}

func outputOf(program string, arguments ...string) string {
	output, _ := exec.Command(program, arguments...).CombinedOutput() // callers look at the output
	return strings.TrimSpace(string(output))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// startSlurm runs a one-node cluster on loopback until the test ends.
func startSlurm(t *testing.T) {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		if _, err := exec.LookPath(program); err != nil || os.Getuid() != 0 {
			t.Skipf("needs root and %s", program)
		}
	}
	host, dir := outputOf("hostname", "-s"), t.TempDir()
	if addresses, err := net.LookupIP(host); err != nil || !addresses[0].Equal(net.IPv4(127, 0, 0, 1)) {
		t.Skipf("Slurm listens on the address of the host name %s, which must be 127.0.0.1", host)
	}
	in := func(name string) string { return filepath.Join(dir, name) }
	for _, err := range []error{
		os.Chmod(filepath.Dir(dir), 0o755), os.Chmod(dir, 0o755), // munge wants its socket within everyone's reach
		os.Mkdir(in("state"), 0o755), os.Mkdir(in("spool"), 0o755), os.WriteFile(in("key"), []byte(rand.Text()+rand.Text()), 0o400),
		os.WriteFile(in("slurm.conf"), fmt.Appendf(nil, slurmConfiguration, host, dir, freePort(t), freePort(t)), 0o644),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("SLURM_CONF", in("slurm.conf"))
	daemon := func(program string, arguments ...string) {
		process := exec.Command(program, arguments...)
		if err := process.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() {
			_ = process.Process.Signal(syscall.SIGTERM)
			_ = process.Wait()
		})
	}
	daemon("munged", "-F", "--key-file="+in("key"), "--socket="+in("munge.sock"), "--pid-file="+in("munge.pid"), "--log-file="+in("munge.log"), "--seed-file="+in("seed"))
	eventually(t, "munge listens", func() bool { return exists(in("munge.sock")) })
	daemon("slurmctld", "-D")
	daemon("slurmd", "-D")
	eventually(t, "the node is idle", func() bool { return outputOf("sinfo", "-h", "-p", "main", "-o", "%t") == "idle" })
	t.Cleanup(func() {
		outputOf("scancel", "--user=root")
		eventually(t, "the queue is empty", func() bool { return outputOf("squeue", "-h") == "" })
	})
}

func TestSlurmGivesTheDrawsOfALocalRun(t *testing.T) {
	testenv.Slow(t)
	startSlurm(t)
	d := newDrill(t, "--chains=3", "--draws=1000", "--thin=200", "--warmup=500", "--seed=5", "--set=rho=0.6", "--set=sigma=0.9")
	dir := filepath.Join(t.TempDir(), `Ana's "run" $HOME; 100%j`)

	t.Cleanup(func() {
		if t.Failed() {
			t.Log(outputOf("grep", "-r", "--include=*.log", "", filepath.Dir(dir)))
		}
	})

	output, _ := d.process(dir, "--slurm", "--partition=none").CombinedOutput()
	if !strings.Contains(string(output), "nvalid partition") || outputOf("squeue", "-h") != "" {
		t.Errorf("with a wrong partition: %s", output)
	}

	const comment = `it's $(a) "test"`
	output, err := d.process(dir, "--slurm", "--partition=long", "--time=10", "--sbatch=--comment="+comment, "--json").Output()
	var submitted struct{ Jobs slurm.Jobs }
	if err != nil || json.Unmarshal(output, &submitted) != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if got := outputOf("squeue", "-h", "-j", submitted.Jobs.Merge, "-o", "%P|%l|%k"); got != "long|10:00|"+comment {
		t.Errorf("the merging job has the options %s", got)
	}

	output, _ = d.process(dir, "--slurm").CombinedOutput()
	if merges := outputOf("squeue", "-h", "-n", "econb-merge", "-o", "%i"); !strings.Contains(string(output), "still in the queue") || merges != submitted.Jobs.Merge {
		t.Errorf("asked again, it left the merging jobs %q and said: %s", merges, output)
	}

	// Slurm pre-empts a task by requeueing it, and warns of the time limit with a signal.
	for chain, stop := range [][]string{{"scontrol", "requeue"}, {"scancel", "--batch", "--signal=USR1"}} {
		checkpoint := filepath.Join(dir, "checkpoints", fmt.Sprintf("chain-%d.state", chain+1))
		eventually(t, "a chain has a checkpoint", func() bool { return exists(checkpoint) || outputOf("squeue", "-h") == "" })
		if output := outputOf(stop[0], append(stop[1:], fmt.Sprintf("%s_%d", submitted.Jobs.Chains, chain+1))...); output != "" {
			t.Fatalf("%v: %s", stop, output)
		}
	}
	eventually(t, "all jobs have ended", func() bool { return outputOf("squeue", "-h") == "" })
	for log, want := range map[string]string{"chain-1.log": "resumes from its checkpoint", "chain-2.log": "Near the time limit", "merge.log": `"posterior"`} {
		if content, err := os.ReadFile(filepath.Join(dir, "slurm", log)); !strings.Contains(string(content), want) {
			t.Errorf("%s lacks %q: %s %v", log, want, content, err)
		}
	}
	if _, err := econ.Open(dir, nil); err != nil || drawsOf(t, dir) != d.want {
		t.Fatalf("the cluster's run is not the local one: %v", err)
	}

	if output, err := d.process(t.TempDir(), "--thin=1", "--slurm", "--wait").CombinedOutput(); err != nil || !strings.Contains(string(output), "Posterior of") {
		t.Errorf("with --wait: %v: %s", err, output)
	}

	t.Run("hamiltonian", func(t *testing.T) {
		d := drill{T: t, arguments: strings.Fields("estimate gomezcram-yaron --sampler hamiltonian --chains 2 --draws 4 --warmup 10 --seed 1")}
		local, remote := t.TempDir(), t.TempDir()
		// The second call on the cluster finds the jobs of the first, and waits for them.
		for _, command := range []*exec.Cmd{d.process(local), d.process(remote, "--slurm"), d.process(remote, "--slurm", "--wait")} {
			if output, err := command.CombinedOutput(); err != nil {
				t.Fatalf("%s: %v: %s", command, err, output)
			}
		}
		if drawsOf(t, remote) != drawsOf(t, local) || !exists(filepath.Join(remote, "latent.bin")) {
			t.Error("the cluster's run is not the local one")
		}
	})
}

func TestSlurmIsMissed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	subject, _ := autoregression(t)
	if code, _, stderr := call("estimate", subject, "--out", t.TempDir(), "--slurm"); code != 1 || !strings.Contains(stderr, "login node") {
		t.Errorf("exit code %d: %s", code, stderr)
	}
}
