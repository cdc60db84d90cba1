import pytest

from .process import run

OPTIONAL = {
    "torch",
    "jax",
    "numpyro",
    "pyro",
    "matplotlib",
    "pandas",
    "astropy",
    "pint",
}


def test_wrapnorm_imports_nothing_optional():
    loaded = run("import sys, wrapnorm; print(*sys.modules)").stdout.split()
    assert "wrapnorm" in loaded and not OPTIONAL & set(loaded)


@pytest.mark.parametrize("name", ["torch", "jax", "numpyro"])
def test_a_missing_framework_names_the_extra(name):
    hide = f"import sys, wrapnorm; sys.modules['{name}'] = None"
    last = run(f"{hide}; import wrapnorm.{name}").stderr.splitlines()[-1]
    assert last.startswith("ImportError") and f"wrapnorm[{name}]" in last


def test_torch_works_without_pyro():
    pytest.importorskip("torch", reason="needs the torch extra")
    hide = "import sys; sys.modules['pyro'] = None"
    use = "from wrapnorm.torch import WrappedNormal; print(WrappedNormal(1, 2).mean)"
    assert run(f"{hide}; {use}").stdout == "tensor(1.)\n"
