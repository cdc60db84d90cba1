"""The groups' terms in the likelihood: each group's offset is integrated out.

The trapezoid rule is exact to 1e-12 on a lattice of 0.8 standard deviations. A group's
lattice goes round the circle in *panels* of 24 nodes, and only those that matter are
summed: the one about the offset's mode, and with guesses, in a group too small to say
which rows those are, the ones about its rows. Elsewhere all its rows are guesses, and
that part of the integral is a constant.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import _kernels
from .._blocks import Array, Index, Mask
from .._fit.uniformity import summed_by
from .parameters import Parameters
from .rows import terms

NODES, SPACING = 24, 0.8
# A mode is sought in at most so many steps, until they are this short in its sigmas.
MOST_STEPS, SHORT_STEP = 60, 0.5
# In nats. A mode is in doubt unless it is this much likelier than two rows could make
# any other. Then so many rows get panels, this many sigmas to either side.
DECISIVE, MOST_PEAKS, REACH = 15.0, 16, 6.0


class Block(NamedTuple):
    """Some whole groups, whose rows are few enough for the cache."""

    #: which rows, in order of group; and the number of each one's group among these
    rows: Index
    groups: Index
    #: how many observations each row stands for
    repeats: Array

    def sums(self, values: Array | float) -> Array:
        """Return each group's sum over its observations."""
        return np.bincount(self.groups, self.repeats * values).astype(float)


class Panels(NamedTuple):
    #: the group of each, ascending, and a row of its nodes as offsets from the mode
    groups: Index
    nodes: Array
    #: of each group's lattice
    spacing: Array


class Integral:
    """Each group's likelihood, and its offset's posterior distribution on the nodes."""

    def __init__(self, block: Block, residuals: Array, model: Parameters) -> None:
        self.block, self.model = block, model
        self.modes = _modes(block, residuals, model)
        centred = _kernels.active.offset(residuals, self.modes[block.groups], math.tau)
        self.panels = panels = _panels(block, centred, self.modes, model)

        # A row takes part in each panel of its group.
        sizes = np.bincount(block.groups)
        counts = sizes[panels.groups]
        self.starts = np.cumsum(counts) - counts
        self.panel = np.repeat(np.arange(counts.size), counts)
        firsts = (np.cumsum(sizes) - sizes)[panels.groups]
        self.row = np.arange(self.panel.size) + (firsts - self.starts)[self.panel]

        errors = centred[self.row, None] - panels.nodes[self.panel]
        self.terms = terms(errors, model.row_sigma, model.outliers)
        offsets = self.modes[panels.groups, None] + panels.nodes
        self.prior = terms(offsets, model.group_sigma)
        self._integrate()

    def _integrate(self) -> None:
        block, groups, outliers = self.block, self.panels.groups, self.model.outliers
        log_prior = self.prior.log_density + np.log(self.panels.spacing)[groups, None]
        logs = log_prior + self._by_panel() @ self.terms.log_density
        if_guesses = np.log(outliers / math.tau) * block.sums(1.0)

        firsts = np.flatnonzero(np.diff(groups, prepend=-1))
        top = np.maximum(np.maximum.reduceat(logs.max(axis=1), firsts), if_guesses)
        masses = np.exp(logs - top[groups, None])
        # The constant holds the whole circle, so the nodes add only their excess.
        constant = np.exp(if_guesses - top)
        excess = masses - constant[groups, None] * np.exp(log_prior)
        total = constant + self._by_group(excess)

        #: of each group
        self.logliks = top + np.log(total)
        #: the weight of each node in the mean of a row's term; and of the prior's
        self.posterior = masses / total[groups, None]
        self.excess = excess / total[groups, None]

    def _by_panel(self, values: Array | float = 1.0) -> sparse.csr_array:
        """Return the matrix that sums over each panel's observations."""
        weighted = self.block.repeats[self.row] * values
        ends = np.append(self.starts, self.row.size)
        return sparse.csr_array((weighted, np.arange(self.row.size), ends))

    def _by_group(self, of_nodes: Array) -> Array:
        return np.bincount(self.panels.groups, of_nodes.sum(axis=1)).astype(float)

    def row_means(self, values: Array) -> Array:
        """Return the posterior mean of a term, for each row."""
        means = np.einsum("ij,ij->i", values, self.posterior[self.panel])
        return np.bincount(self.row, means).astype(float)

    def prior_means(self, values: Array) -> Array:
        """Return that of a derivative of the prior, for each group."""
        return self._by_group(self.excess * values)

    def offsets(self) -> Array:
        """Return the circular mean of each group's offset, given its rows."""
        phasors = np.exp(1j * self.panels.nodes)
        moments = summed_by(self.panels.groups, (self.excess * phasors).sum(axis=1))
        rest = 1 - self._by_group(self.excess)  # where the prior is left as it was
        prior_moment = math.exp(-(self.model.group_sigma**2) / 2)
        moments += rest * prior_moment * np.exp(-1j * self.modes)
        return _kernels.active.offset(self.modes + np.angle(moments), 0.0, math.tau)

    def information(self, within: Array, means: Array, weights: Array) -> Array:
        """Return minus the Hessian by the coefficients, by Louis's (1982) identity.

        `means` has the design's mean in each group, and `within` each row less that.
        A group's term counts `weights` times.
        """
        block, groups, sigma = self.block, self.panels.groups, self.model.row_sigma
        curvatures = block.repeats * self.row_means(self.terms.curvature(sigma))
        found = (within.T * (weights[block.groups] * curvatures)) @ within
        by_log_sigma = self.prior_means(self.prior.by_log_sigma)
        of_prior = weights * by_log_sigma / self.model.group_sigma**2
        found -= (means.T * of_prior) @ means

        # Less the posterior variance of the score, whose prior's square is above.
        of_pairs, mean_scores = within[self.row], np.zeros((groups.size, len(found)))
        mixed = np.zeros_like(mean_scores)
        for k in range(NODES):
            scores = self._by_panel(self.terms.by_mu[:, k]) @ of_pairs
            weighted = scores * self.posterior[:, k, None]
            found -= (weighted.T * weights[groups]) @ scores
            mean_scores += weighted
            mixed += weighted * self.prior.by_mu[:, k, None]
        cross = (mixed.T * weights[groups]) @ means[groups]
        firsts = np.flatnonzero(np.diff(groups, prepend=-1))
        scores = np.add.reduceat(mean_scores, firsts)
        scores += means * self.prior_means(self.prior.by_mu)[:, None]
        return found - cross - cross.T + (scores.T * weights) @ scores


def _information(sigma: float) -> float:
    """Return Fisher's, of a wrapped normal about its mu."""
    return float(_kernels.active.fisher_info(0.0, sigma, math.tau)[0])


def _modes(block: Block, residuals: Array, model: Parameters) -> Array:
    """Return each offset's mode, by EM from its group's mean direction.

    With guesses that may lie many sigmas off, so sigma starts wide, and shrinks.
    """
    prior_precision = model.group_sigma**-2
    modes = np.angle(summed_by(block.groups, block.repeats * np.exp(1j * residuals)))
    sigma = 1.0 if model.outliers else 0.0
    for _ in range(MOST_STEPS):
        sigma = max(sigma / 3, model.row_sigma)
        rows = terms(residuals - modes[block.groups], sigma, model.outliers)
        slopes = block.sums(rows.by_mu) - terms(modes, model.group_sigma).by_mu
        precisions = block.sums(rows.sound_prob) / sigma**2 + prior_precision
        modes = modes + slopes / precisions
        is_settled = (slopes**2 < SHORT_STEP**2 * precisions).all()
        if sigma == model.row_sigma and is_settled:
            break
    return modes


def _panels(block: Block, centred: Array, modes: Array, model: Parameters) -> Panels:
    """Return the panels that matter. `centred` has the residuals from the modes."""
    of_row, of_prior = map(_information, (model.row_sigma, model.group_sigma))
    groups, places = np.arange(modes.size), np.zeros(modes.size)
    counts = block.sums(1.0)
    if model.outliers:
        at_mode = terms(centred, model.row_sigma, model.outliers)
        is_doubtful = _in_doubt(block, at_mode.log_density, model)
        counts = np.where(is_doubtful, counts, block.sums(at_mode.sound_prob))
        owners, peaks = _peaks(block, centred, modes, is_doubtful, of_row, of_prior)
        groups, places = np.append(groups, owners), np.append(places, peaks)

    widest_panel = NODES * SPACING / np.sqrt(counts * of_row + of_prior)
    round_the_circle = np.maximum(np.ceil(math.tau / widest_panel), 1)
    widths = math.tau / round_the_circle
    numbers = np.rint(places / widths[groups])
    # Fitting so few panels to the circle may have halved them, so take them all.
    few = np.flatnonzero((round_the_circle > 1) & (round_the_circle <= 3))
    groups = np.concatenate([groups, few, few])
    numbers = np.append(numbers, np.repeat([-1, 1], few.size))
    if groups.size > modes.size:  # keep each panel once, by its number nearest to 0
        turns = np.floor(numbers / round_the_circle[groups] + 0.5)
        distinct = np.unique(groups + 1j * (numbers - turns * round_the_circle[groups]))
        groups, numbers = distinct.real.astype(np.intp), distinct.imag
    steps = (np.arange(NODES) + 0.5) / NODES - 0.5
    nodes = (numbers[:, None] + steps) * widths[groups, None]
    return Panels(groups, nodes, widths / NODES)


def _in_doubt(block: Block, log_density: Array, model: Parameters) -> Mask:
    """Say which groups may have another mode that matters."""
    of_guess = math.log(model.outliers / math.tau)
    of_exact_row = terms(np.zeros(1), model.row_sigma, model.outliers).log_density
    gains = block.sums(log_density - of_guess)
    return gains < DECISIVE + 2 * (of_exact_row - of_guess)


def _peaks(
    block: Block,
    centred: Array,
    modes: Array,
    is_doubtful: Mask,
    of_row: float,
    of_prior: float,
) -> tuple[Index, Array]:
    """Return groups, and where each one's offset may lie if one row alone is sound."""
    ranks = np.arange(centred.size) - np.searchsorted(block.groups, block.groups)
    rows = np.flatnonzero(is_doubtful[block.groups] & (ranks < MOST_PEAKS))
    groups = block.groups[rows]
    residuals = _kernels.active.offset(centred[rows], -modes[groups], math.tau)
    shrunk = centred[rows] - residuals * of_prior / (of_row + of_prior)
    reach = min(REACH / math.sqrt(of_row + of_prior), math.pi)
    return groups.repeat(3), (shrunk[:, None] + [-reach, 0, reach]).ravel()
