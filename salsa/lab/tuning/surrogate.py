"""A Gaussian process that predicts the loss of a point from noisy runs (Rasmussen and Williams, chapters 2 and 5)."""

import math

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from salsa.kernel import Floats, Ints

# The cost is cubic, so only the latest runs count, and fewer still for the length scales.
MOST_RUNS, MOST_RUNS_FOR_SCALES = 900, 300
REFIT_GROWTH, MOST_ITERATIONS = 1.4, 20
# The priors of the three variances, for losses with a variance of 1.
SIGNAL, BLOCK, NOISE = 1.0, 0.2, 0.3
JITTER = 1e-6


class Surrogate:
    """Its kernel is Matérn 5/2 with a length scale for each feature, plus an offset for each block of runs."""

    def __init__(self, features: int) -> None:
        # Longer scales with more features (Hvarfner, Hellsten and Nardi), since most of them matter little.
        self.prior = np.log([*[0.4 * math.sqrt(features)] * features, SIGNAL, BLOCK, NOISE])
        self.logarithms, self.fitted_on = self.prior.copy(), 0

    def fit(self, points: Floats, blocks: Ints, losses: Floats, rng: np.random.Generator) -> None:
        count, points, blocks, losses = len(losses), points[-MOST_RUNS:], blocks[-MOST_RUNS:], losses[-MOST_RUNS:]
        self.unit = float(losses.std()) or 1.0
        targets = (losses - losses.mean()) / self.unit
        if count >= REFIT_GROWTH * self.fitted_on:
            some = rng.permutation(len(targets))[:MOST_RUNS_FOR_SCALES]
            self.fitted_on, self.logarithms = count, self._likeliest(points[some], blocks[some], targets[some])
        self.scales, (self.signal, block, noise) = np.split(np.exp(self.logarithms), [-3])
        self.points, self.noise = points / self.scales, self.unit * math.sqrt(noise)
        covariance = self.signal * _matern(self.points, self.points)[0] + block * np.equal.outer(blocks, blocks)
        self.factor = np.linalg.cholesky(covariance + (noise + JITTER) * np.eye(len(targets)))
        self.weights = cho_solve((self.factor, True), targets)

    def mean(self, points: Floats) -> Floats:
        """Up to a constant."""
        found: Floats = self.unit * self.weights @ self._across(points / self.scales)
        return found

    def cautious(self, points: Floats, reference: Floats, caution: float) -> Floats:
        """The mean, plus `caution` deviations of each point's difference from the reference."""
        scaled = np.vstack([reference, points]) / self.scales
        explained = solve_triangular(self.factor, self._across(scaled), lower=True)
        prior = 2 * self.signal * (1 - _matern(scaled[:1], scaled[1:])[0][0])
        variance = prior - ((explained[:, 1:] - explained[:, :1]) ** 2).sum(0)
        found: Floats = self.mean(points) + caution * self.unit * np.sqrt(np.maximum(variance, 0))
        return found

    def draw(self, points: Floats, count: int, width: float, rng: np.random.Generator) -> Floats:
        """Losses that the points may well have, in a row for each draw. `width` multiplies their deviations."""
        scaled = points / self.scales
        across = self._across(scaled)
        explained = solve_triangular(self.factor, across, lower=True)
        covariance = self.signal * (_matern(scaled, scaled)[0] + JITTER * np.eye(len(points))) - explained.T @ explained
        deviations = rng.standard_normal((count, len(points))) @ np.linalg.cholesky(covariance).T
        found: Floats = self.unit * (self.weights @ across + width * deviations)
        return found

    def _across(self, scaled: Floats) -> Floats:
        """The covariances of the runs with these points, in a row for each run."""
        found: Floats = self.signal * _matern(self.points, scaled)[0]
        return found

    def _likeliest(self, points: Floats, blocks: Ints, targets: Floats) -> Floats:
        same_block, identity = np.equal.outer(blocks, blocks), np.eye(len(targets))

        def negative_log_posterior(logarithms: Floats) -> tuple[float, Floats]:
            scales, (signal, block, noise) = np.split(np.exp(logarithms), [-3])
            scaled, offsets = points / scales, logarithms - self.prior
            correlation, slope = _matern(scaled, scaled)
            terms = signal * correlation, block * same_block, noise * identity
            factor = cho_factor(sum(terms) + JITTER * identity, lower=True)
            weights = cho_solve(factor, targets)
            residual = cho_solve(factor, identity) - np.outer(weights, weights)
            pull = residual * signal * slope
            by_scale = pull.sum(1) @ scaled**2 - (scaled * (pull @ scaled)).sum(0)
            gradient = np.append(by_scale, [(residual * term).sum() / 2 for term in terms])
            value = targets @ weights / 2 + np.log(np.diag(factor[0])).sum()
            return value + offsets @ offsets / 2, gradient + offsets

        bounds = [(centre - 5, centre + 4) for centre in self.prior]
        options = {"maxiter": MOST_ITERATIONS}
        found: Floats = minimize(negative_log_posterior, self.logarithms, jac=True, bounds=bounds, options=options).x
        return found


def _matern(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The correlations, and minus twice their derivatives by the squared distance."""
    distance = math.sqrt(5) * cdist(first, second)
    decay = np.exp(-distance)
    return (1 + distance + distance**2 / 3) * decay, 5 / 3 * (1 + distance) * decay
