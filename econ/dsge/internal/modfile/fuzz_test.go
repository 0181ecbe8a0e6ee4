package modfile

import "testing"

// Whatever MATLAB code a file holds, reading it ends with a file or an error.
func FuzzSkippedCode(f *testing.F) {
	for _, code := range []string{
		"eval(['q' name '= ''a'';']);", "load('x', 'q*')", "[a, q.r(2)] = f(1); q += 1", "if (q) r = 1; else for i = 1:2 q = i; end end",
		"options_.irf_shocks = {'e'};\nstoch_simul(irf=3);", "feval(\"eval\", sprintf('%s', q))", "verbatim;\n%{\nq = 1;\n%}\nend;", "evalin base 'q++'",
	} {
		f.Add(code)
	}
	f.Fuzz(func(t *testing.T, code string) {
		if file, err := Parse("m.mod", []byte(preamble+"q = 1;\n"+code), Options{NoFiles: true}); (file == nil) == (err == nil) {
			t.Errorf("got %v and %v", file, err)
		}
	})
}
