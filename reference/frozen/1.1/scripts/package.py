"""The names and arguments of the Python package of 1.1."""

import math
import pathlib
import unittest

import numpy

import steklov

PROBLEMS = pathlib.Path(__file__).resolve().parents[1] / "problems"
ROD = ("[mesh]\nx = 0, pi\n[equation]\nu_t = u_xx\n[exact]\nu = exp(-t)*sin(x)\n[time]\nend = 1\n"
       "steps = 4\n[record]\nmass = integral(u)\n")


class Package(unittest.TestCase):
    def near(self, values, expected):
        """To the accuracy that is asked for below."""
        numpy.testing.assert_allclose(values, expected, rtol=0, atol=1e-8)

    def test_solve(self):
        self.assertGreaterEqual(steklov.set_threads(count=1), 1)
        result = steklov.solve(ROD, set={"solve.accuracy": 1e-8}, probes=[1], estimate=True)
        self.assertIsInstance(result, steklov.Result)
        self.assertEqual((result.name, result.dimension, result.unknowns), ("problem", 1, ["u"]))
        self.assertEqual((result.is_complex, result.is_accurate, result.remarks), (False, True, []))
        self.near(result.evaluate("u", [1, 2], None, 0.25), math.exp(-0.25) * numpy.sin([1, 2]))
        self.near(result.evaluate(field="u_x", x=0, t=0), 1)
        self.near(result.series["mass"], 2 * numpy.exp(-result.series["t"]))
        self.near(result.times[[0, -1]], [0, 1])
        self.near([result.estimate("u"), result.estimate_at("u", 1), result.error("u")], 0)
        x, y, values = steklov.solve(PROBLEMS / "records.ini").grid("u", nx=5, ny=3)
        self.near(values[1], 1 + x**2 + y[1]**2)

    def test_failures(self):
        with self.assertRaises(steklov.InputError) as caught:
            steklov.solve(ROD.replace("u_xx", "u_xx + q"))
        self.assertIsInstance(caught.exception, ValueError)
        self.assertEqual(caught.exception.cause, 52)
        self.assertTrue(issubclass(steklov.ComputationError, steklov.SteklovError))
        with self.assertWarns(steklov.SteklovWarning):
            remark = steklov.solve(ROD, {"mesh.p": 4}).remarks[0]
        self.assertTrue(remark.is_warning and remark.text and remark.cause)

    def test_verification(self):
        found = steklov.study(ROD, refine="time", levels=4, expect=4, tolerance=0.3)
        self.assertTrue(found and found.passed and found.verdict == "pass" and found.text)
        self.near(found.series[0].resolutions, [4, 8, 16, 32])
        h = numpy.array([0.4, 0.2, 0.1])
        self.near(steklov.order({"h": h, "e": h**2}, step="h", error="e").order, 2)
        found = steklov.compare(ROD, {"x": h, "u": math.exp(-1) * numpy.sin(h) + 1}, within=0.5)
        self.near(found.differences[0].rms, 1)
        self.assertEqual(found.verdict, "fail")
        self.assertIn("exact_u", steklov.export(ROD, language="c"))

    def test_eigen(self):
        try:
            modes = steklov.eigen(PROBLEMS / "eigen.ini", count=2, near=0)
        except steklov.InputError as failure:
            self.assertIn("ARPACK", str(failure))
            self.skipTest("built without ARPACK")
        self.near(modes.values[0], 2.404825557695773**2)  # the first zero of J0
        self.near([modes.estimates[0], modes.evaluate("u", 0, 0, mode=1)], 0)


if __name__ == "__main__":
    unittest.main()
