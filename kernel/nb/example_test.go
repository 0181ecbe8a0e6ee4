package nb_test

import (
	"fmt"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/kernel/nb"
)

func ExampleShow() {
	nb.Show(nb.Markdownf("A half-life of **%d** quarters:", 7), econ.Params{"rho": 0.906, "sigma": 0.25})
	// Output:
	// A half-life of **7** quarters:
	//        value
	// ------------
	// rho    0.906
	// sigma   0.25
}

func sumOfSquares(n int) int {
	sum := 0
	for i := range nb.Range("Summing", n) {
		sum += i * i
	}
	return sum
}

func ExampleCached() {
	fmt.Println(nb.Cached(sumOfSquares, 100))
	// Output: 328350
}
