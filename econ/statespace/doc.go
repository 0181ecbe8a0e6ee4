// Package statespace filters, smooths and simulates state-space models.
//
// A model takes one of two forms. A [Linear] has matrices that may be constant,
// periodic or different in every period, and [Linear.Aggregate] adapts it to data
// of mixed frequencies. A [Model] is quadratic in its states and may switch between
// regimes, as the second-order solution of a DSGE model does.
//
// [Filter], [Smooth], [Forecast] and [Simulate] take either form and return results
// with names and dates. On a Linear they are exact. On a Model they use the extended
// Kim filter, and two slower filters give the likelihood of the quadratic model
// itself: [Invert] if as many series are measured exactly as there are shocks, and
// [ParticleFilter] if every series has an error.
//
// For samplers, [Kalman], [Kim], [Inversion] and [Particle] give the likelihood alone
// and reuse their storage. [Kalman.Draw] and [VolatilitySampler] are steps of a Gibbs
// sweep. To estimate a model without writing a sampler, see econ.NewStateSpace.
//
// A [StochasticVolatility] is a Linear whose variances and intercepts follow log-normal
// processes. It has its own particle filter and smoother, [VolatilityFilter].
//
// # Conventions
//
// Matrices are slices of rows. A transition matrix is indexed [from][to]. The
// initial distribution is that of the period before the first observation, and is
// the stationary one unless it is given. States listed in Diffuse start with an infinite
// variance, which is treated exactly. Regimes count from 1 in names and messages. Missing data are NaN. Log-likelihoods
// include their 2π constants.
package statespace
