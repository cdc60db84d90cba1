"""The errors of a line's parameters, by a sandwich that survives unequal spreads.

The parameters are the coefficients, as `Design` has them, and then log sigma. Each
independent unit's score is scaled as the jackknife would scale it: for rows that is
HC3.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from .._blocks import Array, Index
from .._fit.replicates import freedom_of_groups, slow_cosines
from .._fit.variance import Variance, of_slow_cosines
from .search import Found

# A unit with this much leverage is fitted exactly, so its residuals show no error.
FULL_LEVERAGE = 1 - 1e-6
# Satterthwaite's degrees of freedom count this much more, as the scaled scores
# overstate.
LENIENCE = 1.25
# No error is less than this fraction of the line, lest rounding pass for an effect.
ROUNDING = 1e-13
# A column mixes neighbouring cosines, so they count for this fraction of their number.
COSINES_WORTH = 0.6
# Of a cosine's variance, at least this much is taken to be left in the residuals.
LEAST_LEFT = 0.05


class Errors:
    def __init__(self, found: Found) -> None:
        self.sample = sample = found.residuals
        self.z, self.weights = found.likelihood.z, sample.weights
        self.known = known = found.likelihood.derivatives(found.line)
        count = len(self.z)

        to_plain = np.eye(count + 1)
        to_plain[:-1, :-1] = found.line.sigma * found.likelihood.design.whitening.T
        self.to_plain = to_plain
        #: from a unit's scores to its influence on the parameters
        self.bread = to_plain @ np.linalg.pinv(known.curvature, hermitian=True)

        by_units = self._by_rows if sample.groups is None else self._by_groups
        influences, pulls, self.most_freedom = by_units()
        rounding = ROUNDING * (1 + np.abs(found.line.coefficients).sum())
        self.cov = influences @ influences.T + rounding**2 * np.eye(count + 1)
        squares = (to_plain[:-1, :-1] @ pulls) ** 2
        squares /= squares.sum(axis=1, keepdims=True)
        if sample.kind == "counts" and sample.groups is None:
            counted = 1 / (squares**2 @ (1 / (self.weights * sample.size)))
        else:
            counted = 1 / (squares**2).sum(axis=1)
        #: the degrees of freedom of each parameter
        self.freedom = np.clip(
            np.append(LENIENCE * counted, np.inf), 1, self.most_freedom
        )
        #: of a series, a row of the parameters' changes for each slow cosine
        self.changes = self._by_cosines() if sample.time_series else None

    def _by_rows(self) -> tuple[Array, Array, float]:
        """Return the units' influences and pulls on the line, and their freedom."""
        sample, z, known = self.sample, self.z, self.known
        errors, own_weights = np.sqrt(sample.variances), sample.variances / self.weights
        leverage = own_weights * np.einsum("ij,ij->j", z, z)
        is_exact = leverage > FULL_LEVERAGE
        by_mu = np.where(is_exact, 0, known.by_mu / (1 - leverage))
        scores = np.vstack([z * by_mu, known.by_sigma / (1 - own_weights)]) * errors

        pulls = z * errors
        influences = np.hstack([self.bread @ scores, self._unseen(pulls[:, is_exact])])
        return influences, pulls, max(sample.size - len(z), 1)

    def _by_groups(self) -> tuple[Array, Array, float]:
        groups: Any = self.sample.groups
        pulls, products = self._sums(groups, self.z), self._products(groups)
        masses = np.bincount(groups, self.weights).astype(float)

        leverage, axes = np.linalg.eigh(products)
        is_exact = leverage > FULL_LEVERAGE
        scales = np.where(is_exact, 0, 1 / (1 - leverage))
        by_mu = self._sums(groups, self.z * self.known.by_mu)
        by_mu = np.einsum("gij,gj,gkj,kg->ig", axes, scales, axes, by_mu, optimize=True)
        by_sigma = self._sums(groups, self.known.by_sigma[None]) / (1 - masses)
        scores = math.sqrt(1 - 1 / masses.size) * np.vstack([by_mu, by_sigma])

        unseen = self._unseen(pulls[:, is_exact.any(axis=1)])
        influences = np.hstack([self.bread @ scores, unseen])
        return influences, pulls, freedom_of_groups(masses)

    def _unseen(self, pulls: Array) -> Array:
        """A unit that is fitted exactly may be off as a whole, by a row's error."""
        spare = max(self.sample.size - len(self.z), 1e-6)
        return self.to_plain[:, :-1] @ pulls * math.sqrt(self.sample.size / spare)

    def _by_cosines(self) -> Array:
        """The line takes up part of each cosine, as a trend does: make that good."""
        stretches, cosines = slow_cosines(self.sample)
        by_mu = cosines @ self._sums(stretches, self.z * self.known.by_mu).T
        by_sigma = cosines @ self._sums(stretches, self.known.by_sigma[None]).T

        products = self._products(stretches)
        taken, whole = (np.tensordot(x, products, 1) for x in (cosines, cosines**2))
        left, axes = np.linalg.eigh(whole - taken @ taken)
        scales = np.clip(left, LEAST_LEFT, 1) ** -0.5
        by_mu = np.einsum("cij,cj,ckj,ck->ci", axes, scales, axes, by_mu)
        return np.hstack([by_mu, by_sigma]) @ self.bread.T

    def _sums(self, units: Index, rows: Array) -> Array:
        return np.array([np.bincount(units, self.weights * row) for row in rows])

    def _products(self, units: Index) -> Array:
        """Return each unit's part of the whitened design's products with itself."""
        return np.array([self._sums(units, row * self.z) for row in self.z]).T

    def variance(self, gradient: Array) -> Variance:
        """Take a statistic's derivative by each parameter, in its first dimension."""
        flat, shape = gradient.reshape(len(gradient), -1), gradient.shape[1:]
        value = np.maximum(((self.cov @ flat) * flat).sum(axis=0), 0)
        parts = np.diag(self.cov)[:, None] * flat**2
        with np.errstate(all="ignore"):
            freedom = parts.sum(axis=0) ** 2 / (1 / self.freedom @ parts**2)
        freedom = np.fmin(freedom, self.most_freedom)

        if self.changes is not None:  # a series is no surer than independent rows
            slow = of_slow_cosines(self.changes @ flat)
            slow_freedom = np.maximum(COSINES_WORTH * slow.freedom, 1)
            freedom = np.where(slow.value > value, slow_freedom, freedom)
            value = np.maximum(slow.value, value)
        return Variance(value.reshape(shape), freedom.reshape(shape))

    @np.errstate(all="ignore")
    def pvalue(self, places: Index, estimates: Array) -> float:
        """Test that some parameters are all 0, by Wald's statistic as Hotelling's."""
        count = places.size
        each = self.variance(np.eye(len(self.cov))[:, places])
        cov = self.cov if self.changes is None else self.changes.T @ self.changes
        cov = cov[np.ix_(places, places)]
        if not np.diag(cov).all():  # a series that is fitted exactly
            cov = self.cov[np.ix_(places, places)]
        spreads, scaled = np.sqrt(np.diag(cov)), estimates / np.sqrt(each.value)
        inverse = np.linalg.pinv(cov / np.outer(spreads, spreads), hermitian=True)

        # Levels pool their degrees of freedom, as in a one-way analysis of variance.
        pooled = count / (1 / each.freedom).sum() * (count + 1) / 2
        most = self.most_freedom if self.changes is None else len(self.changes)
        freedom = min(pooled, most) if count > 1 else pooled
        spare = freedom - count + 1
        if not spare > 0:
            return 1.0
        ratio = scaled @ inverse @ scaled * spare / freedom / count
        return float(special.fdtrc(count, spare, ratio))
