// Package perturb solves a model E f(y(t-1), y(t), y(t+1), u(t)) = 0 by
// perturbation, with shock variances that follow a Markov chain s(t), and prices
// assets on the solution.
//
// The state x(t) holds the lagged endogenous variables and then the exogenous
// processes of period t, all as deviations from the steady state. To second order
//
//	y(t)   = steady + ky[s(t)] + F x(t) + x(t)'E x(t)/2
//	x(t+1) =          kx[s(t)] + P x(t) + x(t)'G x(t)/2 + innovation(t+1),
//
// where s(t) sets the variance of the innovation. Only the intercepts depend on the
// regime (Amisano and Tristani, 2011). The first line is a [Rule], the second a [Law].
//
// With one regime the solution extends to order 3, which adds a cubic term and a
// correction of the slope for risk.
package perturb
