package perturb

import (
	"cmp"
	"math"

	"github.com/econb/econb/econ/internal/linalg"
)

// defaultModulus is the modulus up to which a root counts as stable. It is Dynare's,
// and admits unit roots.
const defaultModulus = 1 + 1e-6

// stableModulus returns the file's qz_criterium, or else defaultModulus.
func (l *Layout) stableModulus() float64 { return cmp.Or(l.model.File.StableModulus, defaultModulus) }

// firstOrder finds F and P. The quadratic matrix equation is solved by doubling, which
// is quick and proves uniqueness when it converges. Otherwise, as with a unit root or
// when the Blanchard-Kahn conditions fail, the QZ decomposition counts the roots.
func (s *solver) firstOrder() error {
	const resolution = 1e-5 // of the doubling, which knows only the unit circle
	if s.explosiveProcesses() == 0 && math.Abs(s.Layout.stableModulus()-1) < resolution {
		if rule, ok := s.ruleByDoubling(); ok && s.completeLags(rule) && s.reproduces(rule) {
			return s.completeExogenous()
		}
	}
	s.byQZ = true
	rule, err := s.ruleByQZ()
	if err != nil {
		return err
	}
	if !s.completeLags(rule) || !s.refine(rule) {
		return &Failure{Kind: Singular}
	}
	return s.completeExogenous()
}

// refine improves a completed rule by a step of Newton's method, and completes it again. QZ leaves errors of
// one size in all coefficients, and this takes them out of the small ones. The step solves
//
//	Δ = gap + feedback[forward] Δ P.
func (s *solver) refine(rule linalg.Matrix) bool {
	const farthest = 1e-3 // a longer step might lead to an unstable solution
	step := s.gap(rule)
	lagSlope := s.arena.Block(s.arena.PickRows(s.slope, s.Layout.lagVariables), 0, 0, s.Lags, s.Lags)
	if !s.arena.Sylvester(s.arena.PickRows(s.feedback, s.led), step, lagSlope) || linalg.MaxAbs(step.Data) >= farthest*linalg.MaxAbs(rule.Data) {
		return true
	}
	linalg.AddScaled(rule.Data, 1, step.Data)
	return s.completeLags(rule)
}

// gap returns the forward-looking variables' rule in the completed solution, less the rule that it was made from.
func (s *solver) gap(rule linalg.Matrix) linalg.Matrix {
	gap := s.arena.Block(s.arena.PickRows(s.slope, s.led), 0, 0, len(s.led), s.Lags)
	linalg.AddScaled(gap.Data, -1, rule.Data)
	return gap
}

func (s *Solution) explosiveProcesses() int {
	count := 0
	for i := s.Lags; i < s.States(); i++ {
		if math.Abs(s.Slope.At(i, i)) > s.Layout.stableModulus() {
			count++
		}
	}
	return count
}

// eliminateLeads substitutes forward(t+1) = rule * lags(t) in the equations, and solves
// them for y(t). The columns of the result multiply x(t), then any further change in
// the forward-looking variables of t+1.
func (s *solver) eliminateLeads(rule linalg.Matrix) (linalg.Matrix, bool) {
	lead := s.jacobian.lead.RowRange(0, s.n)
	response := s.arena.Clone(s.jacobian.current.RowRange(0, s.n))
	through := s.arena.Mul(lead, rule)
	for i := range s.n {
		for j, variable := range s.Layout.lagVariables {
			response.Add(i, variable, through.At(i, j))
		}
	}
	s.response = s.arena.LU(s.n)
	if !s.response.Factor(response) {
		return linalg.Matrix{}, false
	}
	solved := s.arena.Matrix(s.n, s.States()+len(s.led))
	solved.SetBlock(0, 0, s.arena.Scaled(-1, s.jacobian.state.RowRange(0, s.n)))
	solved.SetBlock(0, s.States(), s.arena.Scaled(-1, lead))
	s.response.Solve(solved)
	return solved, true
}

// ruleByDoubling returns the X of forward(t) = X lags(t-1). It writes the model as
//
//	lags(t+k-1) = E lags(t-1) + Y forward(t+k)
//	forward(t)  = X lags(t-1) + F forward(t+k)
//
// for k = 1, 2, 4, ... Both E and F vanish if and only if there are as many roots inside the
// unit circle as lags, and none on it.
func (s *solver) ruleByDoubling() (linalg.Matrix, bool) {
	const (
		maxSteps = 19 // separates roots down to about 4e-5 from the unit circle
		vanished = 1e-8
	)
	arena, lags, leads := s.arena, s.Lags, len(s.led)
	guess := arena.Matrix(leads, lags)
	solved, ok := s.eliminateLeads(guess)
	if !ok { // the equations say too little about period t alone; almost any other guess serves
		for i := range guess.Data {
			guess.Data[i] = math.Sin(float64((i + 1) * (i + 2)))
		}
		if solved, ok = s.eliminateLeads(guess); !ok {
			return guess, false
		}
	}
	back, forth := arena.PickRows(solved, s.Layout.lagVariables), arena.PickRows(solved, s.led)
	d := newDoubling(arena,
		arena.Block(back, 0, 0, lags, lags), arena.Block(back, 0, s.States(), lags, leads),
		arena.Block(forth, 0, 0, leads, lags), arena.Block(forth, 0, s.States(), leads, leads))
	linalg.AddScaled(d.x.Data, -1, guess.Data)
	for range maxSteps {
		if linalg.MaxAbs(d.e.Data) < vanished && linalg.MaxAbs(d.f.Data) < vanished {
			linalg.AddScaled(d.x.Data, 1, guess.Data)
			return d.x, true
		}
		if !d.step() {
			break
		}
	}
	return d.x, false
}

// doubling is the state and the scratch space of ruleByDoubling.
type doubling struct {
	e, y, x, f         linalg.Matrix
	lu                 linalg.LU
	loop               linalg.Matrix // I - XY
	nextE, nextF       linalg.Matrix
	forwardX, forwardF linalg.Matrix // the forward variables half way, on the two ends
	halfwayE, halfwayY linalg.Matrix // the lags half way, on the two ends
}

func newDoubling(arena *linalg.Arena, e, y, x, f linalg.Matrix) doubling {
	lags, leads := e.Rows, f.Rows
	return doubling{
		e: e, y: y, x: x, f: f, lu: arena.LU(leads), loop: arena.Matrix(leads, leads),
		nextE: arena.Matrix(lags, lags), nextF: arena.Matrix(leads, leads),
		forwardX: arena.Matrix(leads, lags), forwardF: arena.Matrix(leads, leads),
		halfwayE: arena.Matrix(lags, lags), halfwayY: arena.Matrix(lags, leads),
	}
}

// step joins two stretches of k periods by solving for the variables between them.
func (d *doubling) step() bool {
	clear(d.loop.Data)
	d.loop.AddDiagonal(1)
	linalg.MulAdd(d.loop, -1, d.x, d.y)
	if !d.lu.Factor(d.loop) {
		return false
	}
	linalg.MulTo(d.forwardX, d.x, d.e)
	d.lu.Solve(d.forwardX)
	copy(d.forwardF.Data, d.f.Data)
	d.lu.Solve(d.forwardF)
	copy(d.halfwayE.Data, d.e.Data)
	linalg.MulAdd(d.halfwayE, 1, d.y, d.forwardX)
	linalg.MulTo(d.halfwayY, d.y, d.forwardF)

	linalg.MulAdd(d.x, 1, d.f, d.forwardX)
	linalg.MulAdd(d.y, 1, d.e, d.halfwayY)
	linalg.MulTo(d.nextE, d.e, d.halfwayE)
	linalg.MulTo(d.nextF, d.f, d.forwardF)
	d.e, d.nextE, d.f, d.nextF = d.nextE, d.e, d.nextF, d.f
	linalg.FlushTiny(d.e.Data)
	linalg.FlushTiny(d.f.Data)
	return true
}

// completeLags extends the forward-looking variables' rule to all variables. Of the
// response to exogenous states it finds the part that holds expectations of them at zero.
func (s *solver) completeLags(rule linalg.Matrix) bool {
	solved, ok := s.eliminateLeads(rule)
	if ok {
		s.slope = s.arena.Block(solved, 0, 0, s.n, s.States())
		s.feedback = s.arena.Block(solved, 0, s.States(), s.n, len(s.led))
	}
	return ok
}

// reproduces reports whether the completed solution gives back the rule that it was
// made from, which guards against rounding errors in the doubling.
func (s *solver) reproduces(rule linalg.Matrix) bool {
	const tolerance = 1e-12
	gap := s.gap(rule)
	for i := range gap.Rows {
		if !(linalg.MaxAbs(gap.Row(i)) <= tolerance*(1+linalg.MaxAbs(rule.Row(i)))) {
			return false
		}
	}
	return true
}

// completeExogenous adds the effect of expecting each exogenous state to persist, with
// coefficient ρ: its column of F solves g = g0 + ρ feedback g[forward].
func (s *solver) completeExogenous() error {
	forwardFeedback := s.arena.PickRows(s.feedback, s.led)
	for j := s.Lags; j < s.States(); j++ {
		persistence := s.Slope.At(j, j)
		if persistence == 0 {
			continue
		}
		forward := s.arena.Vector(len(s.led))
		for i, variable := range s.led {
			forward[i] = s.slope.At(variable, j)
		}
		if !s.arena.SolveShifted(persistence, forwardFeedback, forward) {
			return &Failure{Kind: Singular}
		}
		for i := range s.n {
			s.slope.Add(i, j, persistence*linalg.Dot(s.feedback.Row(i), forward))
		}
	}
	s.Slope.SetBlock(0, 0, s.arena.PickRows(s.slope, s.Layout.lagVariables))
	return nil
}
