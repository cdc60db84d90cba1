"""The local maxima of a mixture, by damped Newton steps from many starts at once."""

import numpy as np

from .._blocks import Array
from .._circle import offsets, principal, radians
from .._mixture.density_nd import Mixture
from .._normal.normal_nd import correlation
from .prominence import prominences

MOST_STEPS = 200
# In sigmas: the difference that gives the curvature, the longest step, a last step,
# and the distance within which two maxima are one.
PROBE, LONGEST_STEP, LAST_STEP, SAME_PLACE = 1e-5, 1.0, 1e-7, 1e-3
# A maximum with less curvature is a plateau.
FLAT = 1e-10
# The error of a kernel density's logarithm.
NOISE = 1e-9


@np.errstate(all="ignore")
def modes(mixture: Mixture, prominence: float) -> Array:
    """Return them highest first, with a column for each axis."""
    x, owners = mixture.mode_starts()
    x, frames = x.copy(), np.array([_frame(c, mixture) for c in mixture.cov[owners]])
    here = mixture.evaluate(x, with_score=True)
    is_maximum, radius = np.zeros(len(frames), bool), np.full(len(frames), LONGEST_STEP)
    going = np.arange(len(frames))
    for _ in range(MOST_STEPS):
        if not going.size:
            break
        state = x[:, going], here[1:, going], frames[going]
        step, least_curvature = _newton_step(mixture, *state)
        length = np.linalg.norm(step, axis=1)
        step *= np.minimum(1, radius[going] / np.maximum(length, 1e-300))[:, None]
        trial = x[:, going] + np.einsum("nij,nj->in", frames[going], step)
        tried = mixture.evaluate(trial, with_score=True)
        better = tried[0] >= here[0, going] - NOISE
        x[:, going[better]], here[:, going[better]] = trial[:, better], tried[:, better]
        longer = np.minimum(2 * radius[going], LONGEST_STEP)
        radius[going] = np.where(better, longer, np.minimum(radius[going], length) / 4)
        is_maximum[going] = (length < SAME_PLACE / 10) & (least_curvature > FLAT)
        going = going[(length > LAST_STEP) & (radius[going] > LAST_STEP)]
    order = np.flatnonzero(is_maximum)[np.argsort(-here[0, is_maximum], kind="stable")]
    kept: list[int] = []
    for i in order:
        apart = np.linalg.solve(frames[i], offsets(mixture.axes, x[:, kept], x[:, i]))
        if not (np.linalg.norm(apart, axis=0) < SAME_PLACE).any():
            kept.append(i)
    peaks = x[:, kept]
    if prominence and kept:
        peaks = peaks[:, prominences(mixture, peaks) >= prominence]
    return principal(mixture.axes, peaks).T


def _frame(cov: Array, mixture: Mixture) -> Array:
    """Return steps of about a sigma, and at most a radian, as columns."""
    (sigma, matrix), longest = correlation(cov), radians(mixture.axes)
    if not np.isfinite(sigma).all():
        sigma = np.minimum(sigma, longest)
    return np.linalg.cholesky(matrix) * sigma[:, None] * min(1, *(longest / sigma))


def _newton_step(
    mixture: Mixture, x: Array, score: Array, frames: Array
) -> tuple[Array, Array]:
    """Return an uphill step in each frame, and the least downward curvature."""
    probes = x[:, :, None] + PROBE * frames.transpose(1, 0, 2)
    scores = mixture.evaluate(probes.reshape(len(x), -1), with_score=True)[1:]
    change = (scores.reshape(probes.shape) - score[..., None]) / PROBE
    curvature = -np.nan_to_num(np.einsum("nij,ink->njk", frames, change))
    values, axes = np.linalg.eigh((curvature + curvature.swapaxes(1, 2)) / 2)
    slopes = np.einsum("nij,in,njk->nk", frames, score, axes)
    along = slopes / (np.abs(values) + FLAT**2)
    # Leave a saddle even where it has no slope.
    along = np.where(values < -FLAT, np.copysign(np.abs(along) + 0.1, along), along)
    return np.einsum("njk,nk->nj", axes, along), values[:, 0]
