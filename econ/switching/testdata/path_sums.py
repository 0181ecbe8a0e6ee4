"""Writes path_sums.json: marginal likelihoods as sums over paths of regimes, with the parameters integrated out.

The regimes are equally likely before the sample. Run it in this folder; it needs numpy, scipy and pandas.
"""
import itertools
import json

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import gammaln, logsumexp

LOG_SD = np.linspace(-4, 4, 400)
VARIANCE = np.exp(2 * LOG_SD)


def level_likelihood(y, member, mean, sd):
    """Each row of member picks a regime's periods. The result is by row and variance, with the level integrated out."""
    n = member.sum(1)[:, None]
    average = (member @ y)[:, None] / np.maximum(n, 1)
    squares = (member @ y**2)[:, None] - n * average**2
    total = VARIANCE + n * sd**2
    return (-n / 2 * np.log(2 * np.pi) - (n - 1) * LOG_SD - np.log(total) / 2
            - squares / (2 * VARIANCE) - n * (average - mean) ** 2 / (2 * total))


def variance_weights(sigma):
    return stats.invgamma.logpdf(VARIANCE, 2, scale=2 * sigma**2) + np.log(2 * VARIANCE * (LOG_SD[1] - LOG_SD[0]))


def path_probability(paths, regimes, count, stays):
    """Each row of the transition matrix is Dirichlet, unless stays fixes its probability of staying."""
    by_start = []
    for before in range(regimes):
        earlier = np.column_stack([np.full(len(paths), before, paths.dtype), paths[:, :-1]])
        total = -np.log(regimes)
        for i in range(regimes):
            moves = np.array([((earlier == i) & (paths == j)).sum(1) for j in range(regimes)])
            if i in stays:
                total = total + moves[i] * np.log(stays[i]) + moves[1 - i] * np.log(1 - stays[i])
            else:
                total = (total + (gammaln(moves + count) - gammaln(count)).sum(0)
                         - gammaln(moves.sum(0) + regimes * count) + gammaln(regimes * count))
        by_start.append(total)
    return logsumexp(by_start, axis=0)


def two_levels(priors, count=2, stays=None):
    """The level and the variance switch, and all paths are summed."""
    y = pd.read_csv("two-levels.csv").y.to_numpy()
    paths = np.array(list(itertools.product(range(len(priors)), repeat=len(y))), dtype=np.int8)
    subsets, bits = np.array(list(itertools.product([0, 1], repeat=len(y)))), 2 ** np.arange(len(y))[::-1]
    total = path_probability(paths, len(priors), count, stays or {})
    for regime, prior in enumerate(priors):
        total += logsumexp(level_likelihood(y, subsets, *prior) + variance_weights(1), axis=1)[(paths == regime) @ bits]
    return logsumexp(total)


def three_steps(own_variances):
    """Two regimes cover three levels. Paths with more than three switches are left out: they hold under 1% of the mass."""
    y = np.repeat([-3, 0.02, 3], 20) + np.tile([0.3, -0.3], 30)
    dates = [d for switches in range(4) for d in itertools.combinations(range(1, len(y)), switches)]
    paths = np.array([np.searchsorted(d, np.arange(len(y)), side="right") % 2 for d in dates])
    first, second, weights = level_likelihood(y, 1 - paths, 0, 3), level_likelihood(y, paths, 0, 3), variance_weights(0.5)
    total = path_probability(paths, 2, 2, {}) + np.log(2)
    if own_variances:
        total += logsumexp(first + weights, axis=1) + logsumexp(second + weights, axis=1)
    else:
        total += logsumexp(first + second + weights, axis=1)
    upper = paths[:, 30] == paths[:, 10]  # the middle level joins the lowest, so the two means sum to more than zero
    return {"evidence": logsumexp(total), "upper": np.exp(logsumexp(total[upper]) - logsumexp(total))}


alike, unlike = [(2, 3)] * 3, [(1, 2), (2.5, 2), (2, 3)]
sums = {
    "levels": {
        "two": two_levels(alike[:2]), "three": two_levels(alike),
        "two unlike": two_levels(unlike[:2]), "three unlike": two_levels(unlike),
        "one fixed": two_levels(alike[:2], stays={0: 0.7}), "both fixed": two_levels(alike[:2], stays={0: 0.8, 1: 0.8}),
        "rare moves": two_levels(alike[:2], count=0.05),
    },
    "steps": {"intercept": three_steps(False), "and variance": three_steps(True)},
}
with open("path_sums.json", "w") as file:
    json.dump(sums, file, indent=1)
