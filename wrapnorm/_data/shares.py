"""What is done when a sample size is needed, and the weights are shares.

Shares that the user stated give no size, and what needs one is refused. Those that only
look like shares may be something else, so they are taken as that, with a warning.
"""

from .numbers import warn
from .sample import Sample
from .weights import WeightKind

ASK_FOR_COUNTS = (
    "needs the sample size, which shares such as per cents do not give. Pass the "
    'counts as weights; or, for importance weights, pass weight_kind="relative"'
)


def no_size(purpose: str) -> ValueError:
    return ValueError(f"{purpose} {ASK_FOR_COUNTS}")


def as_other_kind(sample: Sample, kind: WeightKind = "counts") -> Sample | None:
    """Return the sample with a size: as it is, or taken as this kind; or else None."""
    if sample.has_size:
        return sample
    if sample.states_kind or not (taken := sample.taken_as(kind)).size > 1:
        return None
    return taken


def with_size(sample: Sample, purpose: str, kind: WeightKind = "counts") -> Sample:
    """Return the same, with a warning if the kind has changed; or refuse."""
    if (taken := as_other_kind(sample, kind)) is None:
        raise no_size(purpose)
    if taken is not sample:
        warn(
            f"the weights look like shares, but were taken as {taken.size:.3g} "
            f"observations: {purpose} {ASK_FOR_COUNTS}"
        )
    return taken
