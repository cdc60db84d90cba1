"""The manual as a site: sphinx-build -W docs build/site

The reference has a page for each name in an `__all__`, so it cannot fall behind.
"""

import importlib
import inspect
import shutil
from pathlib import Path

import wrapnorm

project, release = "wrapnorm", wrapnorm.__version__
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
html_theme = "pydata_sphinx_theme"
html_show_copyright = False
html_theme_options = {"header_links_before_dropdown": 2}
myst_heading_anchors = 3
default_role = "code"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
autosummary_generate = False
numpydoc_show_class_members = False

MODULES = [
    "wrapnorm",
    *(f"wrapnorm.{n}" for n in ("results", "series", "torch", "jax", "numpyro")),
]
CONSTANTS = {
    "backend": 'The kernel in use: "avx512", "avx2", "baseline" or "numpy".',
    "wrapnorm": "The :class:`wrapnorm_gen` for radians on [0, 2π).",
    "multivariate_wrapnorm": "A :class:`multivariate_wrapnorm_gen` on [0, 2π).",
}
REFERENCE = Path(__file__).parent / "reference"


def write_page(name: str, title: str, body: str) -> str:
    text = f"{title}\n{'=' * len(title)}\n\n{body}\n"
    (REFERENCE / f"{name}.rst").write_text(text, encoding="utf-8")
    return name


def class_directive(path: str, kind: type) -> str:
    """List the members that we define, and leave other libraries' to their manuals."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("wrapnorm")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    if kind is wrapnorm.wrapnorm_gen:  # its methods have pages of their own
        names = set()
    if kind is wrapnorm.multivariate_wrapnorm_gen:
        names.add("__call__")
    lines = [f".. autoclass:: {path}\n"]
    for name in sorted(names):
        member = getattr(kind, name)
        if isinstance(member, property) and member.__doc__ and name != "support":
            lines.append(f"   .. autoproperty:: {name}")
        elif inspect.isfunction(member) and member.__doc__:
            lines.append(f"   .. automethod:: {name}")
    return "\n".join(lines)


def directive(module: str, name: str, thing: object) -> str:
    if module == "wrapnorm" and name in CONSTANTS:
        return (
            f".. currentmodule:: wrapnorm\n\n.. data:: {name}\n\n   {CONSTANTS[name]}"
        )
    if inspect.isclass(thing):
        return class_directive(f"{module}.{name}", thing)
    return f".. autofunction:: {module}.{name}"


def contents(pages: list[str]) -> str:
    return ".. toctree::\n   :maxdepth: 1\n\n" + "".join(f"   {p}\n" for p in pages)


def write_reference() -> None:
    shutil.rmtree(REFERENCE, ignore_errors=True)
    REFERENCE.mkdir()
    sections = []
    for path in MODULES:
        module = importlib.import_module(path)
        pages = [
            write_page(f"{path}.{name}", f"{path}.{name}", directive(path, name, thing))
            for name in module.__all__
            if not inspect.ismodule(thing := getattr(module, name))
        ]
        sections.append(
            write_page(path, path, f".. automodule:: {path}\n\n{contents(pages)}")
        )
    write_page("index", "Reference", contents(sections))


write_reference()
