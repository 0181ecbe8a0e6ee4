package perturb

// FailureKind says why a model has no unique stable solution.
type FailureKind int

// The kinds of failure.
const (
	Explosive     FailureKind = iota // more unstable roots than forward-looking variables
	Indeterminate                    // fewer
	RankFailure                      // as many, but the stable roots do not belong to the states
	Singular                         // the linearised equations do not determine every variable
	NotFinite                        // a derivative is infinite or not a number
	NoConvergence                    // an iteration of the solver did not settle
	Inaccurate                       // the rule, put back into the equations, does not satisfy them
)

// Failure is the error of [Layout.Solve].
type Failure struct {
	Kind FailureKind
	// Unstable counts the roots outside the unit circle, for the first three kinds.
	Unstable int
	// Equation, counted from 0, is one that an inaccurate rule fails.
	Equation int
}

func (f *Failure) Error() string {
	return [...]string{
		Explosive:     "no stable solution",
		Indeterminate: "many stable solutions",
		RankFailure:   "rank condition fails",
		Singular:      "singular equations",
		NotFinite:     "derivative not finite",
		NoConvergence: "solver did not converge",
		Inaccurate:    "inaccurate solution",
	}[f.Kind]
}
