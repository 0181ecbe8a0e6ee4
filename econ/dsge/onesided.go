package dsge

import "errors"

func (o ReportOptions) checkOneSided() error {
	switch {
	case !(o.OneSidedHPFilter > 0) || o.HPFilter != 0 || o.BandPass != [2]float64{}:
		return errors.New("choose one filter, and give the one-sided Hodrick-Prescott filter a positive λ")
	case o.Periods == 0:
		return errors.New("the one-sided Hodrick-Prescott filter needs simulated moments; add periods=10000 to stoch_simul")
	}
	return nil
}

// removeOneSidedTrend subtracts from each value the end of the Hodrick-Prescott trend of the values up to it.
// That is the Kalman filter of y = trend + noise, where the trend's second difference has 1/λ of the noise's variance.
// Under a diffuse start the first two values are their own trend, each with the variance of the noise.
func removeOneSidedTrend(y []float64, lambda float64) {
	trend, before := y[1], y[0]
	variance, covariance, varianceBefore := 1.0, 0.0, 1.0
	y[0], y[1] = 0, 0
	for t := 2; t < len(y); t++ {
		trend, before = 2*trend-before, trend
		variance, covariance, varianceBefore = 4*variance-4*covariance+varianceBefore+1/lambda, 2*variance-covariance, variance

		surprise, total := y[t]-trend, variance+1
		trend, before = trend+variance/total*surprise, before+covariance/total*surprise
		variance, covariance, varianceBefore = variance/total, covariance/total, varianceBefore-covariance*covariance/total
		y[t] -= trend
	}
}
