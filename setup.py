"""Build the optional compiled kernel. All else is in pyproject.toml."""

import runpy
from glob import glob

import numpy as np
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

THRESHOLDS = "wrapnorm/_kernels/thresholds.py"
SOURCES = "wrapnorm/_kernels/c"

# These come after the user's flags, and undo any that would let the compiler round
# otherwise than as written. On the link line they keep out the start-up code of
# -Ofast and -ffast-math, which turns on flush-to-zero.
STRICT_FLAGS = [
    "-O3",
    "-fno-fast-math",
    "-fno-unsafe-math-optimizations",
    "-fno-associative-math",
    "-fno-reciprocal-math",
    "-fno-finite-math-only",
    "-fsigned-zeros",
    "-ffp-contract=off",
]
SPEED_FLAGS = [
    "-funroll-loops",
    # These two let loops with selections vectorise.
    "-fno-trapping-math",
    "-fno-math-errno",
]


class BuildKernel(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = ["/std:c11", "/fp:precise"]
        else:
            ext.extra_compile_args = STRICT_FLAGS + SPEED_FLAGS
            ext.extra_link_args = STRICT_FLAGS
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
