"""The object that `regress` returns."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, NoReturn

import numpy as np

from ..._blocks import Array
from ..._circle import Axes
from ..._data.beside.kinds import Numbers, clock_from, restored
from ..._data.beside.labels import Labels
from ..._data.covariates import Covariate, read_like
from ..._data.shares import no_size
from ..._plot import along_covariate
from ..._regression.model import Model
from ..._regression.report import Report
from ..._summaries.uncertainty import Source
from ..fractions import one_confidence
from ..pickling import PICKLE_FORMAT, check_format
from ..results import Estimate, Origin, Recording, read_only
from ..scipy.frozen import Frozen
from ..scipy.internals import Parent
from .facts import FromSample, Stored
from .summary import summary

#: What a pickle lacks if it is from before groups had offsets, and rows were guesses.
NOT_IN_0_5: dict[str, Any] = {"group_sigma": 0.0, "outliers": 0.0, "group_offsets": {}}


class Regression(Estimate):
    """An angle that `regress` has fitted as intercept + covariates · coef + error.

    A loaded one has no sample, and so no `residuals`, `outlier_prob`,
    `confidence_interval` or `plot`.

    See Also
    --------
    wrapnorm.regress : Makes one.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> years = np.arange(50)
    >>> fit = compass.regress(compass.rvs(300 + 15 * years, 20, random_state=0), years)
    >>> low, high = fit.confidence_interval(lambda r: r.coef[0])
    >>> print(f"{fit.coef[0]:.1f} degrees a year, from {low:.1f} to {high:.1f}")
    14.4 degrees a year, from 14.0 to 14.8
    """

    def __init__(
        self, parent: Parent, model: Model, facts: FromSample | Stored
    ) -> None:
        self._parent, self._model, self._facts = parent, model, facts
        self._origin = Origin()
        if isinstance(facts, FromSample):
            fitted, publish = facts.fitted, partial(_Nudged, parent)
            self._origin = Origin(Source(fitted.residuals, fitted.variations, publish))

    @property
    def _axes(self) -> Axes:
        return (self._model.circle,)

    @property
    def _is_unknown(self) -> bool:
        return math.isnan(self.sigma)

    @property
    def intercept(self) -> float:
        """The angle in [a, b) where each number is 0, and each level the first."""
        return self._model.intercept

    @property
    def coef(self) -> Array:
        """The angle for each unit of a number, or for a level against the first."""
        return read_only(self._model.coef)

    @property
    def names(self) -> list[Any]:
        """For each coefficient, its column's name or number, or "column[level]"."""
        return [name for x in self._model.covariates for name in x.names]

    @property
    def sigma(self) -> float:
        """The spread of a sound row of an unknown group, by maximum likelihood."""
        return self._model.sigma

    @property
    def group_sigma(self) -> float:
        """The part of `sigma` that lies between the groups, or 0."""
        return self._model.group_sigma

    @property
    def group_offsets(self) -> dict[Any, float]:
        """Each group's estimated offset from the line, by its label."""
        return dict(self._facts.group_offsets)

    @property
    def outliers(self) -> float:
        """The share of rows that are uniform guesses."""
        return self._model.outliers

    @property
    def outlier_prob(self) -> Array | None:
        """The probability that each row is a guess; nan for a row left out."""
        return self._facts.outlier_prob

    @property
    def residuals(self) -> Array | None:
        """Each angle less the line, within half a turn; nan for a row left out."""
        return self._facts.residuals

    @property
    def log_likelihood(self) -> float:
        """At the estimate."""
        return self._facts.log_likelihood

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, to compare models of the same angles."""
        return self._facts.bic

    @property
    def recording(self) -> Recording | None:
        """What was inferred from the data."""
        return self._facts.recording

    @property
    def pvalues(self) -> dict[Any, float]:
        """For each column, that of no effect. A column of labels is tested whole."""
        keys = [covariate.key for covariate in self._model.covariates]
        if self._is_unknown:
            return dict.fromkeys(keys, math.nan)
        if (pvalues := self._facts.pvalues) is None:
            raise no_size("a p-value")
        return dict(zip(keys, pvalues, strict=True))

    def predict(self, covariates: Any) -> Frozen:
        """The distribution of a new angle, at each row of some covariates.

        Parameters
        ----------
        covariates : array_like or table
            As for `regress`. Columns go by name if they have names, or else by
            position.

        Returns
        -------
        results.Frozen
            Its `mu` is the fitted angle in [a, b), or nan for a missing covariate. For
            how sure that is, use `confidence_interval`.

        Raises
        ------
        ValueError
            For a level that the regression has not seen.

        Examples
        --------
        >>> compass = wrapnorm_gen(a=0, b=360)
        >>> fit = compass.regress([350, 355, 0, 80, 85, 90], list("aaabbb"))
        >>> fit.predict(["b", "a"]).mu.round().tolist()
        [85.0, 355.0]
        """
        model = self._model
        with np.errstate(all="ignore"):
            mu = model.mu(read_like(covariates, model.covariates))
        dist = self._parent.on(model.circle)
        return dist(
            model.circle.principal(mu)[()], np.full(np.shape(mu), model.sigma)[()]
        )

    def summary(self) -> str:
        """A table of the estimates, their 95% intervals and the p-values, to print.

        Returns
        -------
        str
            Plain text, with as many digits as the intervals warrant.

        Examples
        --------
        >>> compass = wrapnorm_gen(a=0, b=360)
        >>> table = {"field": ["normal", "turned"] * 20}
        >>> headings = compass.rvs([350, 80] * 20, 30, random_state=0)
        >>> print(compass.regress(headings, table).summary())
        Wrapped normal regression on a turn of 360
        40 rows, taken as independent
        ---------------------------------------------------------
                                estimate   95% interval         p
        intercept                      6       -9 to 21
        field, against normal                             <0.0001
          turned                      77       57 to 98
        sigma                       31.3   24.2 to 40.5
        ---------------------------------------------------------
        Log-likelihood -194.5, BIC 400.0
        """
        if self._is_unknown:
            raise ValueError("a summary needs data without a nan")
        if self._facts.report is None:
            raise no_size("a summary")
        return summary(self._model, self._facts)

    def plot(
        self, ax: Any = None, confidence: float | None = 0.95, *, covariate: Any = None
    ) -> Any:
        """Draw the data and the fit along one covariate.

        The effects of any others are taken off the data, to where those are typical.

        Parameters
        ----------
        ax : matplotlib axes, optional
            By default new ones.
        confidence : float or None, optional
            That of the band about the fit, or None for no band.
        covariate : str or int, optional
            Its name or number; by default the first.

        Returns
        -------
        matplotlib axes
            With a line for numbers, or a mark for each level.

        Examples
        --------
        >>> table = {"dose": np.arange(30)}
        >>> angles = wrapnorm.rvs(table["dose"] / 5, 0.3, random_state=0)
        >>> wrapnorm.regress(angles, table).plot().get_xlabel()
        'dose'
        """
        if not isinstance(self._facts, FromSample):
            raise ValueError("a plot needs the sample, and this regression holds none")
        keys = [x.key for x in self._model.covariates]
        if covariate is not None and covariate not in keys:
            raise ValueError(f"covariate must be one of {keys}, not {covariate!r}")
        place = 0 if covariate is None else keys.index(covariate)
        has_band = confidence is not None and self._facts.has_size
        level = one_confidence(confidence) if has_band else None
        return along_covariate.draw(self._facts.fitted, place, level, ax)

    def __repr__(self) -> str:
        pairs = zip(self.names, self.coef, strict=True)
        listed = ", ".join(f"{name!r}: {value:.4g}" for name, value in pairs)
        return (
            f"<Regression: intercept={self.intercept:.4g}, coef={{{listed}}}, "
            f"sigma={self.sigma:.4g}>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Store a public call that makes some regression, so that no private name is.
        model, facts = self._model, self._facts
        make = partial(self._parent.plain(model.circle).regress, nan_policy="propagate")
        state = {
            "format": PICKLE_FORMAT,
            "covariates": [(x.key, x.kind._asdict()) for x in model.covariates],
            "line": (model.centre, model.at_centre, model.coef, model.sigma),
            "group_sigma": model.group_sigma,
            "outliers": model.outliers,
            "group_offsets": facts.group_offsets,
            "log_likelihood": facts.log_likelihood,
            "bic": facts.bic,
            "recording": facts.recording and facts.recording._asdict(),
            "report": facts.report and facts.report._asdict(),
            "random_state": self._parent.random_state,
        }
        return make, ([math.nan], [0.0]), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        state = NOT_IN_0_5 | state
        covariates = [_covariate(*stored) for stored in state["covariates"]]
        model = Model(self._model.circle, covariates, *state["line"])
        self._model = model._replace(
            group_sigma=state["group_sigma"], outliers=state["outliers"]
        )
        self._parent = self._parent._replace(random_state=state["random_state"])
        self._facts = Stored(
            state["log_likelihood"],
            state["bic"],
            state["recording"] and Recording(**state["recording"]),
            state["report"] and Report(**state["report"]),
            state["group_offsets"],
        )


class _Nudged(Regression):
    """What the statistic of an interval is given: other parameters, and no sample."""

    def __init__(self, parent: Parent, model: Model) -> None:
        self._parent, self._model, self._origin = parent, model, Origin()

    def __getattr__(self, name: str) -> NoReturn:
        if name != "_facts":
            raise AttributeError(f"a Regression has no attribute {name!r}")
        raise ValueError(
            "an interval is for what the parameters determine: intercept, coef, sigma, "
            "group_sigma, outliers and predict. The residuals, the offsets, the "
            "likelihood and the p-values belong to the sample, and have none"
        )


def _covariate(key: Any, *stored: Any) -> Covariate:
    if len(stored) == 1:
        return Covariate(key, restored(*stored))
    levels, unit, origin = stored  # 0.5 stored no zone, and no length of a unit
    if levels is not None:
        return Covariate(key, Labels(levels))
    return Covariate(key, clock_from(origin) if unit is None else Numbers(unit))
