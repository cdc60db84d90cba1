"""Units, times, masks and text, through every way in."""

import datetime

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import pint
import pint_pandas
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.coordinates import Angle
from astropy.table import Column, MaskedColumn
from astropy.time import Time, TimeDelta
from astropy.utils.masked import Masked
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import series, wrapnorm, wrapnorm_gen

from ..methods import LEADING, OF_ANGLE

COMPASS, CLOCK = wrapnorm_gen(a=0, b=360), wrapnorm_gen(a=0, b=24)
Q = pint.UnitRegistry().Quantity
DEGREES = np.array([10.0, 12, 15, 17, 20])
CODED = np.array([80.0, 90, 100, 110, 999])
MASKED = np.ma.masked_equal(CODED, 999)
both_libraries = pytest.mark.parametrize(
    "quantity", [u.Quantity, Q], ids=["astropy", "pint"]
)


def normal_fit(values):
    """Narrow data have the normal distribution's estimate."""
    return np.mean(values), np.std(values)


@pytest.mark.parametrize(
    "data",
    [
        DEGREES * u.deg,
        Angle(DEGREES * 60, u.arcmin),
        Column(DEGREES, unit="deg"),
        MaskedColumn([*DEGREES, 3], unit="deg", mask=[0] * 5 + [1]),
        Masked([*DEGREES, 3] * u.deg, [0] * 5 + [1]),
        [[x * u.deg] for x in DEGREES],
        [10 * u.deg, 720 * u.arcmin, *map(np.radians, DEGREES[2:])],
        pd.Series([Q(x, "deg") for x in DEGREES], dtype=object),
        Q(DEGREES, "deg"),
        Q(DEGREES / 360, "turn"),
        Q(np.ma.masked_equal([*DEGREES, 3], 3), "deg"),
        pd.Series(pint_pandas.PintArray(DEGREES, "deg")),
        xr.DataArray(Q(DEGREES, "deg")),
        np.radians(DEGREES) * u.dimensionless_unscaled,
    ],
    ids=lambda data: type(data).__name__,
)
def test_quantities(data):
    assert_allclose(wrapnorm.fit(data)[:2], normal_fit(np.radians(DEGREES)), 1e-13)


@both_libraries
@pytest.mark.parametrize("name", [*LEADING, "rvs"])
def test_every_angle_and_sigma_is_converted(quantity, name):
    def arcminutes(degrees):
        return quantity(60.0 * degrees, "arcmin")

    leading = LEADING.get(name, ())
    given = map(arcminutes, leading) if name in (*OF_ANGLE, "arc_prob") else leading
    frozen = COMPASS(arcminutes(1), arcminutes(3), loc=arcminutes(0.5))
    options = {"random_state": 0} if name == "rvs" else {}
    found = getattr(frozen, name)(*given, **options)
    assert_allclose(
        found, getattr(COMPASS(1, 3, 0.5), name)(*leading, **options), 1e-12
    )
    assert not hasattr(found, "unit") and not hasattr(found, "units")


@both_libraries
def test_the_other_arguments_that_are_angles(quantity):
    half = quantity(30.0, "arcmin")
    density = COMPASS.pdf(quantity(1, "deg"), quantity(0, "deg"), half)
    assert_allclose(density, stats.norm.pdf(1, 0, 0.5))
    for name in "fmu", "fsigma", "floc", "resolution":
        assert_allclose(
            COMPASS.fit(DEGREES, **{name: half}), COMPASS.fit(DEGREES, **{name: 0.5})
        )
    assert_allclose(
        COMPASS.nnlf((half, half, 0, 1), [half]), -stats.norm.logpdf(0, 0, 0.5)
    )
    assert_allclose(COMPASS.expect(lambda x: 1, (half, half), lb=half, ub=90), 0.5)
    assert_allclose(
        series.pdf(quantity(180, "deg"), np.pi, 0.5, 1e-15), stats.norm.pdf(0, 0, 0.5)
    )


@both_libraries
@pytest.mark.parametrize(
    ("dist", "unit", "factor"),
    [
        (wrapnorm_gen(a=-np.pi / 2, b=np.pi / 2), "deg", np.pi / 180),
        (wrapnorm_gen(a=0, b=180), "mrad", 0.18 / np.pi),
        (CLOCK, "min", 1 / 60),
        (CLOCK, "deg", 1 / 15),
    ],
)
def test_the_turn_names_the_unit(quantity, dist, unit, factor):
    assert_allclose(dist.fit(quantity(DEGREES, unit))[:2], normal_fit(DEGREES * factor))


@both_libraries
@pytest.mark.parametrize(
    ("turn", "unit", "scale"),
    [(100, "deg", 1), (360, "rad", 2), (360, "m", 1), (360, "percent", 1)],
)
def test_what_cannot_be_converted_stands_with_a_warning(quantity, turn, unit, scale):
    dist = wrapnorm_gen(a=0, b=turn)
    with pytest.warns(UserWarning, match=f"in ({unit}|%).*plain number") as caught:
        found = dist(0, 5, scale=scale).pdf(quantity(3, unit))
    assert found == dist.pdf(3, 0, 5, scale=scale)
    assert [warning.filename for warning in caught] == [__file__]


DURATIONS = pd.to_timedelta(["23:30:00", "00:15:00", "01:00:00"])
# One is before 1970, and the clocks in Paris go forward between the other two.
STAMPS = pd.to_datetime(["1960-01-01", "2024-03-01", "2024-07-01"]) + DURATIONS
ZONED = STAMPS.tz_localize("Europe/Paris")
TIMES = [
    DURATIONS,
    DURATIONS.to_numpy().astype("m8[m]"),
    list(DURATIONS),
    DURATIONS.to_pytimedelta(),
    STAMPS,
    list(STAMPS.to_numpy()),
    list(STAMPS.time),
    ZONED,
    pd.Series(ZONED),
    pd.DataFrame({"seen": ZONED}),
    xr.DataArray(ZONED),
    pa.array(ZONED),
    pl.from_pandas(pd.Series(ZONED)),
    pl.from_pandas(pd.DataFrame({"seen": ZONED})),
    list(ZONED.to_pydatetime()),
    Time(["2020-01-01T23:30", "2020-01-02T00:15", "2021-01-01T01:00"]),
]


@pytest.mark.parametrize(
    "data",
    [*TIMES, Angle([23.5, 0.25, 1], u.hourangle), TimeDelta([23.5, 0.25, 1] * u.h)],
    ids=lambda data: type(data).__name__,
)
def test_times_of_day(data):
    assert_allclose(CLOCK.fit(data)[:2], normal_fit([-0.5, 0.25, 1]), 1e-12)


@pytest.mark.parametrize("data", TIMES, ids=lambda data: type(data).__name__)
def test_times_need_a_clock(data):
    for call in COMPASS.fit, wrapnorm(0, 1).pdf, CLOCK(0, 1, scale=2).cdf:
        with pytest.raises(TypeError, match=r"wrapnorm_gen\(a=0, b=24\)"):
            call(data)


def test_times_as_parameters():
    frozen = CLOCK(datetime.time(23, 30), datetime.timedelta(minutes=45))
    assert_allclose(
        frozen.pdf(pd.Timestamp("2024-05-05 00:15:00.000000001")),
        stats.norm.pdf(1) / 0.75,
    )


@pytest.mark.parametrize(
    "data",
    [
        DURATIONS.insert(1, pd.NaT),
        pd.Series(ZONED.insert(1, pd.NaT)),
        [datetime.time(23, 30), pd.NaT, *STAMPS.time[1:]],
        [23.5, pd.NA, 0.25, 1],
        pd.Series([23.5, pd.NA, 0.25, 1], dtype="Float64"),
        pd.Series(["23.5", None, "0.25", 1], dtype=object),
    ],
)
def test_missing_values_are_nan(data):
    assert np.isnan(CLOCK.pdf(data, 0, 1)).tolist() == [False, True, False, False]
    assert_allclose(CLOCK.fit(data, nan_policy="omit")[:2], normal_fit([-0.5, 0.25, 1]))


@pytest.mark.parametrize(
    "data",
    [pd.Series([10, "NNE"]), pd.Series(["NNE"], dtype="category"), ["NNE"], "NNE"],
)
def test_text_is_quoted(data):
    for call in COMPASS.fit, COMPASS(0, 1).pdf:
        with pytest.raises(TypeError, match="'NNE'"):
            call(data)


@pytest.mark.parametrize(
    "data",
    [
        MASKED,
        Masked(CODED, MASKED.mask),
        da.ma.masked_equal(da.from_array(CODED, 2), 999),
        [MASKED[:1], *([x] for x in MASKED[1:])],
        list(MASKED),
        np.ma.array([80, 90, 100, 110, "calm"], object, mask=MASKED.mask),
    ],
    ids=lambda data: type(data).__name__,
)
def test_masks(data):
    expected = -stats.norm.logpdf(CODED[:4], 95, 11).sum()
    assert_allclose(COMPASS.fit(data)[:2], normal_fit(CODED[:4]))
    assert_allclose(COMPASS.nnlf((95, 11, 0, 1), data), expected)
    assert_allclose(COMPASS.logpdf(data, 95, 11).sum(), -expected)
    assert COMPASS.fit_loc_scale(data, 9, 1) == COMPASS.fit_loc_scale(CODED[:4], 9, 1)


@pytest.mark.parametrize("name", [*LEADING, "rvs"])
def test_a_mask_on_any_argument_reaches_the_result(name):
    args, options = [*LEADING.get(name, ()), 1, 0.5, 0, 1], {}
    if name == "rvs":
        options = {"random_state": 0}
    method = getattr(wrapnorm, name)
    for i in range(name == "moment", len(args)):
        holed = np.ma.array([args[i], np.nan], mask=[False, True])
        found = method(*args[:i], holed, *args[i + 1 :], **options)
        for y in found if isinstance(found, tuple) else [found]:
            assert y.mask.tolist() == [False, True]
        assert_allclose(np.asarray(found)[..., 0], method(*args, **options), 1e-14)
        assert_array_equal(holed.mask, [False, True])


def test_nnlf_sums_each_column_and_a_bad_parameter_is_not_masked():
    table = np.ma.stack([MASKED, MASKED[::-1]], axis=1)
    assert_allclose(COMPASS.nnlf((95, 11, 0, 1), table), 15.333, 1e-4)
    assert COMPASS.nnlf((95, -1, 0, 1), MASKED) == np.inf
    assert np.isnan(COMPASS.pdf(MASKED, 0, -1)[0])
    assert COMPASS.pdf(np.ma.masked, 0, 1) is np.ma.masked
