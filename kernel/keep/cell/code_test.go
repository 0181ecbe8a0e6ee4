package cell

import (
	"runtime"
	"testing"

	"github.com/econb/econb/internal/testenv"
)

func TestCodeFollowsWhatAValueHolds(t *testing.T) {
	_, file, line, _ := runtime.Caller(0)
	model := struct{ hidden []any }{[]any{1.0, func() {}}}
	var scale any = 1.0
	running.declarations = []Declaration{
		{Hash: "likelihood", File: file, First: line + 1, Last: line + 1, Uses: []int{1}},
		{Name: "helper", Hash: "helper", Uses: []int{0, 2}},
		{Name: "scale", Variables: []any{&scale}},
		{Name: "unrelated", Hash: "unrelated"},
	}
	defer func() { running.declarations = nil }()
	changes := func(change func()) bool {
		before := modelCode(&model)
		change()
		return modelCode(&model) != before
	}
	if changes(func() { running.declarations[3].Hash = "edited" }) {
		t.Error("the hash follows code that the model does not use")
	}
	if !changes(func() { running.declarations[1].Hash = "edited" }) || !changes(func() { scale = 2.0 }) {
		t.Error("the hash misses code or a variable that the model uses")
	}
	if hash := modelCode([]float64{1}); hash != "" {
		t.Errorf("a value without code has the hash %s", hash)
	}
	scale = make(chan int)
	_, err := Code(model)
	testenv.WantError(t, err, "it uses scale")
}
