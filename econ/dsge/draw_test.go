package dsge_test

import (
	"testing"

	"github.com/econb/econb/econ"
	"github.com/econb/econb/econ/dsge"
	"github.com/econb/econb/econ/papers/amisanotristani"
	"github.com/econb/econb/internal/testenv"
)

const growthModel = `var c k a; varexo e; parameters beta alpha rho; beta = 0.99; alpha = 0.33; rho = 0.9;
model;
  1/c = beta/c(+1)*(alpha*exp(a(+1))*k^(alpha-1) + 0.975);
  c + k = exp(a)*k(-1)^alpha + 0.975*k(-1);
  a = rho*a(-1) + e;
end;
steady_state_model; k = (alpha/(1/beta - 0.975))^(1/(1-alpha)); c = k^alpha - 0.025*k; a = 0; end;
shocks; var e; stderr 0.01; end;
estimated_params; rho, beta_pdf, 0.9, 0.05; end;
varobs c;`

// BenchmarkDraw times what a sampler does with each draw: it solves, verifies and filters 160 periods.
// In a CPU profile the checks are the methods called verify.
func BenchmarkDraw(b *testing.B) {
	for _, c := range []struct {
		name string
		load func() (*dsge.Model, error)
	}{
		{"small", func() (*dsge.Model, error) { return dsge.Parse("growth.mod", growthModel) }},
		{"regions", func() (*dsge.Model, error) { return dsge.Load(testenv.Root(b, "bench", "regions.mod")) }},
		{"AmisanoTristani", amisanotristani.Model},
	} {
		b.Run(c.name, func(b *testing.B) {
			likelihood, theta := prepare(b, c.load)
			var logLik float64
			for b.Loop() {
				err := likelihood.Solve(theta)
				if err == nil {
					logLik, err = likelihood.Filter(1)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			b.Logf("log-likelihood %.12f", logLik)
		})
	}
}

func prepare(b *testing.B, load func() (*dsge.Model, error)) (econ.Likelihood, []float64) {
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	model, err := load()
	check(err)
	solution, err := model.Solve(nil)
	check(err)
	data, err := solution.Simulate(160, 1, model.Observables()...)
	check(err)
	likelihood, err := model.Likelihood(data, econ.FilterOptions{})
	check(err)
	theta, err := econ.Params{}.Vector(model.Parameters())
	check(err)
	return likelihood, theta
}
