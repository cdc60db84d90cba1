"""Where a profile likelihood falls to its cut."""

from collections.abc import Callable

from scipy import optimize

#: The mean log-likelihood, at a distance from the estimate.
Profile = Callable[[float], float]


def distance_to_floor(
    profile: Profile,
    floor: float,
    first_step: float,
    limit: float,
    tolerance: float = 1e-12,
) -> float:
    """Return the distance at which a profile falls to the floor, or else the limit."""
    if not first_step or profile(0.0) <= floor:
        return 0.0
    near, far = 0.0, min(first_step, limit)
    while profile(far) >= floor:
        if far == limit:
            return limit
        near, far = far, min(2 * far, limit)
    return optimize.brentq(
        lambda x: profile(x) - floor, near, far, xtol=tolerance * far
    )
