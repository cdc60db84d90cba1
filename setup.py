"""Build the optional compiled kernel. All else is in pyproject.toml."""

import runpy
from glob import glob

import numpy as np
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

THRESHOLDS = "wrapnorm/_kernels/thresholds.py"
SOURCES = "wrapnorm/_kernels/c"

# None of these is -ffast-math: every operation is still rounded as written.
UNIX_FLAGS = [
    "-O3",
    "-funroll-loops",
    "-ffp-contract=off",
    # These two let loops with selections vectorise.
    "-fno-trapping-math",
    "-fno-math-errno",
]


class BuildKernel(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = ["/std:c11", "/fp:precise"]
        else:
            ext.extra_compile_args = UNIX_FLAGS
            ext.libraries = ["m"]
        super().build_extension(ext)


kernel = Extension(
    "wrapnorm._kernels._compiled",
    sources=sorted(glob(f"{SOURCES}/*.c")),
    depends=[THRESHOLDS, *sorted(glob(f"{SOURCES}/*.h"))],
    include_dirs=[np.get_include()],
    define_macros=[
        (name, f"({value!r})")
        for name, value in runpy.run_path(THRESHOLDS).items()
        if isinstance(value, int | float) and np.isfinite(value)
    ],
    optional=True,
)
setup(ext_modules=[kernel], cmdclass={"build_ext": BuildKernel})
