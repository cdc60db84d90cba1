"""The classes of what the methods return, for annotations and `isinstance`.

Do not construct them. Each docstring names the call that makes one.

Examples
--------
>>> from wrapnorm import results, wrapnorm
>>> isinstance(wrapnorm.kde([1, 2, 2.5]), results.Mixture)
True
"""

from ._api.multivariate.frozen import MultivariateFrozen
from ._api.multivariate.mixture import (
    MultivariateFittedMixture,
    MultivariateKernelDensity,
    MultivariateMixture,
)
from ._api.regression.result import Regression
from ._api.results import Recording
from ._api.scipy.frozen import Frozen
from ._api.scipy.mixture import FittedMixture, KernelDensity, Mixture
from ._api.scipy.significance import SignificanceResult
from ._api.track.track import Track
from ._api.track.tracker import Tracker

__all__ = [
    "FittedMixture",
    "Frozen",
    "KernelDensity",
    "Mixture",
    "MultivariateFittedMixture",
    "MultivariateFrozen",
    "MultivariateKernelDensity",
    "MultivariateMixture",
    "Recording",
    "Regression",
    "SignificanceResult",
    "Track",
    "Tracker",
]
