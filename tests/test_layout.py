"""Imports run down the layers, and only their own modules import the frameworks."""

import ast
import graphlib
import importlib.util
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "wrapnorm"
LAYERS = [
    {"__init__", "results", "series", "torch", "jax", "numpyro"},
    {"_api.multivariate"},  # a marginal may be a one-axis distribution
    {"distribution"},
    {"_api"},
    {"_plot"},
    {"_track"},
    {"_regression"},
    {"_summaries"},
    {"_kde"},
    {"_mixture"},
    {"_fit"},
    {"_dependence"},
    {"_normal"},
    {"_diagnostics"},
    {"_data"},
    {"_circle"},
    {"_kernels"},
    {"_blocks"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}
FRAMEWORK_USERS = {
    "torch": {"torch"},
    "pyro": {"torch"},
    "jax": {"jax", "numpyro"},
    "numpyro": {"numpyro"},
}
SOURCES = sorted(str(path.relative_to(PACKAGE)) for path in PACKAGE.rglob("*.py"))


def imported_names(source):
    package = ".".join(["wrapnorm", *Path(source).parts[:-1]])
    for node in ast.walk(ast.parse((PACKAGE / source).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            module = importlib.util.resolve_name(relative, package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


def layer(parts):
    two = ".".join(parts[:2])
    return two if two in DEPTH else parts[0]


@pytest.mark.parametrize("source", SOURCES)
def test_imports_run_down(source):
    own = layer(Path(source.removesuffix(".py")).parts)
    assert own in DEPTH, "give this file a layer"
    for top, *rest in imported_names(source):
        if top == "wrapnorm":
            assert DEPTH.get(layer(rest), 0) >= DEPTH[own], rest
        assert own in FRAMEWORK_USERS.get(top, DEPTH), top


def test_no_ring_of_imports():
    """An import inside a function counts too."""
    modules = {
        ("wrapnorm", *Path(source.removesuffix(".py")).parts): source
        for source in SOURCES
    }

    def source_of(name):
        candidates = name, [*name, "__init__"], name[:-1], [*name[:-1], "__init__"]
        return next(filter(None, (modules.get(tuple(c)) for c in candidates)), None)

    graph = {source: set(map(source_of, imported_names(source))) for source in SOURCES}
    assert "_api/scipy/estimators.py" in graph["distribution.py"]
    graphlib.TopologicalSorter(graph).prepare()  # raises CycleError
