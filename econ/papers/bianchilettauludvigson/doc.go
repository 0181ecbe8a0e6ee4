// Package bianchilettauludvigson replicates Bianchi, Lettau and Ludvigson (2016),
// "Monetary Policy and Asset Valuation: Evidence from a Markov-Switching cay",
// NBER Working Paper 22572.
//
// The paper lets the intercept of the cointegrating relation between log
// consumption c, wealth a and labour income y switch between two regimes, and
// then imposes the regimes' dates on a VAR of growth, inflation and the federal
// funds rate.
//
// [Data] reads the authors' file, which does not ship with econb; without it the
// data are [Simulated], and say so. [Build] makes c, a and y from the national
// accounts instead. [Model] is the regression and [Cay] its residual.
// [Report] makes every table and figure, the VAR's too, and the scorecard.
package bianchilettauludvigson
