//go:build linux

package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

// endless is a stream of blank lines that never ends.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, strings.Repeat("\n", len(p))), nil }

func TestTheCommandRefusesHugeSizesInFourGigabytes(t *testing.T) {
	e, dir := built(t), t.TempDir()
	const declarations = "var y; varexo e; parameters rho; rho = 0.5; shocks; var e; stderr 1; end;\n"
	const observed = "model; y = rho*y(-1) + 0.01*y(-1)^2 + e; end; shocks; var y; stderr 0.1; end; varobs y;\n"
	for name, text := range map[string]string{
		"ar.mod":   declarations + observed + "estimated_params; rho, beta_pdf, 0.5, 0.2; end; estimation(order=1);",
		"pf.mod":   declarations + observed + "estimated_params; rho, beta_pdf, 0.5, 0.2; end; estimation(order=2);",
		"long.mod": declarations + "model; y = rho*y(-500) + 0.1*y(-1)^2 + e; end; stoch_simul(order=2);",
		"ar.csv":   "date,y\n2000Q1,0.3\n2000Q2,-0.5\n2000Q3,0.9\n2000Q4,0.2\n2001Q1,-1.1\n2001Q2,0.4\n",
	} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	const estimate = "estimate ar.mod --data ar.csv --out run "
	for arguments, want := range map[string]string{
		"solve long.mod": "order 2",
		"data show -":    "limit of 1024 MiB",
		estimate + "--sampler smc --draws 1000000000":                                    "at most 50,000,000",
		estimate + "--sampler smc --draws 40000000":                                      "the limit is 1 GB",
		estimate + "--draws 40000000":                                                    "in 4 chains is 160,000,000, but can be at most 50,000,000",
		estimate + "--draws 1000000 --thin 100000":                                       "at most 10000000000",
		estimate + "--draws 1e10":                                                        "expected a whole number",
		estimate + "--draws 99999999999999999999":                                        "expected a smaller number",
		estimate + "--chains 1000000000":                                                 "at most 10,000",
		estimate + "--starts 1000000000":                                                 "at most 10,000",
		estimate + "--warmup 1000000000":                                                 "at most 100,000,000",
		estimate + "--thin 1000000000":                                                   "at most 1,000,000",
		estimate + "--threads 1000000000":                                                "at most 100,000",
		"estimate pf.mod --data ar.csv --out run --filter particle --particles 20000000": "1 to 4194304",
		"loglik pf.mod --data ar.csv --filter particle --particles 20000000":             "1 to 4194304",
		"loglik ar.mod --data ar.csv --repeat 1000000000":                                "at most 1,000,000",
	} {
		// A minute of processor time ends a run that was not refused.
		capped := testenv.Capped("sh", append([]string{"-c", `ulimit -t 60 && exec "$@"`, "sh", e.program}, strings.Fields(arguments)...)...)
		capped.Dir, capped.Env, capped.Stdin = dir, e.command().Env, endless{}
		if printed, err := capped.CombinedOutput(); err == nil || !strings.Contains(string(printed), want) {
			t.Errorf("econb %s: want a refusal with %q, got %v:\n%.500s", arguments, want, err, printed)
		}
	}
}
