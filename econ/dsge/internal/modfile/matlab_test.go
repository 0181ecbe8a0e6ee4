package modfile

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestPlainMatlabCalibrations(t *testing.T) {
	const cases = "\ncase 1\na = 1;\ncase 2\na = 2;\notherwise\na = 3;\nend"
	for text, want := range map[string]float64{
		"par.rho = 2; par.n = par.rho + 1;\nset_param_value('a', par.n)":    3,
		"par.rho = 2;\nif 0\npar.rho = 3;\npar = 1;\nend\na = par.rho;":     2,
		"v = [1 -2, 3];\na = v(2);":                                         -2,
		"q = 5; W = [1 2\n q 4; 6 7];\na = W(2, 1) + 10*W(4);":              25,
		"W = [1 2 3; 4 5 6]';\na = W(3,1) + 10*W(4);":                       43,
		"b = 4;\nq = M_.params(2) + get_param_by_name('b');\na = q;":        8,
		"a = 1;\nk = 2;\nif k == 2 && ~(k < 0) || k > 9\na = 5;\nend":       5,
		"a = 1;\nif 3 & 0 | 0\na = 5;\nend":                                 1,
		"k = 2;\nswitch k" + cases:                                          2,
		"k = 7;\nswitch k" + cases:                                          3,
		"c = 'EA';\nswitch c\ncase 'US'\na = 1;\ncase 'EA'\na = 2;\nend":    2,
		"c = 'EA';\nif strcmp(c, 'US')\na = 1;\nelse\na = 2;\nend":          2,
		"try\na = 1;\ncatch failure\ndisp(failure)\nend":                    1,
		"initval; y = 2; end;\nif 0\ninitval; y = 3; end;\nend\na = y;":     2,
		"load data\nq = 1; a = 4;\nset_param_value('a', a)":                 4,
		"a = 1;\neval('disp(M_.params(1))')\noptions_.irf = 3;\na = a + 1;": 2,
	} {
		if got := mustParse(t, preamble+text, Options{}).Lookup("a").Value; got != want {
			t.Errorf("%s\ngives %g, want %g", text, got, want)
		}
	}
}

func TestStaleMatlabValuesAreNotUsed(t *testing.T) {
	for _, text := range []string{
		"par.rho = 2;\npar = f();\na = par.rho;",
		"par.rho = 2;\npar.rho(2) = 1;\na = par.rho;",
		"par.rho = 2;\nif exist('f')\npar.rho = 3;\nend\na = par.rho;",
		"v = [1 2];\nv(2) = 3;\na = v(2);",
		"v = [1 2];\nv = 2*v;\na = v(2);",
		"v = [1 2];\nif exist('f')\nv = [3 4];\nend\na = v(2);",
		"v = [3 - 1 5];\na = v(2);",
		"w = [1 2]; v = [w 5];\na = v(2);",
		"v = [1 2];\na = v(3);",
		"a = 1;\nk = 2;\nswitch k\ncase {1, 2}\na = 2;\nend",
		"a = 0;\nload values\nset_param_value('a', a)",
		"try\na = 1;\nf(a)\ncatch\na = 2;\nend",
	} {
		if got := mustParse(t, preamble+text, Options{}).Lookup("a").Value; !math.IsNaN(got) {
			t.Errorf("%s\ngives %g, want no value", text, got)
		}
	}
}

func TestPriorsInAnArmThatDoesNotRunAreLeftOut(t *testing.T) {
	file := mustParse(t, preamble+`wide = 0;
		if wide
			estimated_params; a, normal_pdf, 0, 9; b, normal_pdf, 0, 9; end;
		else
			estimated_params; a, normal_pdf, 0, 1; end;
		end
		if wide
			estimated_params_bounds; a, -9, 9; end;
		end`, Options{})
	if got := file.Estimated; len(got) != 1 || got[0].SD != 1 || !math.IsNaN(got[0].Lower) {
		t.Errorf("got %+v", got)
	}
}

func TestMatlabThatChangesParametersIsRefused(t *testing.T) {
	for _, text := range []string{
		"eval(['M_.params(i) = ' name ';'])",
		"eval(['set_param_value(''' name ''', 1)'])",
		"M_ = set_all_parameters(x, estim_params_, M_);",
	} {
		text = preamble + "a = 0;\n" + text
		if _, err := Parse("m.mod", []byte(text), Options{}); err == nil || !strings.Contains(err.Error(), "changes parameters") {
			t.Errorf("%s\ngives %v", text, err)
		}
		mustParse(t, text, Options{Values: map[string]float64{"a": 1}})
	}
}

func TestWaysToTurnOffTheSteadyStateCheck(t *testing.T) {
	for text, want := range map[string]bool{
		"options_.steadystate.nocheck = 1;":                 true,
		"unit_root_vars y;":                                 true,
		"calib_smoother(diffuse_filter);":                   true,
		"steady(nocheck);":                                  true,
		"stoch_simul;\noptions_.steadystate.nocheck = 1;":   false,
		"steady(nocheck);\noptions_.steadystate.nocheck=0;": false,
	} {
		if got := mustParse(t, preamble+text, Options{}).NoSteadyCheck; got != want {
			t.Errorf("%s\ngives %v", text, got)
		}
	}
}

func TestOptionsOnTheFirstLine(t *testing.T) {
	const text = `// --+ options: nostrict, -DA=2 -DB=3 -DC +--
	var y spare; parameters a; a = @{A + 10*B + 100*C}; model; y = a*e; end; initval; gone = 1; end;`
	file := mustParse(t, text, Options{Defines: map[string]string{"B": "4"}})
	if a := file.Lookup("a").Value; a != 142 {
		t.Errorf("a = %g", a)
	}
	if got := file.Names(Variable, Shock); !slices.Equal(got, []string{"y", "e"}) || len(file.Notes) != 3 {
		t.Errorf("the names are %v, with the notes %q", got, file.Notes)
	}
}
