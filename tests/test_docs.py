"""Every example in the docstrings, the manual and examples/ runs."""

import doctest
import importlib
import inspect
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import wrapnorm
from wrapnorm import multivariate_wrapnorm, series

ROOT = Path(__file__).parents[1]
SEVERAL_AXES = (
    "__call__",
    "pdf",
    "logpdf",
    "score",
    "rvs",
    "fit",
    "mixture",
    "fit_mixture",
    "kde",
)
DOCUMENTED = [
    wrapnorm,
    *(getattr(wrapnorm, name) for name in wrapnorm.__all__ if name != "backend"),
    *(getattr(multivariate_wrapnorm, name) for name in SEVERAL_AXES),
    *(getattr(series, name) for name in series.__all__),
]


def run_examples(text, names):
    test = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    result = doctest.DocTestRunner().run(test)
    assert not result.failed
    return result.attempted


@pytest.mark.parametrize("thing", DOCUMENTED, ids=lambda t: getattr(t, "__name__", ""))
def test_docstring(thing):
    names = {"np": np, **vars(wrapnorm)}
    assert run_examples(thing.__doc__, names) > 0
    if inspect.isroutine(thing):
        assert "{parameters" not in thing.__doc__ and "{returns" not in thing.__doc__
        for name in inspect.signature(thing).parameters.keys() - {"args", "kwds"}:
            assert name in thing.__doc__


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/conventions.md",
        "docs/data.md",
        "docs/mixtures.md",
        "docs/summaries.md",
        "docs/axes.md",
        "docs/fitting.md",
        "docs/ecosystem.md",
    ],
)
def test_manual(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    assert run_examples(text.replace("```", "\n"), {}) > 0


def run_script(name):
    return runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")


def test_quickstart(capsys):
    found = run_script("quickstart.py")
    assert f"backend: {wrapnorm.backend}" in capsys.readouterr().out
    assert_allclose([found["mu"], found["sigma"]], [0.5, 1.2], atol=0.01)


def test_wind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    found = run_script("wind.py")["mixture"].log_likelihood
    assert_allclose(found, -1623.37996, atol=1e-5)  # see mixture/best_known.py
    assert (tmp_path / "wind.png").stat().st_size > 0


def test_activity(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    found = run_script("activity.py")
    fox, hare = found["habits"].values()
    assert_allclose(found["overlap"], fox.overlap(hare), atol=0.08)
    assert (tmp_path / "activity.png").stat().st_size > 0


def test_torsions_find_the_published_rotamer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr("sys.argv", ["torsions.py"])
    rotamers = run_script("torsions.py")["rotamers"]
    assert_allclose(rotamers.weights[0], 0.338, atol=0.03)
    # The published figures are those of the residues assigned to it, tails and all.
    assert_allclose((rotamers.mu[0] - [-67, 97]) / [10.8, 17], 0, atol=0.25)
    assert_allclose(np.sqrt(np.diag(rotamers.cov[0])), [10.8, 17], atol=2.5)
    found = run_script("wind_speed.py")
    assert_allclose(
        found["density"](found["climate"].mu),
        found["climate"](found["climate"].mu),
        0.25,
    )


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


def test_readme_shows_torch_and_jax():
    for name in "torch", "jax":
        pytest.importorskip(name, reason=f"needs the {name} extra")
    blocks = (ROOT / "README.md").read_text(encoding="utf-8").split("```python\n")
    found = {}
    exec(blocks[2].partition("```")[0], found)
    assert found["target"].isfinite()
    assert_allclose(found["log_density"], stats.norm.logpdf(-20, 0, 20), rtol=1e-6)


def test_frameworks_page_and_docstrings():
    for name in "torch", "numpyro":
        pytest.importorskip(name, reason=f"needs the {name} extra")
    test_manual("docs/frameworks.md")
    for name in "torch", "jax", "numpyro":
        module = importlib.import_module(f"wrapnorm.{name}")
        text = getattr(module, "WrappedNormal", module).__doc__
        assert run_examples(text, dict(vars(module))) > 0
