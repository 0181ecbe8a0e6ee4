package tests

import "testing"

func testKeptValues(t *testing.T, s *session) {
	s.check(t,
		prints("func slow() []float64 { fmt.Println(\"computing\"); return []float64{1, 2, 3} }\nvar all = slow()", "computing"),
		quiet("tail := all[1:]\nscale := 2.0\ntimes := func(x float64) float64 { return scale * x }"),
		quiet("tail[0], scale = 20, 3"),
		prints("times(all[1])", "60"),
		fails("all[0], scale = -1, -1\nfunc slow() {}\nall[5] = 0", "index out of range"),
		prints("fmt.Println(all, scale, slow())", "computing\n[1 20 3] 3 [1 2 3]"),
		prints("scale := fmt.Sprint(scale, \"!\")\nclose, time := all[2], time.Second\nscale", "3!"),
		fails("times(1)", "does not compile", "scale * x"),
		prints("fmt.Println(close, time, time.Minute)", "3 1s 1m0s"),
		fails("y := late()\nz := 3\nfunc late() int { return z }", "z has no value yet"),

		shows("pipe := make(chan int)\ncount := func() func() int { n := 0; return func() int { n++; return n } }()\nkept := 1",
			"pipe lasts for this cell only", "count lasts for this cell only"),
		fails("count()", "count has no value", "closure"), prints("kept", "1"),

		quiet("type point struct{ X float64 }\nfunc (p point) String() string { return fmt.Sprint(\"at \", p.X) }\np := point{1}\nthings := []any{&p}"),
		prints("p.X = 2", ""), prints("fmt.Println(things...)", "at 2"),
		shows("type point struct{ Y, X float64 }", "p has no value"),
		fails("p.X", "p has no value"), fails("len(things)", "things has no value"),

		quiet("func half(x float64) float64 { return x / 2 }\nheld := half"),
		quiet("func half(x float64) float64 { return x * 0.5 }"),
		fails("held(1)", "held has no value", "half"),
	)
}

func testOldCells(t *testing.T, s *session) {
	s.check(t,
		// With no other variables, a var is initialised anew in each cell, as in GoNB.
		quiet("var calls int"), prints("%%\ncalls++\nfmt.Println(calls)", "1"), prints("%%\ncalls++\nfmt.Println(calls)", "1"),
		shows("%%\nos.Remove(\"absent\")\nfmt.Println(\"went on\")", "Warning: remove absent", "went on"),
		quiet("%%\nlocal := 1\n_ = local"), fails("local", "undefined: local"),

		quiet("calls += 10\nx := 3"),
		prints("var double = 2 * x\nfunc init() { fmt.Print(x, \" \") }\n%%\nfmt.Println(calls, double)\nx++", "3 11 6"),
		prints("%rm init\nfmt.Println(x, double)", "Removed init.\n4 6"),
		shows("%%\nx := 9\nfmt.Println(x)", "this x is a new variable", "9"), prints("x", "4"),
	)
}

func testStoredResults(t *testing.T, s *session) {
	const (
		call     = "nb.Cached(scaled, 2.0)"
		model    = "model := econ.NewModel(\"mean\", []bayes.Parameter{{Name: \"mu\", Prior: bayes.Normal(0, 10)}}, func(p econ.Params, _ *frames.Frame) (float64, error) {\n"
		estimate = "fit := econ.Estimate(context.Background(), model, nil, econ.Options{Draws: 500, Seed: 1})\n"
		mean     = "math.Round(stat.Mean(fit.Draws(\"mu\"), nil))"
	)
	s.check(t,
		prints("k := 3.0\nfunc factor() float64 { return k }\nfunc scaled(x float64) float64 { fmt.Print(\"computing \"); return factor() * x }\nfmt.Println("+call+")", "computing 6"),
		prints("unrelated := 1\n"+call, "6"),
		prints("%%\nk = 4\nfmt.Println("+call+")", "computing 8"),
		prints("func factor() float64 { return -k }\nfmt.Println("+call+")", "computing -8"),
		// The function never names the type of its input.
		quiet("type ar struct{}\nfunc (ar) String() string { return \"a\" }\nfunc describe(x any) string { return fmt.Sprint(x) }"),
		prints("nb.Cached(describe, any(ar{}))", "a"),
		prints("func (ar) String() string { return \"b\" }\nnb.Cached(describe, any(ar{}))", "b"),

		quiet("centre := 2.0\n"+model+"\treturn -50 * math.Pow(p[\"mu\"]-centre, 2), nil\n})"),
		quiet(estimate), prints(mean, "2"),
		fails("centre = 3\nfit.MarginalLikelihood(context.Background())", "fit of model mean is out of date", "it reads centre", "line 2"),
		quiet("evidence := fit.MarginalLikelihood(context.Background())\ncentre = 4"),
		fails("fit.MarginalLikelihood(context.Background())", "it reads centre", "Estimate it again"), prints(mean, "2"),
		prints("centre = 5\n"+estimate+mean, "5"),
		fails(model+"\treturn -p[\"nu\"], nil\n})\n"+estimate, `no parameter "nu"`, "line 2"),
		fails(model+"\treturn []float64{}[len(p)], nil\n})\n"+estimate, "index out of range", "line 2"),
	)
}

func testErrors(t *testing.T, s *session) {
	s.check(t,
		quiet("func twice(text string) (int, error) { return 2 * strconv.Atoi(text), nil }\nfunc thrice(text string) int { return 3 * strconv.Atoi(text) }"),
		prints(`max(twice("2"), thrice(strconv.Itoa(twice("1"))))`, "6"),
		prints("_, err := twice(\"x\")\nfmt.Println(errors.Is(err, strconv.ErrSyntax))", "true"),
		fails("n := 1 +\n\tthrice(\"x\")", "invalid syntax", "line 2:  func thrice", "line 2:  thrice"),
		shows("n, err := twice(\"x\")", "Warning: err holds an error"),
		shows("err", "invalid syntax"),
		fails("os.Remove(\"absent\")\n1", "remove absent"),
		fails("go func() {\n\tvar m map[int]int\n\tm[1] = 1\n}()\ntime.Sleep(time.Hour)", "nil map", "line 3"),
		fails("beta := 0.99\nos.Remove(\"absent\")", "remove absent"), fails("beta", "beta has no value", "failed and kept nothing"),
		fails("us := datasets.Quarterly()\nfigure := plotting.TimeSeries(us, plotting.Only(\"slop\"))", "slop", "line 2"),
		shows("beta := 0.99\nbeta, 2*beta", "0.99", "1.98"),
		fails("n = 7\nos.Exit(0)", "ended before it could keep n"), prints("n", "0"),
		prints(`fmt.Fprintln(os.Stderr, "panic: only a word")`, "panic: only a word"),
	)
}
