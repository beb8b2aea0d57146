"""What the tests of whole commands share. STEKLOV_PROGRAMS names the folder of the programs."""

import csv
import os
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

PROGRAMS = pathlib.Path(os.environ["STEKLOV_PROGRAMS"])
SOURCE = pathlib.Path(__file__).resolve().parents[2]
CASES = SOURCE / "experiments" / "cases"

# Text that a shell, gnuplot, XML or HTML would act on. If one of them runs it, a file named ran appears.
AWKWARD = "<b>a_b^c 'x' \"y\" `touch ran` $(touch ran) @z & \\n"


def rows_of(text):
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def shell_blocks(page):
    """The blocks of shell commands in a page of the manual."""
    return re.findall(r"^```(?:sh|bash)\n(.*?)^```$", (SOURCE / "docs" / page).read_text(encoding="utf-8"), re.M | re.S)


def orders_in(text):
    return [float(order) for order in re.findall(r"(?:Fitted|have) order (-?\d+\.\d+)", text)]


class CommandTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return "./" + name

    def call(self, program, *arguments, code=0, says="", draws=True, **options):
        """Unless it `draws`, the program finds no gnuplot, which saves a test much of its time."""
        if not draws:
            options["env"] = dict(os.environ, PATH="")
        done = subprocess.run([PROGRAMS / program, *map(str, arguments)], cwd=self.folder,
                              capture_output=True, encoding="utf-8", check=False, **options)
        self.assertIn(done.returncode, (0, 1, 2) if code is None else (code,), done.stdout + done.stderr)
        self.assertIn(says, done.stdout + done.stderr)
        if draws:
            self.assertNotIn("no picture", done.stderr)
        self.assertEqual(list(self.folder.rglob("ran")), [])
        return done

    def steklov(self, *arguments, **options):
        return self.call("steklov", *arguments, **options)

    def contents(self, folder):
        return {path.name: path.read_bytes() for path in (self.folder / folder).iterdir() if path.is_file()}


def main():
    """Runs the calling file's tests, or those that STEKLOV_TEST_FILTER names."""
    unittest.main(argv=[*sys.argv, "-k", os.environ.get("STEKLOV_TEST_FILTER", "*")])
