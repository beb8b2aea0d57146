"""Builds the package, with Steklov's two libraries inside.

There is no pyproject.toml on purpose: without one, the pip of Debian 12 needs no network.
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

SOURCE = Path(__file__).resolve().parents[2]
HEADER = SOURCE / "lib" / "include" / "steklov" / "steklov.h"
if not HEADER.is_file():
    raise SystemExit("The package is built from a whole checkout of Steklov, in lib/python.")
VERSION = re.findall(r"^#define STEKLOV_VERSION_[A-Z]+ (\d+)$", HEADER.read_text(), re.MULTILINE)


class BuildWithLibraries(build_py):
    def run(self) -> None:
        super().run()
        if not shutil.which("cmake"):
            raise SystemExit("Building Steklov needs CMake, a C compiler, BLAS and LAPACK.")
        package = Path(self.build_lib) / "steklov"
        with tempfile.TemporaryDirectory() as build:
            subprocess.run(["cmake", "-S", str(SOURCE), "-B", build, "-DSTEKLOV_SUITE=OFF",
                            "-DSTEKLOV_TESTS=OFF", "-DSTEKLOV_INSTALL=OFF",
                            "-DCMAKE_BUILD_RPATH_USE_ORIGIN=ON"], check=True)
            subprocess.run(["cmake", "--build", build, "--parallel", str(os.cpu_count() or 1),
                            "--target", "steklov_problem_shared"], check=True)
            for pattern in (f"lib*.so.{VERSION[0]}", f"lib*[a-z].{VERSION[0]}.dylib"):
                for library in Path(build, "lib").glob(pattern):
                    shutil.copy(library, package)


class WheelForAnyPython(bdist_wheel):
    """The libraries suit one platform, but are loaded by ctypes, and so suit any Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


with tempfile.TemporaryDirectory() as scratch:  # so that the checkout stays clean
    setup(name="steklov",
          version=".".join(VERSION),
          description="Spectral solutions of partial differential equations, with their errors",
          packages=["steklov"],
          package_data={"steklov": ["py.typed"]},
          python_requires=">=3.9",
          install_requires=["numpy>=1.21"],
          extras_require={"plot": ["matplotlib"]},
          distclass=BinaryDistribution,
          cmdclass={"build_py": BuildWithLibraries, "bdist_wheel": WheelForAnyPython},
          options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}},
          zip_safe=False)
