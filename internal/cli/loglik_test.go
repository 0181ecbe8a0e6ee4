package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

func TestLoglikAndEstimateStateAndQuestionTheSample(t *testing.T) {
	model := writeModelFile(t, "m.mod", autoregressionFile+"estimation(first_obs=2, mh_conf_sig=0.8);")
	text := "date,y\n"
	for i, value := range []int{40, -20, 60, 110, -90, 30, -70, 150, 20} {
		text += fmt.Sprintf("2001-%02d,%d\n", i+1, value)
	}
	subject := []string{model, "--data", writeModelFile(t, "y.csv", text+"2011-10,10\n")}
	run := []string{"--out", filepath.Join(t.TempDir(), "run"), "--draws", "50", "--chains", "1", "--starts", "1"}
	for command, flags := range map[string][]string{"loglik": nil, "estimate": run} {
		_, stdout, stderr := call(command, subject, flags...)
		printed := strings.Join(strings.Fields(stdout+stderr), " ")
		for _, want := range []string{"2001-02 to 2011-10, 129 monthly rows, 9 observations of y", "between 2001-09 and 2011-10", "percent"} {
			if !strings.Contains(printed, want) {
				t.Errorf("%s does not say %q:\n%s%s", command, want, stdout, stderr)
			}
		}
		var result struct {
			Sample   sampleResult
			Warnings []string
			HPD      intervalsResult
		}
		callJSON(t, &result, command, subject, flags...)
		s := result.Sample
		if got := fmt.Sprint(s.First, " ", s.Last, " ", s.Frequency, " ", s.Rows, s.Observations); got != "2001-02 2011-10 monthly 129 9" || len(result.Warnings) < 2 || len(s.Remarks) == 0 {
			t.Errorf("%s gives %+v", command, result)
		}
		if command == "estimate" && (result.HPD.Level != 0.8 || len(result.HPD.Intervals) != 2 || !strings.Contains(printed, "80% highest posterior density")) {
			t.Errorf("the intervals are %+v in\n%s", result.HPD, stdout)
		}
	}
}

func TestThePapersDataRaiseNoDoubt(t *testing.T) {
	testenv.Slow(t)
	for _, paper := range paperNames() {
		var result loglikResult
		if callJSON(t, &result, "loglik", []string{paper}); len(result.Warnings) > 0 || result.Sample.Observations == 0 {
			t.Errorf("%s gives %+v", paper, result)
		}
	}
}
