package limit

import (
	"math"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

func TestSizesAtTheLimitPassAndLargerOnesAreRefused(t *testing.T) {
	if AtMost("the horizon", 10_000, 10_000) != nil || Numbers("a sample", 1<<17, 1<<10) != nil || Numbers("nothing", -1<<40, -1<<40) != nil {
		t.Error("a size within its limit was refused")
	}
	testenv.WantError(t, AtMost("the horizon", 1_000_000, 10_000), "the horizon is 1,000,000", "at most 10,000")
	testenv.WantError(t, Numbers("a sample", 1<<20, 1<<10), "a sample would need about 8 GB", "limit is 1 GB")
	testenv.WantError(t, Numbers("a product that overflows", math.MaxInt, math.MaxInt, 4), "GB")
}
