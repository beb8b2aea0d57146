"""The README's problem and the manual's Python, as they are written."""

import os
import pathlib
import re
import tempfile
import unittest

import numpy as np

import steklov

SOURCE = pathlib.Path(__file__).resolve().parents[3]


def run_python_of(page):
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```$", page, re.M | re.S):
        exec(block, names)
    return names


def cole_hopf(x, t, viscosity=0.01 / np.pi):
    """By the trapezoidal rule, which for this integrand is exact to rounding."""
    y = x + np.linspace(-2, 2, 40001)
    weight = np.exp(-np.cos(np.pi * y) / (2 * np.pi * viscosity) - (x - y)**2 / (4 * viscosity * t))
    return -np.average(np.sin(np.pi * y), weights=weight)


class Manual(unittest.TestCase):
    def test_the_readme_s_answer_is_within_its_error_bar(self):
        page = (SOURCE / "README.md").read_text(encoding="utf-8")
        printed = re.search(r"u\(0.01\) = (\S+) \+- (\S+)", page)
        exact = cole_hopf(0.01, 0.5)
        self.assertIn(f"{exact:.12f}", page)
        self.assertLess(abs(float(printed[1]) - exact), float(printed[2]))
        with tempfile.TemporaryDirectory() as folder:
            self.addCleanup(os.chdir, os.getcwd())
            os.chdir(folder)
            text = re.search(r"'END'\n(.*?)^END", page, re.M | re.S)[1]
            pathlib.Path("burgers.ini").write_text(text)
            result = steklov.solve("burgers.ini", probes=[0.01])
            self.assertLess(abs(result.evaluate("u", 0.01) - exact), result.estimate_at("u", 0.01))
            value = run_python_of(page)["result"].evaluate("u", 0.5, t=0.25)
        self.assertAlmostEqual(value, cole_hopf(0.5, 0.25), delta=2e-6)  # its accuracy and range

    def test_the_page_on_python(self):
        page = (SOURCE / "docs" / "python.md").read_text(encoding="utf-8")
        try:
            self.assertTrue(run_python_of(page)["found"].passed)
        except steklov.InputError as failure:
            self.assertIn("ARPACK", str(failure))
            self.skipTest("built without ARPACK")


if __name__ == "__main__":
    unittest.main()
