// Package switching estimates Markov-switching regressions, autoregressions and VARs.
//
// [NewRegression], [NewInterceptAR], [NewMeanAR] and [NewVAR] describe a model by
// the names of columns in a frame. The same model then serves both kinds of inference:
//
//   - its Maximize method gives maximum-likelihood [Estimates], by EM from many starts;
//   - [econ.Estimate] draws from the posterior with the model's Gibbs sampler.
//
// What depends on parameters takes [econ.Params] and the data, so it works
// at an estimate and, for posterior bands, at each draw: Filtered, Smoothed,
// Forecast, [Regression.Deviations], [VAR.Projections] and [VAR.System].
//
// # Conventions
//
// Regimes are numbered from one. Hij is the probability of a move from regime i
// to regime j. The likelihood conditions on the first lags. The sample runs from
// the first to the last period in which nothing is missing; an incomplete period
// between them adds nothing to the likelihood, but the chain runs through it. Forecasts
// also condition on whatever the rows after the sample give.
//
// Models, estimates and systems are immutable and safe across goroutines. The
// same seed gives the same results.
package switching
