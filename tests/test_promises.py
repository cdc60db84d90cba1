"""What has been released keeps working. Add to these records; never change them.

0.1 is commit 1de24a6, 0.2 is 5bb0f16, 0.3 is 7920193, 0.4 is 5720d9e, and 0.5 is
99fd3a9.
"""

import inspect
import operator
import pickle
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import wrapnorm
from wrapnorm import wrapnorm_gen

RECORDS = sorted((Path(__file__).parent / "released").glob("signatures-*.txt"))
SIGNATURES = [line for path in RECORDS for line in path.read_text().splitlines()]


def find(name):
    owners = SimpleNamespace(
        **vars(wrapnorm),
        frozen=wrapnorm.wrapnorm(0, 1),
        peaks=wrapnorm.mixture(0, 1),
        track=wrapnorm.smooth(
            [0, 1], noise=1, drift=1, rate_sigma=0, outliers=0, jumps=0
        ),
        live=wrapnorm.tracker(1, 1),
        regression=wrapnorm.regress([np.nan], [0], nan_policy="propagate"),
        frozen_axes=wrapnorm.multivariate_wrapnorm(),
        peaks_on_axes=wrapnorm.multivariate_wrapnorm.mixture([[0]], 1),
    )
    return operator.attrgetter(name)(owners)


@pytest.mark.parametrize("record", SIGNATURES)
def test_released_signatures(record):
    """A release may add optional arguments after the released ones, and no others."""
    name, listed = record.removesuffix(")").split("(", 1)
    released = inspect.signature(
        eval(f"lambda {listed}: None", {"pi": np.pi, "inf": np.inf})
    )
    present = inspect.signature(find(name)).parameters.values()
    present = [parameter.replace(annotation=parameter.empty) for parameter in present]
    kept = [parameter for parameter in present if parameter.name in released.parameters]
    assert kept == list(released.parameters.values())
    positional = [x for x in kept if x.kind < x.KEYWORD_ONLY]
    assert present[: len(positional)] == positional
    for added in (x for x in present if x not in kept):
        assert added.default is not added.empty or added.kind == added.VAR_KEYWORD


def test_public_names_are_the_recorded_ones():
    recorded = {record.split("(")[0] for record in SIGNATURES}
    public = {*wrapnorm.__all__, *(f"series.{n}" for n in wrapnorm.series.__all__)}
    objects = {"backend", "multivariate_wrapnorm", "wrapnorm", "wrapnorm_gen"}
    assert public - recorded == objects | {"results", "series"}
    assert {name for name in recorded if "." not in name} <= public


def test_seeded_samples(backend):
    first = wrapnorm.rvs(1, 2, size=3, random_state=0)
    assert first.tolist() == [4.528104691935328, 1.8003144167344467, 2.9574759682114786]
    second = wrapnorm.rvs(0, [1e-3, np.inf], random_state=np.random.default_rng(1))
    assert second.tolist() == [0.000345584192064786, 1.9329961278319967]
    third = wrapnorm_gen(a=-180, b=180).rvs(170, 40, 1, 2, size=3, random_state=2)
    assert third.tolist() == [
        307.65937220756234,
        336.49865382189364,
        170.10431234652367,
    ]
    assert wrapnorm_gen(a=0, b=1, seed=3)(1e9 + 0.25, 0.1).rvs() == 0.42886284734303187


def test_seeded_samples_on_several_axes():
    """The normal draws of the seed, correlated by the Cholesky factor."""
    z = np.random.RandomState(0).standard_normal((3, 2))
    expected = (z @ [[2, 1], [0, 1]] + [1, 6]) % (2 * np.pi)
    found = wrapnorm.multivariate_wrapnorm.rvs([1, 6], [[4, 2], [2, 2]], 3, 0)
    np.testing.assert_allclose(found, expected, 1e-14)


def test_result_types():
    assert [type(value) for value in wrapnorm.fit([1, 2])] == [np.float64] * 2 + [
        int
    ] * 2
    assert type(wrapnorm.pdf([1], 0, 1)) is np.ndarray
    assert type(wrapnorm.backend) is type(wrapnorm.__version__) is str


def test_pickles_of_tracks_and_regressions():
    """They were made from a line of 10° a second, and from groups 90° apart."""
    stored = pickle.loads((RECORDS[0].parent / "series-format1.pickle").read_bytes())
    track, live, fit = stored["track"], stored["tracker"], stored["regression"]
    line = 300 + 10 * np.arange(12)
    np.testing.assert_allclose(track.unwrapped, line, atol=0.1)
    np.testing.assert_allclose(track.filtered.mu[-1], 50, atol=0.1)
    later = np.datetime64("2020-01-01T00:00:13")
    np.testing.assert_allclose(track.at(later).mu, 70, atol=0.1)
    np.testing.assert_allclose(live.update(None, later)[0], 70, atol=0.1)
    assert live.parameters == track.parameters and track.parameters["noise"] == 1

    np.testing.assert_allclose(fit.predict({"site": ["b", "a"]}).mu, [85, 355])
    assert fit.names == ["site[b]"] and fit.recording.rows == 6
    assert "site, against a" in fit.summary() and fit.pvalues["site"] < 0.01
    assert (fit.outliers, fit.group_sigma, fit.group_offsets) == (0, 0, {})
    assert (track.noise == 1).all() and not track.is_stale.any()
    assert track.jump_prob.max() < 1e-6 and not track.flip_prob.any()
    np.testing.assert_allclose(stored["test"].statistic, 3)
    np.testing.assert_allclose(stored["fused"].modes(), [85, 265], atol=0.1)


def test_pickles_with_groups_zones_and_units():
    """They were made from lines of ±10° a second, and a change of 25° in an hour."""
    stored = pickle.loads((RECORDS[0].parent / "groups-format1.pickle").read_bytes())
    track, live, fit = stored["track"], stored["tracker"], stored["regression"]
    later = "2024-06-01 08:00:13"
    np.testing.assert_allclose(track.at(later, ["a", "b"]).mu, [70, 330], atol=0.1)
    np.testing.assert_allclose(live.update(None, later)[0], 330, atol=0.1)
    assert np.flatnonzero(track.flip_prob > 0.5).tolist() == [4, 5]
    assert live.parameters == track.parameters and live.parameters["volatility"] == 0.05

    changes = np.diff(fit.predict(np.array([0, 120], "m8[m]")).mu) % 360
    np.testing.assert_allclose(changes, 50, atol=0.1)
    assert fit.outliers == 0.01 and fit.group_sigma > 90 and fit.pvalues["hours"] < 1e-4
    assert list(fit.group_offsets) == list("abcdefgh")
