package bianchilettauludvigson

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/econb/econb/econ/papers"
	"github.com/econb/econb/internal/testenv"
)

func TestReplicationOnThePapersData(t *testing.T) {
	testenv.Slow(t)
	report := must(Paper().Replicate(t.Context(), papers.Options{Data: observablesPath(t)}))
	mustMatch := regexp.MustCompile(`^(Table 1: .*, (mean|5%|95%)|Table [234]:|Table 5: (FC|MS(filt)?, printed mode [^,]*), h = (1, [sa]|[48]|1[26])|Table 8: .*estimate|Figure 5)`)
	checked := 0
	for _, score := range report.Scorecard {
		if score.Status == papers.NoData || score.Status == papers.Differs && score.Reason == "" {
			t.Errorf("%+v", score)
		}
		if mustMatch.MatchString(score.Item) {
			if checked++; score.Status != papers.Match {
				t.Errorf("%+v", score)
			}
		}
	}
	if checked != 24+6+21+6+3*14+8+2 {
		t.Errorf("%d numbers were checked", checked)
	}
}

func TestReplicationOffline(t *testing.T) {
	testenv.Slow(t)
	offline(t)
	report := must(Paper().Replicate(t.Context(), papers.Options{}))
	if len(report.Exhibits) != 21 || !slices.Contains(report.Labels, simulatedLabel) {
		t.Errorf("%d exhibits with the labels %q", len(report.Exhibits), report.Labels)
	}
	for _, exhibit := range report.Exhibits {
		if exhibit.Table == nil && exhibit.Figure == nil {
			t.Errorf("%s is absent", exhibit.Name)
		}
	}
	for _, score := range report.Scorecard {
		// Table 8 needs only the shipped series and the printed dates.
		if absent := score.Status == papers.NoData && strings.Contains(score.Reason, "data fetch"); absent == strings.HasPrefix(score.Item, "Table 8") {
			t.Errorf("%+v", score)
		}
	}
	if err := report.Write(t.TempDir()); err != nil {
		t.Error(err)
	}
}

func TestReplicationOnAUsersFileWithoutReturns(t *testing.T) {
	testenv.Slow(t)
	offline(t)
	path := filepath.Join(t.TempDir(), "mine.csv")
	if err := must(must(must(Simulated(2)).Select("c", "a", "y")).Window("1960", "2005")).Save(path); err != nil {
		t.Fatal(err)
	}
	report := must(Replicate(t.Context(), papers.Options{Data: path}))
	if forecasts := must(report.Exhibit("Table 5")); forecasts.Table != nil || len(report.Labels) != 1 || must(report.Exhibit("Table 8")).Table == nil {
		t.Errorf("Table 5 is %v, and the labels are %q", forecasts, report.Labels)
	}
	if absent := report.Scorecard.Where(papers.NoData); len(absent) != 1+2*90+60 || !strings.Contains(absent[0].Reason, "fama-french") {
		t.Errorf("%s", report.Scorecard.Tally())
	}
}
