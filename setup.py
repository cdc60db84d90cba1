"""Build the optional compiled kernel. All else is in pyproject.toml."""

import os
import re
import runpy
import sys
import sysconfig
from glob import glob
from pathlib import Path

import numpy as np
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

THRESHOLDS = "wrapnorm/_kernels/thresholds.py"
COEFFICIENTS = "wrapnorm/_kernels/portable/coefficients.py"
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
# On Windows gcc misaligns vectors on its stack. With these, AVX2 is safe there.
MINGW_FLAGS = ["-Wa,-muse-unaligned-vector-move", "-DUNALIGNED_MOVES"]
THRESHOLD_MACROS = [
    (name, f"({value!r})")
    for name, value in runpy.run_path(THRESHOLDS).items()
    if isinstance(value, int | float) and np.isfinite(value)
]
TABLE_MACROS = [
    (f"{name}_VALUES", ",".join(map(repr, values)))
    for name, values in runpy.run_path(COEFFICIENTS).items()
    if isinstance(values, tuple)
]
# One abi3 build serves Python 3.11 and later. Free-threaded Python has no such ABI.
LIMITED_API = ("Py_LIMITED_API", "0x030B0000")
IS_ABI3 = not sysconfig.get_config_var("Py_GIL_DISABLED")
# Python's link line names the builder's own library folder, which we never need.
RUN_PATH = re.compile(r"-Wl,(--?rpath|-R)([,=].+)?")


def without_run_paths(command: list[str]) -> list[str]:
    kept, words = [], iter(command)
    for word in words:
        if not (match := RUN_PATH.fullmatch(word)):
            kept.append(word)
        elif not match[2]:
            next(words)  # the path is the next word
    return kept


class BuildKernel(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = ["/std:c11", "/fp:precise"]
        else:
            ext.extra_compile_args = [
                *STRICT_FLAGS,
                *SPEED_FLAGS,
                "-fvisibility=hidden",
            ]
            ext.extra_link_args, ext.libraries = list(STRICT_FLAGS), ["m"]
            if self.compiler.compiler_type == "mingw32":
                ext.extra_compile_args += MINGW_FLAGS
            if "-g" not in os.environ.get("CFLAGS", "").split():
                ext.extra_compile_args.append("-g0")
                ext.extra_link_args.append(
                    "-Wl,-x" if sys.platform == "darwin" else "-s"
                )
            self.compiler.linker_so = without_run_paths(self.compiler.linker_so)
        super().build_extension(ext)

    def copy_extensions_to_source(self) -> None:
        if IS_ABI3:  # a build for this one version of Python would be imported first
            suffix = sysconfig.get_config_var("EXT_SUFFIX")
            Path(f"wrapnorm/_kernels/_compiled{suffix}").unlink(missing_ok=True)
        super().copy_extensions_to_source()


kernel = Extension(
    "wrapnorm._kernels._compiled",
    sources=sorted(glob(f"{SOURCES}/*.c")),
    depends=[THRESHOLDS, COEFFICIENTS, *sorted(glob(f"{SOURCES}/*.h"))],
    include_dirs=[np.get_include()],
    define_macros=THRESHOLD_MACROS + TABLE_MACROS + [LIMITED_API] * IS_ABI3,
    py_limited_api=IS_ABI3,
    optional=True,
)
if __name__ == "__main__":
    setup(
        ext_modules=[kernel],
        cmdclass={"build_ext": BuildKernel},
        options={"bdist_wheel": {"py_limited_api": "cp311"}} if IS_ABI3 else {},
    )
