"""Every formula of one wrapped normal on one axis. `elementwise` says how they run."""

from functools import partial

from .._blocks import SHORT_BLOCK
from . import circular, moments, quantile
from .elementwise import Composite, Primitive

PDF = Primitive("pdf")
LOGPDF = Primitive("logpdf")
SCORE = Primitive("score")
LOGPDF_GRAD = Composite(circular.logpdf_grad, outputs=2)

CDF = Primitive("cdf", takes_ends=True)
SF = Primitive("sf", takes_ends=True)
LOGCDF = Primitive("logcdf", takes_ends=True)
LOGSF = Primitive("logsf", takes_ends=True)
ARC_PROB = Primitive("arc_prob")

PPF = Primitive("ppf", takes_ends=True)
ISF = Primitive("isf", takes_ends=True)
CIRCINTERVAL = Composite(quantile.circinterval, outputs=2)

MEAN = Composite(moments.mean)
#: the linear variance, skewness and excess kurtosis
SHAPE = Composite(moments.shape, outputs=3, block=SHORT_BLOCK)

#: These take n, loc and scale first.
TRIG_MOMENT = Composite(circular.trig_moment, outputs=complex)
TRIG_MOMENT_PARTS = Composite(circular.trig_moment, outputs=2)
CIRCMEAN = Composite(circular.circmean)
CIRCVAR = Composite(circular.circvar)
CIRCSTD = Composite(circular.circstd)

ENTROPY = Primitive("entropy")
FISHER_INFO = Primitive("fisher_info", outputs=2)


def raw_moment(order: int) -> Composite:
    """Return the formula of E (loc + scale * x)**order, which takes loc and scale."""
    function = partial(moments.raw_moment, order=moments.checked_order(order))
    return Composite(function, block=SHORT_BLOCK)
