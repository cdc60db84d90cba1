"""The wrapped normal distribution for SciPy.

`wrapnorm` is the distribution in radians on [0, 2π), and the module offers its
methods under the same names. `wrapnorm_gen` makes one for any other turn, and
`multivariate_wrapnorm` and `multivariate_wrapnorm_gen` serve several axes. `results`
names the classes that they return, and `series` holds the truncated series with their
error bounds. `backend` names the kernel in use: "avx512", "avx2", "baseline" or
"numpy". The submodules `torch`, `jax` and `numpyro` each need the extra of that name,
and an import of their own.

Examples
--------
>>> import wrapnorm
>>> print(f"{wrapnorm.pdf(0.1, mu=0, sigma=0.5):.6f}")
0.782085
"""

from . import _kernels, results, series
from ._api.multivariate.distribution import multivariate_wrapnorm_gen
from .distribution import wrapnorm_gen

__version__ = "0.6.0"

backend: str = _kernels.active.name
wrapnorm = wrapnorm_gen()
multivariate_wrapnorm = multivariate_wrapnorm_gen()

arc_prob = wrapnorm.arc_prob
cdf = wrapnorm.cdf
circinterval = wrapnorm.circinterval
circmean = wrapnorm.circmean
circstd = wrapnorm.circstd
circvar = wrapnorm.circvar
entropy = wrapnorm.entropy
expect = wrapnorm.expect
fisher_info = wrapnorm.fisher_info
fit = wrapnorm.fit
fit_interval = wrapnorm.fit_interval
fit_loc_scale = wrapnorm.fit_loc_scale
fit_mixture = wrapnorm.fit_mixture
freeze = wrapnorm.freeze
goodness_of_fit = wrapnorm.goodness_of_fit
interval = wrapnorm.interval
isf = wrapnorm.isf
kde = wrapnorm.kde
logcdf = wrapnorm.logcdf
logpdf = wrapnorm.logpdf
logpdf_grad = wrapnorm.logpdf_grad
logsf = wrapnorm.logsf
mean = wrapnorm.mean
median = wrapnorm.median
mixture = wrapnorm.mixture
moment = wrapnorm.moment
nnlf = wrapnorm.nnlf
pdf = wrapnorm.pdf
ppf = wrapnorm.ppf
regress = wrapnorm.regress
rvs = wrapnorm.rvs
score = wrapnorm.score
sf = wrapnorm.sf
smooth = wrapnorm.smooth
stats = wrapnorm.stats
std = wrapnorm.std
support = wrapnorm.support
tracker = wrapnorm.tracker
trig_moment = wrapnorm.trig_moment
uniformity_test = wrapnorm.uniformity_test
var = wrapnorm.var

__all__ = [
    "arc_prob",
    "backend",
    "cdf",
    "circinterval",
    "circmean",
    "circstd",
    "circvar",
    "entropy",
    "expect",
    "fisher_info",
    "fit",
    "fit_interval",
    "fit_loc_scale",
    "fit_mixture",
    "freeze",
    "goodness_of_fit",
    "interval",
    "isf",
    "kde",
    "logcdf",
    "logpdf",
    "logpdf_grad",
    "logsf",
    "mean",
    "median",
    "mixture",
    "moment",
    "multivariate_wrapnorm",
    "multivariate_wrapnorm_gen",
    "nnlf",
    "pdf",
    "ppf",
    "regress",
    "results",
    "rvs",
    "score",
    "series",
    "sf",
    "smooth",
    "stats",
    "std",
    "support",
    "tracker",
    "trig_moment",
    "uniformity_test",
    "var",
    "wrapnorm",
    "wrapnorm_gen",
]
