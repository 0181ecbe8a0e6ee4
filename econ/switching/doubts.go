package switching

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// With manyRegimes or more, the highest peak is often one to which few starts lead.
const manyRegimes = 4

// confirmedSearch is [machine.search], done a second time from other starts unless several of the first led to the same peak.
// With many regimes it is always done twice. Both searches also start from the earlier peaks.
func (m *machine) confirmedSearch(ctx context.Context, options Search, posterior bool, earlier ...peak) (outcome, error) {
	const enoughFinds, agreement, otherStream = 5, 0.01, 0x9e3779b97f4a7c15
	first, err := m.search(ctx, options, posterior, earlier...)
	if err != nil || first.finds >= enoughFinds && m.transitions.joint < manyRegimes || m.imposed != nil || m.transitions.states == 1 {
		return first, err
	}
	second, err := m.search(ctx, Search{Starts: options.Starts, Seed: options.Seed ^ otherStream}, posterior, earlier...)
	if errors.Is(err, errNoPeak) {
		first.disagreement = math.Inf(1)
		return first, nil
	} else if err != nil {
		return outcome{}, err
	}
	if second.height > first.height+agreement {
		first, second = second, first
	}
	if gap := first.height - second.height; gap > agreement {
		first.disagreement = gap
	}
	first.exact, first.others = max(first.exact, second.exact), slices.Concat(first.others, []peak{second.peak}, second.others)
	slices.SortStableFunc(first.others, higherFirst)
	return first, nil
}

// maximumWarnings are all the doubts about a maximum of the likelihood.
func (m *machine) maximumWarnings(found outcome) []string {
	warnings := slices.Concat(m.sizeWarnings(), found.warnings(), found.rivalWarnings())
	if !found.converged {
		warnings = append(warnings, fmt.Sprintf("EM was still rising after %d steps: the regimes are poorly identified.", finalSteps))
	}
	return warnings
}

// warnings say why the peak may not be the one that the user wants.
func (o outcome) warnings() []string {
	var warnings []string
	const advice = "so a higher peak may exist. Ask for more starts, or use fewer regimes."
	if math.IsInf(o.disagreement, 1) {
		warnings = append(warnings, "One of two independent searches found no peak at all, "+advice)
	} else if o.disagreement > 0 {
		warnings = append(warnings, fmt.Sprintf("Two independent searches ended %.2f log points apart, %s", o.disagreement, advice))
	}
	if o.exact > 0 {
		warnings = append(warnings, fmt.Sprintf("The likelihood has no maximum, since %v. This is a lesser peak: give the variance a prior.", exactFit{o.exact}))
	}
	if o.quiet > 0 {
		warnings = append(warnings, fmt.Sprintf("A regime of only %.0f observations has under a tenth of another's standard deviation, "+
			"as can happen by chance. Give the variance a prior, and see whether the regime remains.", o.quiet))
	}
	return warnings
}

// rivalWarnings tell of a peak that fits as well as the highest with other regimes, or of many that come near.
func (o outcome) rivalWarnings() []string {
	const asHigh, near, many = 0.5, 5, 5
	rivals := []peak{o.peak}
	for _, other := range o.others {
		if o.height-other.height < near && !slices.ContainsFunc(rivals, func(known peak) bool { return sameRegimes(known.paths, other.paths) }) {
			rivals = append(rivals, other)
		}
	}
	if len(rivals) >= many {
		return []string{fmt.Sprintf("At least %d peaks with different regimes lie within %d log points of each other, so another seed may find a higher one. "+
			"Use fewer regimes.", len(rivals), near)}
	}
	for _, other := range o.others {
		if gap := o.height - other.height; other.final && gap < asHigh && !sameRegimes(other.paths, o.paths) {
			return []string{fmt.Sprintf("Another peak, only %.2f log points lower, dates the regimes differently: the data do not tell the two apart.", max(gap, 0))}
		}
	}
	return nil
}

// sizeWarnings say if the sample is too short for the parameters.
func (m *machine) sizeWarnings() []string {
	const leastEach = 3
	if values := m.sample.observations() * m.model.explained; values < leastEach*m.model.freeParameters() {
		return []string{fmt.Sprintf("%d parameters are fitted to %d values, fewer than %d each, so the estimates and their errors mean little. "+
			"Use fewer regimes or lags, or give proper priors.", m.model.freeParameters(), values, leastEach)}
	}
	return nil
}

// sameRegimes reports whether two sets of paths, [chain][period], divide the sample in much the same way, whatever their labels.
func sameRegimes(a, b [][]int) bool {
	const leastOverlap = 0.7 // of the periods in either of two regimes, the share that lie in both
	for k := range a {
		inA, inB, inBoth := map[int]float64{}, map[int]float64{}, map[[2]int]float64{}
		for t, regime := range a[k] {
			inA[regime]++
			inB[b[k][t]]++
			inBoth[[2]int{regime, b[k][t]}]++
		}
		matched := 0
		for pair, both := range inBoth {
			if both > leastOverlap*(inA[pair[0]]+inB[pair[1]]-both) {
				matched++
			}
		}
		if matched < max(len(inA), len(inB)) {
			return false
		}
	}
	return true
}
