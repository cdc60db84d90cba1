"""What the results on one axis and on several share: seeds, arrays and pickles."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._blocks import Array, Result
from .._circle import Axes
from .._data.sample import Sample
from .._data.weights import WeightKind
from .._dependence.units import effective_size
from .._diagnostics.evidence import resolution
from .._mixture.protocols import Density
from .._summaries import uncertainty
from .fractions import one_confidence
from .pickling import PICKLE_FORMAT, check_format
from .scipy.internals import check_random_state
from .types import Seed

Scalar = TypeVar("Scalar", bound=np.generic)


def brief(value: Any) -> str:
    """Show a number, or the ends of an array, on one line."""
    if type(value) not in (list, tuple, np.ndarray):
        return " ".join(str(value).split())
    style: Any = {"threshold": 8, "formatter": {"float": "{:.6g}".format}}
    text = np.array2string(np.asarray(value), separator=", ", **style)
    return " ".join(text.split())


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    array.flags.writeable = False
    return array


class Seeded:
    @property
    def random_state(self) -> Any:
        """The default source of random numbers. A seed may be assigned to it."""
        return self._random_state

    @random_state.setter
    def random_state(self, seed: Seed) -> None:
        self._random_state = check_random_state(seed)

    def _generator(self, seed: Seed) -> Any:
        return self._random_state if seed is None else check_random_state(seed)


class Recording(NamedTuple):
    """What an estimator inferred from its data.

    Attributes
    ----------
    rows : int
        How many rows counted.
    size : float
        The number of independent rows that they are worth; nan for shares.
    weight_kind : {"counts", "shares", "relative"}
        What a weight was taken for.
    resolution : float or ndarray
        The step of the rounding, or 0; on several axes, one for each.

    Examples
    --------
    >>> recording = wrapnorm.kde([1, 2, 3], 0.5, weights=[4, 1, 5]).recording
    >>> recording.rows, recording.size, recording.weight_kind
    (3, 10.0, 'counts')
    """

    rows: int
    size: float
    weight_kind: WeightKind
    resolution: Any


@np.errstate(all="ignore")
def recording_of(sample: Sample, size: float, has_axes: bool = False) -> Recording:
    """`size` is what the estimator took the sample to be worth, before dependence."""
    steps = np.full(len(sample.axes), np.nan)
    if not sample.has_nan:
        steps[:] = [resolution(column) for column in sample.columns]
    has_size = sample.has_size and not sample.has_nan
    size = float(min(size, effective_size(sample))) if has_size else math.nan
    step = read_only(steps) if has_axes else steps.item()
    return Recording(sample.count, size, sample.kind, step)


class Origin(NamedTuple):
    """How a mixture came from data. One that was made by hand or loaded has none."""

    source: uncertainty.Source | None = None
    #: the effective sample size; None for a marginal or a conditional of an estimate
    size: float | None = None
    log_likelihood: float | None = None
    bic: float | None = None

    def derived(self, derive: Callable[[Any], Any]) -> Origin:
        """Return that of a marginal or a conditional, which so has intervals too."""
        if (source := self.source) is None:
            return Origin()
        return Origin(source._replace(publish=lambda x: derive(source.publish(x))))


NO_ORIGIN = Origin()


class Estimate:
    """What may have come from data, and then has intervals."""

    _origin: Origin

    @property
    def _is_unknown(self) -> bool:
        """Whether this is what nan_policy="propagate" makes of data with a nan."""
        return False

    @property
    def _axes(self) -> Axes:
        raise NotImplementedError

    def confidence_interval(
        self,
        statistic: Callable[..., ArrayLike],
        *others: Estimate,
        confidence: float = 0.95,
        circular: bool = False,
    ) -> tuple[Result, Result]:
        """An interval for anything that is read from this estimate, point by point.

        It heeds `time_series` and `groups`. The model need not be right, but the
        estimate must change smoothly with the data, which one wide peak does not if
        many rows lie half a turn from it.

        Parameters
        ----------
        statistic : callable
            Takes an estimate like this one, and then one like each of the others.
        *others : kernel densities, fitted mixtures or regressions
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

        Examples
        --------
        >>> density = wrapnorm.kde(wrapnorm.rvs(3, 0.5, size=400, random_state=0))
        >>> low, high = density.confidence_interval(lambda d: d.arc_prob(2.5, 3.5))
        >>> print(f"{low:.1f} to {high:.1f}")
        0.6 to 0.7
        """
        estimates = [self, *others]
        if self._is_unknown:
            unknown = np.asarray(statistic(*estimates), float) * np.nan
            return unknown, unknown
        sources = [_source_of(estimate) for estimate in estimates]
        level, axes = one_confidence(confidence), self._axes
        return uncertainty.interval(
            statistic, estimates, sources, level, axes, circular
        )


class MixtureResult(Seeded, Estimate):
    """What `mixture`, `fit_mixture` and `kde` return, on any number of axes."""

    _density: Density

    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self.log_likelihood, self.bic = origin.log_likelihood, origin.bic

    @property
    def _axes(self) -> Axes:
        return self._density.axes

    @cached_property
    def recording(self) -> Recording | None:
        """What was inferred from the data, or None if this was not estimated."""
        source, size = self._origin.source, self._origin.size
        if source is None or size is None:
            return None
        return recording_of(source.sample, size, has_axes=self.mu.ndim > 1)

    @property
    def mu(self) -> Array:
        """The components' modes, read-only like the other arrays."""
        return read_only(self._density.mu)

    @property
    def weights(self) -> Array:
        """Their weights, which sum to 1."""
        return read_only(self._density.weights)

    @property
    def bandwidth(self) -> float | Array | None:
        """The kernel's sigma on each axis, if this is a kernel density."""
        sigma = self._density.bandwidth
        return sigma.copy() if isinstance(sigma, np.ndarray) else sigma

    def _stand_in(self) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
        """Return a public call that makes some such mixture, and the class's own state.

        So no pickle names a private class.
        """
        raise NotImplementedError

    def _restore(self, state: dict[str, Any]) -> None:
        """Take the density and the class that the state describes."""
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


def _source_of(estimate: Any) -> uncertainty.Source:
    if isinstance(estimate, numbers.Real):
        raise ValueError(
            "what follows the statistic must be other estimates. For the level, write "
            f"confidence={estimate}"
        )
    source = estimate._origin.source if isinstance(estimate, Estimate) else None
    if source is None:
        raise ValueError(
            "an interval needs the sample of each estimate, and a loaded or "
            "hand-made distribution holds none. Call kde, fit_mixture or regress on "
            "the data"
        )
    return source


def is_kde_state(state: dict[str, Any]) -> bool:
    """A kernel density of data with a nan has only its recording to show for it."""
    has_recording = state.get("recording") is not None and state["bic"] is None
    return state["bandwidth"] is not None or has_recording


def band(density: Any, x: Array, confidence: float | None) -> list[Array]:
    """Return the curves to plot: the density, and if asked the edges of its band."""
    if confidence is None:
        return [density.pdf(x)]
    if not isinstance(density, MixtureResult):
        raise ValueError("a band needs an estimate, from kde or fit_mixture")
    edges = density.confidence_interval(lambda d: d(x), confidence=confidence)
    return [density(x), *edges]  # type: ignore[operator]
