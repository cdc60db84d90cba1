"""What the results on one axis and on several share: seeds, arrays and pickles."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy._lib._util import check_random_state

from .._blocks import Array
from .._data.dependence import effective_size
from .._data.sample import Sample
from .._kde.evidence import resolution
from .._summaries import uncertainty
from .fractions import one_confidence
from .pickling import PICKLE_FORMAT, check_format


def brief(value: Any) -> str:
    """Show a number, or the ends of an array, on one line."""
    if type(value) not in (list, tuple, np.ndarray):
        return " ".join(str(value).split())
    style: Any = {"threshold": 8, "formatter": {"float": "{:.6g}".format}}
    text = np.array2string(np.asarray(value), separator=", ", **style)
    return " ".join(text.split())


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array


class Seeded:
    @property
    def random_state(self) -> Any:
        """The default source of random numbers. A seed may be assigned to it."""
        return self._random_state

    @random_state.setter
    def random_state(self, seed: Any) -> None:
        self._random_state = check_random_state(seed)

    def _generator(self, seed: Any) -> Any:
        return self._random_state if seed is None else check_random_state(seed)


class Recording(NamedTuple):
    """What an estimator inferred from its data."""

    rows: int
    #: the number of independent rows that they are worth; nan for shares
    size: float
    weight_kind: str
    #: the step of the rounding, or 0; on several axes, an array of one for each
    resolution: Any


class MixtureResult(Seeded):
    """What `mixture`, `fit_mixture` and `kde` return, on any number of axes."""

    _density: Any
    log_likelihood: float | None = None
    bic: float | None = None
    #: An estimate keeps its sample, and its effective size. A pickle does not.
    _sample: Sample | None = None
    _size = math.nan
    _source: uncertainty.Source | None = None

    @cached_property
    @np.errstate(all="ignore")
    def recording(self) -> Recording | None:
        """What was inferred from the data, or None if this was not estimated.

        It has `rows`, the effective `size`, `weight_kind` and `resolution`.
        """
        if (sample := self._sample) is None:
            return None
        steps = np.full(len(sample.axes), np.nan)
        if not sample.has_nan:
            steps[:] = [resolution(column) for column in sample.recorded]
        has_size = sample.kind != "shares" and not sample.has_nan
        size = float(min(self._size, effective_size(sample))) if has_size else math.nan
        has_one_axis = self.mu.ndim == 1
        step = steps.item() if has_one_axis else read_only(steps)
        return Recording(sample.count, size, sample.kind, step)

    @property
    def mu(self) -> Array:
        """The components' modes, read-only like the other arrays."""
        return read_only(self._density.mu)

    @property
    def weights(self) -> Array:
        """Their weights, which sum to 1."""
        return read_only(self._density.weights)

    @property
    def bandwidth(self) -> Any:
        """The kernel's sigma on each axis, if this is a kernel density."""
        sigma = self._density.bandwidth
        return sigma.copy() if isinstance(sigma, np.ndarray) else sigma

    def confidence_interval(
        self,
        statistic: Callable[..., Any],
        *others: "MixtureResult",
        confidence: float = 0.95,
        circular: bool = False,
    ) -> tuple[Any, Any]:
        """An interval for anything that is read from this estimate, point by point.

        It comes from about 30 refits, which heed `time_series` and `groups`.

        Parameters
        ----------
        statistic : callable
            Takes an estimate like this one, and then one like each of the others.
        *others : kernel densities or fitted mixtures
            From independent samples.
        confidence : float, optional
            The probability that each interval covers the true value.
        circular : bool, optional
            Whether the statistic is a direction, or on several axes a point.

        Returns
        -------
        low, high : ndarray or scalar
            In the statistic's shape. They enclose its value on the estimate, and are
            not reduced to [a, b) or cut to a range such as [0, 1].
        """
        estimates: list[Any] = [self, *others]
        if not all(getattr(x, "_source", None) for x in estimates):
            raise ValueError(
                "an interval needs the sample of each estimate, and a loaded or "
                "hand-made distribution holds none. Call kde or fit_mixture on the data"
            )
        axes = self._density.axes if circular else ()
        return uncertainty.interval(
            statistic, estimates, one_confidence(confidence), axes
        )

    def _stand_in(self) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
        """Return a public call that makes some such mixture, and the class's own state.

        So no pickle names a private class.
        """
        raise NotImplementedError

    def _restore(self, state: dict[str, Any]) -> None:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        make, arguments, own_state = self._stand_in()
        names = "mu", "weights", "bandwidth", "log_likelihood", "bic", "random_state"
        state = {name: getattr(self, name) for name in names}
        state["recording"] = self.recording and self.recording._asdict()
        return make, arguments, {"format": PICKLE_FORMAT, **state, **own_state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        self.log_likelihood, self.bic = state["log_likelihood"], state["bic"]
        self.random_state = state["random_state"]
        recording = state.get("recording")  # 0.3 stored none
        self.recording = recording and Recording(**recording)
        self._restore(state)


def band(density: Any, x: Array, confidence: float | None) -> list[Array]:
    """Return the curves to plot: the density, and if asked the edges of its band."""
    if confidence is None:
        return [density.pdf(x)]
    if not isinstance(density, MixtureResult):
        raise ValueError("a band needs an estimate, from kde or fit_mixture")
    edges = density.confidence_interval(lambda d: d(x), confidence=confidence)
    return [density(x), *edges]  # type: ignore[operator]
