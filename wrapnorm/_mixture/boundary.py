"""How heavy a component may be whose weight was fitted as 0, or nearly.

No reweighting of the rows moves such a weight, so take it from the profile likelihood.
"""

from collections.abc import Callable

from scipy import special

from .._data.sample import Sample
from .._dependence.units import effective_size
from .._fit.profile import distance_to_floor
from .protocols import D, Maximum

# A background that holds fewer observations is near the boundary.
FEW = 10
# A held weight is not normalised, so it takes this much to crowd the others out.
MOST_HELD = 100.0


def heaviest_plausible(
    holding: Callable[[float], Maximum[D]],
    fitted: float,
    sample: Sample,
    confidence: float,
) -> D:
    """Return the mixture at the upper end of the weight's profile interval.

    `holding` maximises the likelihood, with the weight held at a value.
    """
    size = effective_size(sample)
    drop = special.chdtri(1, 1 - confidence) / 2 / size
    least = max(fitted, 1e-9 / size)

    def profile(added: float) -> float:
        return holding(least + added).loglik

    added = distance_to_floor(profile, profile(0) - drop, 2 * drop, MOST_HELD, 1e-4)
    return holding(least + added).density
