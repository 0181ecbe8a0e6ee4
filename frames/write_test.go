package frames_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

func TestCurvesAndBandsAreSavedWithTheirBounds(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved.csv")
	curves := must(frames.NewCurves("horizon", []float64{0}, frames.Line{Name: "y", Values: []float64{2}, Lower: []float64{1}, Upper: []float64{3.5}}))
	start := frames.Quarter(2000, 1)
	bands := &frames.Bands{Center: series(start, 2), Lower: series(start, 1), Upper: series(start, 3.5), Level: 0.9}
	for row, result := range map[string]interface{ Save(string) error }{"0,2,1,3.5": curves, "2000Q1,2,1,3.5": bands} {
		if err := result.Save(path); err != nil {
			t.Fatal(err)
		}
		checkContains(t, string(must(os.ReadFile(path))), " lower,", row)
	}
	testenv.WantError(t, (&frames.Bands{Center: series(start, 2)}).Save(path), "cannot save", path)
}
