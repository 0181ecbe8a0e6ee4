package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/runstore"
)

const autoregressionFile = `
var y; varexo e; parameters rho sigma;
rho = 0.5; sigma = 1;
model(linear); y = rho*y(-1) + sigma*e; end;
shocks; var e; stderr 1; end;
varobs y;
estimated_params; rho, beta_pdf, 0.5, 0.2; sigma, inv_gamma_pdf, 1, 0.5; end;
`

// autoregression writes a model and a sample of it, and returns the arguments that name them.
func autoregression(t *testing.T) (arguments []string, y []float64) {
	t.Helper()
	random, text := rand.New(rand.NewPCG(1, 2)), "date,y\n"
	for value, period := 0.0, frames.Quarter(1990, 1); len(y) < 80; period = period.Add(1) {
		value = 0.7*value + random.NormFloat64()
		y, text = append(y, value), text+fmt.Sprintf("%v,%v\n", period, value)
	}
	return []string{writeModelFile(t, "ar.mod", autoregressionFile), "--data", writeModelFile(t, "y.csv", text)}, y
}

func call(command string, subject []string, flags ...string) (code int, stdout, stderr string) {
	var out, err bytes.Buffer
	code = Main(append(append([]string{command}, subject...), flags...), &out, &err)
	return code, out.String(), err.String()
}

func callJSON(t *testing.T, result any, command string, subject []string, flags ...string) {
	t.Helper()
	code, stdout, stderr := call(command, subject, append(flags, "--json")...)
	if err := json.Unmarshal([]byte(stdout), result); code != 0 || err != nil {
		t.Fatalf("exit code %d, %v:\n%s%s", code, err, stdout, stderr)
	}
}

func autoregressionLogLik(y []float64, rho, sigma float64) float64 {
	squares := (1 - rho*rho) * y[0] * y[0]
	for t := 1; t < len(y); t++ {
		residual := y[t] - rho*y[t-1]
		squares += residual * residual
	}
	return (math.Log(1-rho*rho) - squares/(sigma*sigma) - float64(len(y))*math.Log(2*math.Pi*sigma*sigma)) / 2
}

func TestLoglikFollowsSet(t *testing.T) {
	subject, y := autoregression(t)
	var result map[string]any
	callJSON(t, &result, "loglik", subject, "--set", "rho=0.8", "--repeat", "3")
	value := func(key string) float64 { return result[key].(float64) }
	if want := autoregressionLogLik(y, 0.8, 1); math.Abs(value("loglik")-want) > 1e-9 || value("sd") != 0 || value("solve_ms") <= 0 || value("filter_ms") <= 0 {
		t.Errorf("got %v, want the log-likelihood %v", result, want)
	}
}

func TestEstimatePrintsAndKeepsItsResult(t *testing.T) {
	subject, y := autoregression(t)
	dir := filepath.Join(t.TempDir(), "run")
	flags := []string{"--out", dir, "--draws", "500", "--chains", "2", "--warmup", "300", "--fix", "sigma=1.1", "--seed", "3"}
	var result, again struct {
		Mode struct {
			LogLik     float64
			Parameters map[string]float64
		}
		Posterior map[string]map[string]float64
		Sweeps    int
		Seconds   float64 `json:"sampling_seconds"`
	}
	callJSON(t, &result, "estimate", subject, flags...)
	mode, rho := result.Mode.Parameters, result.Posterior["rho"]
	if math.Abs(result.Mode.LogLik-autoregressionLogLik(y, mode["rho"], 1.1)) > 1e-9 || result.Sweeps != 1600 || result.Seconds <= 0 || len(result.Posterior) != 1 ||
		!(rho["q05"] < rho["q50"] && rho["q50"] < rho["q95"] && rho["sd"] > 0 && rho["ess"] > 200 && rho["rhat"] < 1.05 && math.Abs(rho["mean"]-mode["rho"]) < 0.02) {
		t.Errorf("%+v", result)
	}
	subject[0] = filepath.Dir(subject[0]) + "/./ar.mod"
	if callJSON(t, &again, "estimate", subject, flags...); again.Seconds != result.Seconds {
		t.Error("the second call ran again")
	}
	if text := drawsOf(t, dir); !strings.HasPrefix(text, "chain,draw,rho,log_likelihood,log_prior\n1,1,") || strings.Count(text, "\n") != 1001 {
		t.Errorf("draws.csv begins %.80q", text)
	}
	if code, _, stderr := call("estimate", subject, append(flags, "--seed", "4")...); code != 1 || !strings.Contains(stderr, "the seed was 3 and is now 4") {
		t.Errorf("exit code %d: %s", code, stderr)
	}
}

func drawsOf(t *testing.T, dir string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, "draws.csv"))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestLabelsOfTheDataAreShown(t *testing.T) {
	t.Setenv("ECONB_DATA", t.TempDir())
	if code, stdout, stderr := call("loglik", []string{"amisano-tristani-2017"}, "--json"); code != 0 || !strings.Contains(stdout, "proxies") || !strings.Contains(stderr, "proxies") {
		t.Errorf("exit code %d: %s%s", code, stdout, stderr)
	}
}

func TestWrongCallsOfEstimateAndLoglik(t *testing.T) {
	subject, _ := autoregression(t)
	out := "--out=" + t.TempDir()
	for want, arguments := range map[string][]string{
		"--out is required":     {"estimate"},
		"--draws 0":             {"estimate", out, "--draws=0"},
		"--warmup -1":           {"estimate", out, "--warmup=-1"},
		"--sampler nuts":        {"estimate", out, "--sampler=nuts"},
		`--fix: the model has`:  {"estimate", out, "--fix=roh=1"},
		"--time needs --slurm":  {"estimate", out, "--time=5"},
		"go together":           {"estimate", out, "--chain=2"},
		"chains the jobs":       {"estimate", out, "--slurm", "--sbatch=--array=1-9"},
		"is no option":          {"estimate", out, "--slurm", "--sbatch=other.sh"},
		`did you mean "rho"`:    {"loglik", "--set=roh=1"},
		`no filter "kalmann"`:   {"loglik", "--filter=kalmann"},
		"--repeat 0":            {"loglik", "--repeat=0"},
		"name one model: a .mo": {"loglik", "another.mod"},
	} {
		if code, _, stderr := call(arguments[0], subject, arguments[1:]...); code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%v: exit code %d, %s", arguments, code, stderr)
		}
	}
	if code, _, stderr := call("loglik", []string{"amisano-tristani-2071"}); code != 2 || !strings.Contains(stderr, "did you mean") {
		t.Errorf("exit code %d, %s", code, stderr)
	}
}

func TestRunsAreListedAndCleared(t *testing.T) {
	t.Setenv("ECONB_HOME", t.TempDir())
	subject, _ := autoregression(t)
	model, err := dsge.Load(subject[0])
	if err != nil {
		t.Fatal(err)
	}
	data, err := frames.Read(subject[2])
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(3) {
		if _, err := econ.Estimate(t.Context(), model, data, econ.Options{Draws: 5, Warmup: -1, Starts: 1, Seed: seed}); err != nil {
			t.Fatal(err)
		}
	}
	var runs []storedRun
	if callJSON(t, &runs, "runs", nil); len(runs) != 3 || runs[0].Status != "finished" || runs[0].Bytes == 0 {
		t.Fatalf("%+v", runs)
	}
	unlock, err := runstore.Folder(runs[1].Dir).Lock(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	for _, c := range []struct {
		arguments  []string
		code, left int
		want       string
	}{
		{nil, 2, 3, "say which runs"},
		{[]string{"../runs"}, 1, 3, "no stored run"},
		{[]string{"--older-than=1"}, 0, 3, "Deleted 0 runs"},
		{[]string{runs[0].Name}, 0, 2, "Deleted 1 run "},
		{[]string{"--all"}, 1, 1, "a process is working on it"},
	} {
		code, stdout, stderr := call("runs", []string{"clear"}, c.arguments...)
		if callJSON(t, &runs, "runs", []string{"list"}); code != c.code || len(runs) != c.left || !strings.Contains(stdout+stderr, c.want) {
			t.Errorf("clear %v: exit code %d, %d runs left: %s%s", c.arguments, code, len(runs), stdout, stderr)
		}
	}
}
