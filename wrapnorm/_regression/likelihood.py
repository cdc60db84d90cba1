"""The likelihood of a line, and the maximum nearest to a start. All is in radians."""

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg

from .. import _kernels
from .._blocks import Array
from .._fit.newton import NOISE
from .design import Design

# An exact fit has the first sigma, and uniform residuals the second.
NARROWEST, WIDEST = 1e-15, 5.0
EM_STEPS, MOST_STEPS, MOST_HALVINGS = 4, 100, 30
# Twice the mean log-likelihood left to gain.
FINISHED = 1e-16
# A curvature below this counts as none.
FLAT = 1e-12


class Line(NamedTuple):
    #: as `Design` has them
    coefficients: Array
    sigma: float
    #: the mean log-likelihood of an observation
    loglik: float = -math.inf


class Derivatives(NamedTuple):
    """By each row's own mu, in sigmas, or the whitened coefficients; and log sigma."""

    by_mu: Array
    by_sigma: Array
    gradient: Array
    curvature: Array


class Likelihood:
    """`limits` bound the size of each coefficient."""

    def __init__(
        self, angles: Array, weights: Array, design: Design, limits: Array
    ) -> None:
        self.angles, self.weights, self.design = angles, weights, design
        self.limits = limits
        #: the whitened design
        self.z = design.whitening @ design.x

    def residuals(self, coefficients: Array) -> Array:
        return _kernels.active.offset(
            self.angles, coefficients @ self.design.x, math.tau
        )

    def line(self, coefficients: Array, sigma: float) -> Line:
        coefficients = np.clip(coefficients, -self.limits, self.limits)
        sigma = min(max(sigma, NARROWEST), WIDEST)
        mu = coefficients @ self.design.x
        logs = _kernels.active.logpdf(self.angles, mu, sigma, math.tau)
        return Line(coefficients, sigma, float(logs @ self.weights))

    def derivatives(self, line: Line) -> Derivatives:
        """The heat equation turns derivatives by sigma into higher ones by mu."""
        h1, h2, h3, h4 = self._hermite(line)
        z, w = self.z, self.weights
        mixed = z @ (w * (h1 * h2 - h3))
        curvature = np.block(
            [
                [(z * (w * (h1 * h1 - h2))) @ z.T, mixed[:, None]],
                [mixed, w @ (h2 * h2 - 2 * h2 - h4)],
            ]
        )
        return Derivatives(h1, h2, np.append(z @ (w * h1), w @ h2), curvature)

    def maximum(self, coefficients: Array, sigma: float) -> Line:
        """EM is least squares on the unwrapped angles, and so solves a narrow fit."""
        line = self.line(coefficients, sigma)
        for _ in range(EM_STEPS):
            before, line = line, self._em_step(line)
            if abs(line.loglik - before.loglik) < 0.01:
                break
        for _ in range(MOST_STEPS):
            step, gain = self._newton_step(line)
            higher = self._along(line, step)
            if higher is None or gain < FINISHED or higher.loglik <= line.loglik:
                return higher or line
            line = higher
        return line

    def _hermite(self, line: Line) -> tuple[Array, ...]:
        mu = line.coefficients @ self.design.x
        return _kernels.active.hermite(self.angles, mu, line.sigma, math.tau)

    def _em_step(self, line: Line) -> Line:
        h1, h2, _, _ = self._hermite(line)
        shift = self.z @ (self.weights * h1)
        coefficients = line.coefficients + line.sigma * shift @ self.design.whitening
        if (np.abs(coefficients) > self.limits).any():
            return line
        variance = max(float(1 + self.weights @ h2 - shift @ shift), 1e-14)
        return self.line(coefficients, line.sigma * math.sqrt(variance))

    def _newton_step(self, line: Line) -> tuple[Array, float]:
        """Return it for the coefficients, in sigmas, and then for log sigma."""
        known = self.derivatives(line)
        to_plain = np.eye(known.gradient.size)
        to_plain[:-1, :-1] = self.design.whitening.T
        slopes = np.linalg.solve(to_plain.T, known.gradient)
        is_held = np.append(
            np.sign(slopes[:-1]) * line.coefficients >= self.limits,
            line.sigma <= NARROWEST if slopes[-1] < 0 else line.sigma >= WIDEST,
        )
        # Move only where the held ones stay, along an orthonormal basis.
        basis = np.eye(slopes.size)
        if is_held.any():
            basis = linalg.null_space(to_plain[is_held])
        values, axes = np.linalg.eigh(basis.T @ known.curvature @ basis)
        along = known.gradient @ basis @ axes
        lengths = along / (np.abs(values) + FLAT)
        step = basis @ axes @ (lengths / max(np.abs(lengths).max(), 1))
        return np.where(is_held, 0, to_plain @ step), float(along @ lengths)

    def _along(self, line: Line, step: Array) -> Line | None:
        for halvings in range(MOST_HALVINGS):
            *moves, widening = step / 2**halvings
            coefficients = line.coefficients + line.sigma * np.array(moves)
            tried = self.line(coefficients, line.sigma * math.exp(widening))
            if tried.loglik >= line.loglik - NOISE * (1 + abs(line.loglik)):
                return tried
        return None
