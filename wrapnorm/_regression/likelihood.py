"""The one likelihood, of rows or of groups, with each row's scores."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import linalg, sparse

from .. import _kernels
from .._blocks import Array, Index
from .._data.sample import Sample
from .offsets import Block, Integral
from .parameters import Parameters
from .rows import terms

ROWS_A_BLOCK = 2048
# A direction with less of its variance within the groups is constant in each.
NO_VARIATION = 1e-12


class Weights(NamedTuple):
    """A row stands for `repeats` observations, and its unit's term counts `importance`
    times. The unit is its group, or else the row itself.
    """

    repeats: Array
    importance: Array
    #: the number of each row's group, if there are any
    groups: Index | None

    @classmethod
    def of(cls, sample: Sample) -> Self:
        """Return those of a sample.

        Relative weights are scaled within each group to add up to its effective size
        (Pfeffermann and others, 1998), and the rest of them goes to the whole group.
        """
        weights, groups, ones = sample.weights, sample.groups, np.ones(sample.count)
        if sample.columns[0].given is None:
            return cls(ones, ones, groups)
        if sample.kind == "counts":
            return cls(weights * sample.size, ones, groups)
        if groups is None:
            return cls(ones, weights * sample.count, groups)
        weights = np.maximum(weights, 1e-100)  # their squares must not underflow
        sums, squares = (np.bincount(groups, x) for x in (weights, weights**2))
        repeats = weights * (sums / squares)[groups]
        return cls(repeats, (squares / sums)[groups] * repeats.sum(), groups)


class Scores(NamedTuple):
    """The log-likelihood, and each row's share of its derivatives."""

    loglik: float
    by_mu: Array
    by_log_row_sigma: Array
    by_log_group_sigma: Array | float
    #: the probability that the row is no guess
    sound_prob: Array | float


class Likelihood:
    """That of some angles, given a design with a row for each coefficient.

    `outliers` is the share of guesses, or None if that is a parameter.
    """

    def __init__(
        self, angles: Array, x: Array, weights: Weights, outliers: float | None
    ) -> None:
        self.angles, self.x, self.weights, self.outliers = angles, x, weights, outliers
        #: each row's whole weight, and their sum: the number of observations
        self.masses = weights.repeats * weights.importance
        self.size = float(self.masses.sum())
        #: no estimated sigma is below this, beside guesses
        self.least_sigma = 0.0

        root = np.linalg.cholesky((x * self.masses) @ x.T)
        #: from the design to one whose rows are orthonormal under the masses
        self.whitening = linalg.solve_triangular(root, np.eye(len(x)), lower=True)

    @cached_property
    def z(self) -> Array:
        """The whitened design."""
        return self.whitening @ self.x

    def holding(self, places: Index, values: Array | float) -> Self:
        """Return that of the other coefficients, with these held at some values."""
        held = np.broadcast_to(values, places.shape) @ self.x[places]
        others = np.delete(self.x, places, axis=0)
        found = type(self)(self.angles - held, others, self.weights, self.outliers)
        found.least_sigma = self.least_sigma
        return found

    def residuals(self, coefficients: Array) -> Array:
        return _kernels.active.offset(self.angles, coefficients @ self.x, math.tau)

    def scores(self, model: Parameters) -> Scores:
        rows = terms(
            self.residuals(model.coefficients), model.row_sigma, model.outliers
        )
        return Scores(
            loglik=float(rows.log_density @ self.masses),
            by_mu=self.masses * rows.by_mu,
            by_log_row_sigma=self.masses * rows.by_log_sigma,
            by_log_group_sigma=0.0,
            sound_prob=rows.sound_prob,
        )

    def information(self, model: Parameters) -> Array:
        """Return minus the Hessian by the whitened coefficients."""
        rows = terms(
            self.residuals(model.coefficients), model.row_sigma, model.outliers
        )
        return (self.z * (self.masses * rows.curvature(model.row_sigma))) @ self.z.T

    def normal_information(self, model: Parameters) -> Array:
        """Return what that would be for normal errors, and no guesses."""
        return np.eye(len(self.x)) / model.row_sigma**2

    def normal_design(self, model: Parameters) -> tuple[Array, Array]:
        """Return the design whose products with itself are that, and its part between
        the groups, with a column for each.
        """
        design = self.z * (np.sqrt(self.masses) / model.row_sigma)
        return design, np.empty((len(design), 0))

    def offsets(self, model: Parameters) -> Array:
        """Return each group's estimated offset."""
        groups = self.weights.groups
        return np.zeros(0 if groups is None else groups.max() + 1)


class GroupedLikelihood(Likelihood):
    """The same with an offset for each group: the mixed model."""

    def __init__(
        self, angles: Array, x: Array, weights: Weights, outliers: float | None
    ) -> None:
        super().__init__(angles, x, weights, outliers)
        self.groups = groups = np.asarray(weights.groups)
        #: of each group: its observations, and how many times its term counts
        self.counts = np.bincount(groups, weights.repeats).astype(float)
        self.importance = np.bincount(groups, self.masses) / self.counts
        #: each row's share of its group
        self.shares = weights.repeats / self.counts[groups]
        self.blocks = _blocks(groups, weights.repeats)

        z = self.whitening @ x
        means = z @ sparse.csr_array((self.shares, (np.arange(groups.size), groups)))
        within = z - means[:, groups]
        # Along these axes, what is constant in each group is exactly so.
        variances, axes = np.linalg.eigh((within * self.masses) @ within.T)
        self.within_variances = np.where(variances > NO_VARIATION, variances, 0)
        self.whitening = axes.T @ self.whitening
        #: the whitened design's mean in each group, and each row less that
        self.means = axes.T @ means
        self.within = (axes * (variances > NO_VARIATION)).T @ within

    def _integrals(self, model: Parameters) -> Iterator[tuple[slice, Integral]]:
        """Yield the groups of each block, and their integral."""
        residuals = self.residuals(model.coefficients)
        for block in self.blocks:
            groups = slice(self.groups[block.rows[0]], self.groups[block.rows[-1]] + 1)
            yield groups, Integral(block, residuals[block.rows], model)

    def scores(self, model: Parameters) -> Scores:
        by_mu, by_log_sigma, sound_prob = np.ones((3, self.groups.size))
        logliks, by_offset, by_log_group_sigma = np.empty((3, self.counts.size))
        for groups, integral in self._integrals(model):
            rows, of_rows, prior = integral.block.rows, integral.terms, integral.prior
            by_mu[rows] = integral.row_means(of_rows.by_mu)
            by_log_sigma[rows] = integral.row_means(of_rows.by_log_sigma)
            if isinstance(of_rows.sound_prob, np.ndarray):
                sound_prob[rows] = integral.row_means(of_rows.sound_prob)
            logliks[groups] = integral.logliks
            by_offset[groups] = integral.prior_means(prior.by_mu)
            by_log_group_sigma[groups] = integral.prior_means(prior.by_log_sigma)

        # The rows' scores add up to the prior's. That has more digits if they are
        # narrow.
        excess = np.bincount(self.groups, self.weights.repeats * by_mu) - by_offset
        per_observation = self.masses / self.counts[self.groups]
        return Scores(
            loglik=float(logliks @ self.importance),
            by_mu=self.masses * by_mu - per_observation * excess[self.groups],
            by_log_row_sigma=self.masses * by_log_sigma,
            by_log_group_sigma=per_observation * by_log_group_sigma[self.groups],
            sound_prob=np.minimum(sound_prob, 1),
        )

    def information(self, model: Parameters) -> Array:
        found = np.zeros((len(self.x), len(self.x)))
        for groups, integral in self._integrals(model):
            within, means = self.within[:, integral.block.rows], self.means[:, groups]
            found += integral.information(within.T, means.T, self.importance[groups])
        return found

    def _between(self, model: Parameters) -> Array:
        variances = model.group_sigma**2 + model.row_sigma**2 / self.counts
        return self.means * np.sqrt(self.importance / variances)

    def normal_information(self, model: Parameters) -> Array:
        between = self._between(model)
        return np.diag(self.within_variances / model.row_sigma**2) + between @ between.T

    def normal_design(self, model: Parameters) -> tuple[Array, Array]:
        between = self._between(model)
        within = self.within * (np.sqrt(self.masses) / model.row_sigma)
        return within + between[:, self.groups] * np.sqrt(self.shares), between

    def offsets(self, model: Parameters) -> Array:
        return np.concatenate([x.offsets() for _, x in self._integrals(model)])


def likelihood_of(sample: Sample, x: Array, outliers: float | None) -> Likelihood:
    """Return the likelihood that suits the sample.

    Groups of one row each cannot tell an offset from an error, and so have none.
    """
    [column], weights = sample.columns, Weights.of(sample)
    angles = column.circle.offset(column.values, 0.0) / column.circle.radian
    # Relative weights may leave a group's rows worth hardly more than one.
    observations = min(sample.count, round(weights.repeats.sum()))
    has_offsets = weights.groups is not None and observations > weights.groups.max() + 1
    kind = GroupedLikelihood if has_offsets else Likelihood
    return kind(angles, x, weights, outliers)


def _blocks(groups: Index, repeats: Array) -> list[Block]:
    order, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)
    starts = np.cumsum(sizes) - sizes
    _, firsts = np.unique(starts // ROWS_A_BLOCK, return_index=True)
    return [
        Block(rows, groups[rows] - groups[rows[0]], repeats[rows])
        for rows in np.split(order, starts[firsts[1:]])
    ]
