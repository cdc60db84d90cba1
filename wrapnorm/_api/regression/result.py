"""The object that `regress` returns."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..._blocks import Array
from ..._circle import Axes
from ..._data.beside.kinds import Numbers, clock_from, restored
from ..._data.beside.labels import Labels
from ..._data.covariates import Covariate, read_like
from ..._data.weights import ASK_FOR_COUNTS
from ..._plot import along_covariate
from ..._regression.model import Fitted, Model
from ..._summaries.uncertainty import Source, unchecked_interval
from ..fractions import one_confidence
from ..pickling import PICKLE_FORMAT, check_format
from ..results import Estimate, Origin, Recording, read_only, recording_of
from ..scipy.frozen import Frozen
from ..scipy.internals import Maker
from .report import Report, summary


class Regression(Estimate):
    """An angle that `regress` has fitted as intercept + covariates · coef + error.

    A loaded one has no sample, and so no `residuals`, `confidence_interval` or `plot`.

    Attributes
    ----------
    log_likelihood : float
        At the estimate.
    bic : float
        The Bayesian information criterion, for the independent rows' worth.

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
        self, maker: Maker, model: Model, fitted: Fitted | None = None
    ) -> None:
        self._maker, self._model, self._fitted = maker, model, fitted
        self._origin, self.log_likelihood, self.bic = Origin(), math.nan, math.nan
        if fitted is None:
            return
        residuals = fitted.found.residuals
        publish = partial(Regression, maker)
        self._origin = Origin(Source(residuals, fitted.variations, publish))
        if residuals.kind != "shares":
            size = fitted.found.size
            self.log_likelihood = residuals.size * fitted.loglik
            self.bic = (model.coef.size + 2) * math.log(size) - 2 * size * fitted.loglik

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
        """The error's standard deviation before wrapping, by maximum likelihood."""
        return self._model.sigma

    @cached_property
    def residuals(self) -> Array | None:
        """Each angle less its fit, within half a turn; nan for a row left out."""
        if self._fitted is None:
            return None
        sample = self._fitted.found.residuals
        kept = np.ones(sample.count, bool) if sample.kept is None else sample.kept
        values = np.full(kept.shape, np.nan)
        values[kept] = sample.columns[0].values
        return read_only(values)

    @cached_property
    def recording(self) -> Recording | None:
        """What was inferred from the data."""
        if self._fitted is None:
            return None
        plain = replace(self._fitted.sample, time_series=None, grouping=None)
        return recording_of(plain, self._fitted.found.size)

    @cached_property
    def _pvalues(self) -> list[float] | None:
        fitted = self._fitted
        return fitted.pvalues() if fitted and fitted.sample.kind != "shares" else None

    @property
    def pvalues(self) -> dict[Any, float]:
        """For each column, that of no effect. A column of labels is tested whole."""
        keys = [covariate.key for covariate in self._model.covariates]
        if self._is_unknown:
            return dict.fromkeys(keys, math.nan)
        if self._pvalues is None:
            raise ValueError(f"a p-value {ASK_FOR_COUNTS}")
        return dict(zip(keys, self._pvalues, strict=True))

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
        dist = self._maker.on(model.circle)
        return dist(
            model.circle.principal(mu)[()], np.full(np.shape(mu), model.sigma)[()]
        )

    @cached_property
    @np.errstate(all="ignore")
    def _report(self) -> Report | None:
        if self._fitted is None or self._pvalues is None:
            return None
        source: Any = self._origin.source

        def all_of_them(fit: Regression) -> Array:
            turned = fit._model.circle.offset(fit.intercept, self.intercept)
            return np.array([turned, *fit.coef, math.log(fit.sigma)])

        ends = np.array(unchecked_interval(all_of_them, [self], [source], 0.95))
        ends[:, 0] += self.intercept
        # No interval of an angle need reach more than half a turn.
        half_turn = self._model.circle.turn / 2
        are_angles = [
            x.levels is not None for x in self._model.covariates for _ in x.names
        ]
        own = np.array([self.intercept, *self.coef])
        reach = np.where([True, *are_angles], half_turn, np.inf)
        ends[:, :-1] = np.clip(ends[:, :-1], own - reach, own + reach)
        ends[:, -1] = np.exp(ends[:, -1])

        sample, dependence = source.sample, "taken as independent"
        if sample.groups is not None:
            dependence = f"in {sample.groups.max() + 1:,} independent groups"
        elif sample.time_series:
            dependence = "taken as a time series"
        low, high = ends.tolist()
        return Report(low, high, self._pvalues, dependence)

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
        intercept                      6      -10 to 21
        field, against normal                             <0.0001
          turned                      77       56 to 98
        sigma                       31.3   24.0 to 40.7
        ---------------------------------------------------------
        Log-likelihood -194.5, BIC 400.0
        """
        if self._report is None:
            reason = "needs data without a nan" if self._is_unknown else ASK_FOR_COUNTS
            raise ValueError(f"a summary {reason}")
        model = self._model
        return summary(self, model.covariates, self._report, model.circle.turn)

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
        if self._fitted is None:
            raise ValueError("a plot needs the sample, and this regression holds none")
        keys = [x.key for x in self._model.covariates]
        if covariate is not None and covariate not in keys:
            raise ValueError(f"covariate must be one of {keys}, not {covariate!r}")
        place = 0 if covariate is None else keys.index(covariate)
        rows, line = along_covariate.typical_rows(self._fitted, place)

        band = None
        if confidence is not None and self._pvalues is not None:
            source: Any = self._origin.source
            level = one_confidence(confidence)
            band = unchecked_interval(
                lambda x: x._model.mu(line), [self], [source], level
            )
        return along_covariate.draw(self._fitted, place, rows, line, band, ax)

    def __repr__(self) -> str:
        pairs = zip(self.names, self.coef, strict=True)
        listed = ", ".join(f"{name!r}: {value:.4g}" for name, value in pairs)
        return (
            f"<Regression: intercept={self.intercept:.4g}, coef={{{listed}}}, "
            f"sigma={self.sigma:.4g}>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Store a public call that makes some regression, so that no private name is.
        model = self._model
        make = partial(self._maker.plain(model.circle).regress, nan_policy="propagate")
        state = {
            "format": PICKLE_FORMAT,
            "covariates": [(x.key, x.kind._asdict()) for x in model.covariates],
            "line": (model.centre, model.at_centre, model.coef, model.sigma),
            "log_likelihood": self.log_likelihood,
            "bic": self.bic,
            "recording": self.recording and self.recording._asdict(),
            "report": self._report and self._report._asdict(),
            "random_state": self._maker.random_state,
        }
        return make, ([math.nan], [0.0]), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        covariates = [_covariate(*stored) for stored in state["covariates"]]
        self._model = Model(self._model.circle, covariates, *state["line"])
        self._maker = self._maker._replace(random_state=state["random_state"])
        self._fitted, self._origin = None, Origin()
        self.log_likelihood, self.bic = state["log_likelihood"], state["bic"]
        self.recording = state["recording"] and Recording(**state["recording"])
        self._report = state["report"] and Report(**state["report"])
        self._pvalues = self._report.pvalues if self._report else None


def _covariate(key: Any, *stored: Any) -> Covariate:
    if len(stored) == 1:
        return Covariate(key, restored(*stored))
    levels, unit, origin = stored  # 0.5 stored no zone, and no length of a unit
    if levels is not None:
        return Covariate(key, Labels(levels))
    return Covariate(key, clock_from(origin) if unit is None else Numbers(unit))
