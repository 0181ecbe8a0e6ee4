package structural

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/internal/testenv"
)

// FuzzModelFile takes any text through the macro processor, the parser, the
// compiler and the steady state. Nothing may panic or hang.
func FuzzModelFile(f *testing.F) {
	f.Add(growth + "initval; k = 10; c = k/10; end; shocks; var e; stderr 0.01; end; steady; stoch_simul(order=2, irf=8) c;")
	f.Add("@#define f(x) = [i^2 for i in 1:x when i > 1]\n@#for (a, b) in f(3)*[\"u\"]\nvar @{b}@{a};\n@#endfor\n" +
		"@#ifdef ECONB\nmodel(linear); u4 = u9(+2); u9 = diff(u4(-2)); end;\n@#else\n@#endif")
	f.Add("var g; trend_var(growth_factor=g) A; var(deflator=A(-1)) y $y$ (long_name='y'); varexo e;\n" +
		"model; # m = expectation(-1)(g(+1)); [name='a', dynamic] y = A*m*exp(e(+1)); [static] y = 1; g = steady_state(g)^0.5 + p|p; end;\n" +
		"q = [1 2\n3 4]'; r = 2^-1; % c\nif r > 0, set_param_value('p', r); end\nverbatim; x = 1; end;\nSigma_e = [1];")
	f.Add("var y; varexo e u; parameters a; predetermined_variables y; model; y(+1) = a*y + e + u; end;\n" +
		"steady_state_model; [t, s] = f(a); y = 0; end; shocks(overwrite); var e, u = 0; corr e, u = 0.1; var y = 1; end; varobs y;\n" +
		"estimated_params; a, 0.5, 0, 1, beta_pdf, 0.5, 0.1; stderr e, 1; corr e, u, 0; end; estimated_params_init(use_calibration); end;\n" +
		"observation_trends; y (a); end; shock_groups; s = e, u; end; estimation(datafile='d', presample=4);\n" +
		"regime_chain z; stay = a, a; end; yield_curve; yield y4 = 4; end;")
	f.Add("// --+ options: nostrict -DN=2 +--\nvar y z; parameters a;\ns.r = 1; v = [1 -2; s.r 4]'; c = 'x';\n" +
		"switch c\ncase 'x'\na = v(1,2);\nend\nif strcmp(c, 'x') && ~M_.params(1)\noptions_.qz_criterium = 2;\nend\n" +
		"model; y = a + e; end; initval; z = 1; w = 1; end; steady; shocks; var e; stderr y; var z = 1; end; estimated_params; stderr e; end;")
	for _, pattern := range []string{"econ/dsge/internal/modfile/macro/testdata/*.mod", "econ/dsge/testdata/language/*.mod"} {
		paths, _ := filepath.Glob(testenv.Root(f, pattern))
		for _, path := range paths {
			content, err := os.ReadFile(path)
			if err != nil {
				f.Fatal(err)
			}
			f.Add(string(content))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := modfile.Parse("m.mod", []byte(text), modfile.Options{NoFiles: true, AtEstimation: len(text)%2 == 0})
		var m *Model
		if err == nil {
			file.Formulas()
			m, err = Compile(file, Extras{})
		}
		if err != nil {
			var positioned *modfile.Error
			if !errors.As(err, &positioned) || positioned.Line < 1 || positioned.Column < 1 || err.Error() == "" {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		if _, err := m.NewEvaluator(3).Evaluate(m.Values); err != nil && err.Error() == "" {
			t.Fatal("the error has no text")
		}
	})
}
