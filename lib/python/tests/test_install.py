"""Installs the package as users do, removes the checkout, and runs test_package.py on it."""

import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import unittest

TESTS = pathlib.Path(__file__).resolve().parent
SOURCE = TESTS.parents[2]


class Install(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)
        self.checkout = self.folder / "check out"
        shutil.copytree(SOURCE / "lib", self.checkout / "lib")
        shutil.copy(SOURCE / "CMakeLists.txt", self.checkout)
        # NumPy, pip and the packaging tools are the system's, so that no network is needed.
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "fresh")
        self.python = self.folder / "fresh" / "bin" / "python"

    def call(self, *command, **settings):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        done = subprocess.run(command, cwd=self.folder, env={**environment, **settings},
                              capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def pip(self, action, *arguments, **settings):
        offline = ["--no-index", "--no-build-isolation"]
        self.call(self.python, "-m", "pip", action, *offline, *arguments, **settings)

    def use_without_checkout(self, *tests):
        shutil.rmtree(self.checkout)
        loaded = self.call(self.python, "-c",
                           "import steklov; print(open('/proc/self/maps').read())")
        libraries = {line.split(None, 5)[5] for line in loaded.splitlines() if "libsteklov" in line}
        self.assertEqual(len(libraries), 2)
        for library in libraries:
            self.assertTrue(library.startswith(str(self.folder.resolve() / "fresh")), library)
            self.assertTrue(pathlib.Path(library).with_name("py.typed").is_file())
        self.call(self.python, shutil.copy(TESTS / "test_package.py", self.folder), *tests)

    def test_from_a_wheel(self):
        before = sorted(self.checkout.rglob("*"))
        self.pip("wheel", "--no-deps", self.checkout / "lib" / "python")
        self.assertEqual(sorted(self.checkout.rglob("*")), before)
        (wheel,) = self.folder.glob("steklov-*-py3-none-*.whl")
        self.assertFalse(wheel.name.endswith("any.whl"))
        self.pip("install", wheel)
        self.use_without_checkout()

    def test_from_a_git_url(self):
        git = ["git", "-C", self.checkout, "-c", "user.name=test", "-c", "user.email=test@invalid"]
        for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
            self.call(*git, *words)
        self.pip("install", f"git+{self.checkout.as_uri()}#subdirectory=lib/python",
                 CMAKE_BUILD_TYPE="Debug")  # which compiles in a third of the time
        self.use_without_checkout("Solve.test_values_and_estimate")


if __name__ == "__main__":
    unittest.main()
