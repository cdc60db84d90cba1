"""Every example in the docstrings, the manual and examples/ runs."""

import contextlib
import doctest
import importlib
import inspect
import pydoc
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from numpydoc.validate import validate
from scipy import stats

import wrapnorm
from wrapnorm import results, series

from .simulations.tracks import apart, rms_error

ROOT = Path(__file__).parents[1]
# numpydoc's checks of layout, the summary, parameters, returns and examples. These are
# left out: where the summary starts, its mood, sections that not all need, and the rule
# against one entry for a pair such as "low, high".
CHECKS = ("GL", "SS", "PR", "RT", "EX")
WAIVED = {"GL01", "GL02", "SS05", "RT02"}


def public_paths():
    for module in wrapnorm, results, series:
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isroutine(thing) or inspect.isclass(thing):
                yield f"{module.__name__}.{name}"
    classes = [f"wrapnorm.results.{name}" for name in results.__all__]
    seen = set()
    for path in "wrapnorm.multivariate_wrapnorm_gen", *classes:
        for name, member in inspect.getmembers(pydoc.locate(path), inspect.isfunction):
            is_ours = member.__module__.startswith("wrapnorm")
            is_public = name == "__call__" or not name.startswith("_")
            if is_ours and is_public and member not in seen:
                seen.add(member)
                yield f"{path}.{name}"


def run_examples(text, names):
    test = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    result = doctest.DocTestRunner().run(test, clear_globs=False)
    names.update(test.globs)
    assert not result.failed
    return result.attempted


@pytest.mark.parametrize("path", ["wrapnorm", *public_paths()])
def test_docstring_examples(path):
    names = {"np": np, **vars(wrapnorm)}
    assert run_examples(pydoc.locate(path).__doc__, names) > 0


@pytest.mark.parametrize("path", list(public_paths()))
def test_docstrings_pass_numpydoc(path):
    errors = validate(path)["errors"]
    if inspect.isclass(pydoc.locate(path)) and ".results." in path:
        errors = [x for x in errors if x[0] != "PR01"]  # users do not construct them
    assert [x for x in errors if x[0].startswith(CHECKS) and x[0] not in WAIVED] == []


TUTORIALS = "wind", "torsions", "activity", "compass", "harbour", "breeze", "observers"
TESTED_BELOW = {
    "docs/frameworks.md",
    *(f"docs/tutorials/{name}.md" for name in TUTORIALS),
}
PAGES = sorted(
    path.relative_to(ROOT).as_posix()
    for path in [
        ROOT / "README.md",
        ROOT / "DESCRIPTION.md",
        *(ROOT / "docs").rglob("*.md"),
    ]
)


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def run_page(page):
    """Return the names that its examples have made."""
    names = {}
    with contextlib.chdir(ROOT):
        assert run_examples(read(page).replace("```", "\n"), names) > 0
    return names


@pytest.fixture(autouse=True)
def close_figures():
    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.mark.parametrize(
    "page", [x for x in PAGES if ">>>" in read(x) and x not in TESTED_BELOW]
)
def test_manual(page):
    run_page(page)
    if page != "README.md":  # tools/pictures.py pairs them
        assert len(plt.get_fignums()) == read(page).count("![")


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", read(page))
    assert [x for x in targets if not ((ROOT / page).parent / x).exists()] == []


def test_recipes_against_closed_forms_and_the_sample():
    found = run_page("docs/axes.md")
    cov, sines = found["cov"], np.sin(np.radians(found["rows"] - found["mu"]))
    # So narrow a density hardly wraps, and is a normal one.
    information = -np.log(1 - cov[0, 1] ** 2 / cov[0, 0] / cov[1, 1]) / 2
    assert_allclose(found["information"], information, atol=1e-3)
    assert_allclose(found["free_energy"].mean(), 0.596, 0.01)
    assert_allclose(found["correlation"], np.corrcoef(sines.T)[0, 1], atol=0.02)


def run_script(name):
    return runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")


def test_quickstart(capsys):
    found = run_script("quickstart.py")
    assert f"backend: {wrapnorm.backend}" in capsys.readouterr().out
    assert_allclose([found["mu"], found["sigma"]], [0.5, 1.2], atol=0.01)


def test_the_wind_tutorial_agrees_with_counting():
    found = run_page("docs/tutorials/wind.md")
    rows = found["blowing"]
    westerly = rows.direction.between(225, 315).mean()
    assert_allclose(found["westerly"](found["rose"]), westerly, atol=0.01)
    speeds = rows.knots[rows.direction.between(300, 320)]
    assert found["low"] < speeds.mean() < found["high"]


def test_the_torsion_tutorial_finds_the_published_rotamer():
    rotamers = run_page("docs/tutorials/torsions.md")["rotamers"]
    assert_allclose(rotamers.weights[0], 0.338, atol=0.03)
    # The published figures are those of the residues assigned to it, tails and all.
    assert_allclose((rotamers.mu[0] - [-67, 97]) / [10.8, 17], 0, atol=0.25)
    assert_allclose(np.sqrt(np.diag(rotamers.cov[0])), [10.8, 17], atol=2.5)


def test_the_activity_tutorial_covers_the_simulated_overlap():
    found = run_page("docs/tutorials/activity.md")
    fox = found["clock"].mixture([22.5, 4.5], np.hypot([1.8, 1.1], 0.7), [3, 1])
    hare = found["clock"].mixture([6, 19.5], np.hypot(1.2, 0.7))
    assert found["low"] < fox.overlap(hare) < found["high"]


def test_the_compass_tutorial_comes_near_the_motion_capture():
    found = run_page("docs/tutorials/compass.md")
    assert rms_error(found["aided"].mu, found["rows"].optical) < 4


def test_the_breeze_tutorial_agrees_with_a_fit_of_each_part():
    found = run_page("docs/tutorials/breeze.md")
    parts = found["summer"].direction.groupby(found["part"], observed=True)
    fit = found["groups"]
    night, *others = parts.agg(lambda x: found["compass"].fit(x, fsigma=fit.sigma)[0])
    assert_allclose(fit.coef, np.array(others) - night, atol=1e-4)


def test_the_harbour_tutorial_covers_the_interpolated_course():
    found = run_page("docs/tutorials/harbour.md")
    rows = found["reports"].query("ship == 25").dropna(subset="course")
    seconds = (
        rows.time - pd.Timestamp("2020-06-30 00:30", tz="UTC")
    ).dt.total_seconds()
    between = np.interp(0, seconds, np.unwrap(rows.course, period=360))
    assert abs(apart(between, found["mu"])) < 2 < found["high"] - found["low"]


def test_the_observers_tutorial_agrees_with_a_t_test_of_their_own_slopes():
    found = run_page("docs/tutorials/observers.md")
    rows = pd.DataFrame({"error": found["error"], **found["pull"]}).dropna()
    each = rows[rows.error.abs() < 40].groupby(found["trials"].observer)
    slopes = [stats.linregress(own.pull, own.error).slope for _, own in each]
    expected = stats.ttest_1samp(slopes, 0).confidence_interval()
    assert_allclose([found["low"], found["high"]], expected, atol=0.15)


def test_recipes_against_their_simulated_truths():
    found = run_page("docs/recipes.md")
    hours = found["wind"].dropna().resample("h")
    expected = [stats.circmean(x, 360) if len(x) else np.nan for _, x in hours]
    assert_allclose(found["hourly"], expected)
    assert found["when"] == found["stamps"][1200]
    in_memory = found["compass"].smooth(
        found["fleet"].course,
        found["fleet"].second,
        groups=found["fleet"].ship,
        **found["shared"],
    )
    assert_allclose(found["smoothed"].mu.sort_index(), in_memory.mu)


def test_the_description_stands_alone():
    assert "](" not in read("DESCRIPTION.md")


@pytest.mark.long
def test_diffusion():
    pytest.importorskip("torch", reason="needs the torch extra")
    samples = run_script("diffusion.py")["samples"].numpy()
    for centre, share in (0, 0.7), (0.4, 0.3):
        offsets = (samples - centre + 0.5) % 1 - 0.5
        near = offsets[np.abs(offsets) < 0.2]
        assert_allclose(near.size / samples.size, share, atol=0.05)
        assert_allclose([near.mean(), near.std()], [0, 0.04], atol=0.006)


@pytest.mark.long
def test_bayesian_direction():
    pytest.importorskip("numpyro", reason="needs the numpyro extra")
    found = run_script("bayesian_direction.py")
    assert_allclose(found["posterior"], found["fitted"], atol=0.02)
    assert found["draws"]["mu"].min() < -3 and found["draws"]["mu"].max() > 3


def test_frameworks_page_and_docstrings():
    for name in "torch", "numpyro":
        pytest.importorskip(name, reason=f"needs the {name} extra")
    run_page("docs/frameworks.md")
    for name in "torch", "jax", "numpyro":
        module = importlib.import_module(f"wrapnorm.{name}")
        text = getattr(module, "WrappedNormal", module).__doc__
        assert run_examples(text, dict(vars(module))) > 0
