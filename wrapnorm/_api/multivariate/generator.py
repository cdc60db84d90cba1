"""The axes and the random state of a distribution, and its parameters on them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array
from ..._data.options import Options
from ..._data.points import split
from ..._data.reader import read_rows
from ..._data.sample import Sample
from ..._data.space import Space
from ..._diagnostics.plausibility import warn_if_implausible, warn_if_skewed
from ..pickling import PICKLE_FORMAT, check_format
from ..results import Seeded
from ..types import Seed
from .arguments import covariance_values, read_cov, read_ends, read_mu
from .on_axes import Setting

# Data with more columns than this, and twice their rows, must be the wrong way round.
FEW_AXES = 8


class Generator(Seeded):
    def __init__(
        self, *, a: ArrayLike = 0.0, b: ArrayLike = math.tau, seed: Seed = None
    ) -> None:
        self._listed, self._any_number = read_ends(a, b)
        self.random_state = seed

    def _end(self, name: str) -> Any:
        ends = self._listed.ends()[name]
        return ends[0] if self._any_number else ends

    @property
    def a(self) -> float | list[float]:
        """The lower end of every axis, or of each."""
        return self._end("a")

    @property
    def b(self) -> float | list[float]:
        """The upper end of every axis, or of each."""
        return self._end("b")

    def __repr__(self) -> str:
        return f"{type(self).__name__}(a={self.a}, b={self.b})"

    def __getstate__(self) -> dict[str, Any]:
        arguments = {"a": self.a, "b": self.b, "seed": self.random_state}
        return {"format": PICKLE_FORMAT, "arguments": arguments}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        Generator.__init__(self, **state["arguments"])

    def _setting(self, space: Space) -> Setting:
        """Return what a result keeps of this distribution."""
        raise NotImplementedError

    def _space(self, count: int) -> Space:
        """Return the axes: so many of them, unless `a` or `b` has listed them."""
        if self._any_number and count < 1:
            raise ValueError("there must be at least one axis, but the shape has none")
        return self._listed.take([0] * count) if self._any_number else self._listed

    def _parameters(self, mu: Any, cov: Any) -> tuple[Array, Array, Space]:
        values = covariance_values(cov)
        if mu is None:
            space = self._space(len(values) if values.ndim else 1)
            return np.zeros(len(space.axes)), read_cov(values, space.axes), space
        shape = split(mu).shape
        space = self._space(shape[-1] if shape else 1)
        if (shape or (1,)) != (dim := len(space.axes),):
            raise ValueError(
                f"mu has the shape {shape}, but must be one point on {dim} axes"
            )
        mu, space = read_mu(mu, space)
        return mu.ravel(), read_cov(values, space.axes), space

    def _sample(self, data: Any, options: Options) -> Sample:
        shape, _, names = split(data)
        rows, dim = (math.prod(shape[:-1]), shape[-1]) if len(shape) > 1 else (0, 1)
        if self._any_number and not names and dim > max(2 * rows, FEW_AXES):
            raise ValueError(
                f"too few rows: data of shape {shape} are {rows} on {dim} axes. Each "
                "row is one observation, unlike in gaussian_kde, so transpose them. If "
                "the axes are that many, list a and b for each"
            )
        sample = read_rows(data, self._space(dim), options)
        warn_if_implausible(sample)
        for j, start in enumerate(sample.space.starts):
            if start == -math.inf:
                warn_if_skewed(sample.columns[j].values, j)
        return sample
