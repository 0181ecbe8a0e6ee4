package keep

import (
	"fmt"
	"testing"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
)

// BenchmarkACellAmongOthers loads one frame and keeps a number, beside frames that were made from it.
func BenchmarkACellAmongOthers(b *testing.B) {
	for _, others := range []int{0, 100} {
		b.Run(fmt.Sprint(others), func(b *testing.B) {
			check := func(_ any, err error) {
				if err != nil {
					b.Fatal(err)
				}
			}
			dir := b.TempDir()
			us, err := datasets.Quarterly()
			check(us, err)
			made := vars{"us": &us}
			for i := range others {
				made[fmt.Sprint("scaled", i)] = new(us.Scale(float64(i)))
			}
			store, err := Open(dir)
			check(store, err)
			check(store.Commit(made))
			for i := 0; b.Loop(); i++ {
				loaded := vars{"us": new(*frames.Frame)}
				store, err := Open(dir)
				check(store, err)
				check(nil, store.Load(loaded))
				loaded["n"] = new(i)
				check(store.Commit(loaded))
			}
		})
	}
}
