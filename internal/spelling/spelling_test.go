package spelling

import "testing"

func TestHint(t *testing.T) {
	known := []string{"beta", "gamma", "rho_z"}
	for name, want := range map[string]string{
		"btea":  `did you mean "beta"?`,
		"GAMMA": `did you mean "gamma"?`,
		"rhoz":  `did you mean "rho_z"?`,
		"kappa": "choose from beta, gamma, rho_z",
	} {
		if got := Hint(name, known); got != want {
			t.Errorf("Hint(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestHintPutsTheNearestNamesFirst(t *testing.T) {
	if got, want := Hint("GDP_real", []string{"CPI", "GDPDEF", "GS10", "GDP", "real_rate"}), "choose from real_rate, GDP, GDPDEF, CPI, GS10"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := Hint("Table A1", []string{"Table 1", "Table A2", "Table A.1"}), `did you mean "Table A.1"?`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
