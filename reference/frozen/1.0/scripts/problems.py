"""Every section, key, function, spelling and encoding of a 1.0 problem file."""

import cmath
import math
import unittest

import numpy

from support import POINT_COLUMNS, PROBLEMS, FrozenTest, column

STANDARD = "sin cos tan asin acos atan sinh cosh tanh asinh atanh exp log log10 sqrt".split()

# With z for the argument.
REAL_OR_COMPLEX = {
    **{f"{name}(z)": getattr(cmath, name) for name in STANDARD},
    "sec(z)": lambda z: 1 / cmath.cos(z),
    "cot(z)": lambda z: 1 / cmath.tan(z),
    "sech(z)": lambda z: 1 / cmath.cosh(z),
    "coth(z)": lambda z: 1 / cmath.tanh(z),
    "acosh(z + 1)": lambda z: cmath.acosh(z + 1),
    "ln(z)": cmath.log,
    "log2(z)": lambda z: cmath.log(z, 2),
    "pow(z, 1.5)": lambda z: z**1.5,
    "abs(-z)": abs,
    "sign(-z)": lambda z: -z / abs(z),
    "conj(z)": lambda z: z.conjugate(),
    "real(z)": lambda z: z.real,
    "imag(z)": lambda z: z.imag,
}

# At z = 0.5. Bessel's functions are from their series.
REAL = {
    "atan2(z, -2)": math.atan2(0.5, -2),
    "hypot(z, 1.2)": 1.3,
    "min(z, 2) + 10*min(z, -1)": -9.5,
    "max(z, 2) + 10*max(z, -1)": 7,
    "step(z) + 10*step(-z)": 1,
    "cbrt(-16*z)": -2,
    "erf(z)": math.erf(0.5),
    "erfc(z)": math.erfc(0.5),
    "j0(z)": 0.938469807240813,
    "j1(z)": 0.242268457674874,
    "y0(z)": -0.444518733506707,
    "y1(z)": -1.471472392670243,
}

# It solves to u = 3 + x, and all its letters are in Windows-1252.
WESTERN = """# Größe
[parameters]
µ = 6 × 2² ÷ 8
[mesh]
x = 0, 1
p = 4
[equation]
u_xx = 0
[boundary]
all: u = µ + x
[check]
u(0.5) = 3.5 ± 1e-12    # a line, up to rounding
"""


class Problems(FrozenTest):
    def test_files(self):
        for name in "plane line pair drift spellings later_names later_steady".split():
            with self.subTest(name):
                self.run_stored_problem(PROBLEMS / f"{name}.ini")

    def check_functions(self, argument, expected):
        """Each formula is the boundary value, at x = 0.5, of an unknown that is then constant."""
        names = [f"f{k}" for k in range(len(expected))]
        self.write("functions.ini", "\n".join([
            "[parameters]", f"z = {argument}", "[mesh]", "x = 0.5, 1", "p = 4",
            "[equation]", *(f"{name}_xx = 0" for name in names),
            "[boundary]", *(f"right: {name}_n = 0" for name in names),
            *(f"left: {name} = {formula}" for name, formula in zip(names, expected))]))
        rows = self.rows(self.steklov("run", "functions.ini", "--probe", 1), POINT_COLUMNS)
        self.assertEqual([row["field"] for row in rows], names)
        for row, (formula, value) in zip(rows, expected.items()):
            with self.subTest(formula, z=argument):
                # Rounding in a system of four equations.
                self.near(complex(float(row["real"]), float(row["imag"])), value, 1e-12)

    def test_functions(self):
        for argument in "x", "0.5":
            on_reals = {formula: f(0.5) for formula, f in REAL_OR_COMPLEX.items()}
            self.check_functions(argument, {**on_reals, **REAL})
            self.check_functions(f"{argument} + i/4", {
                formula: f(0.5 + 0.25j) for formula, f in REAL_OR_COMPLEX.items()})

    def test_encodings_and_line_ends(self):
        for encoding in "utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252":
            for mark in ["", "\ufeff"] if encoding != "cp1252" else [""]:
                with self.subTest(encoding, mark=mark):
                    self.steklov("run", self.write("a.ini", mark + WESTERN, encoding), "--check")
        for end in "\r\n", "\r":
            self.steklov("run", self.write("a.ini", WESTERN.replace("\n", end)), "--check")
        self.steklov("run", self.write("a.ini", WESTERN.replace(" ", "\u00a0")), "--check")

    def test_files_near_the_limits(self):
        for value in "(" * 190 + "µ + x" + ")" * 190, "µ + x" + " + x - x" * 1900:
            self.steklov("run", self.write("a.ini", WESTERN.replace("µ + x", value)), "--check")
        many = "".join(f"a{k} = {k}\n" for k in range(4999)) + "#" * 900000 + "\n[mesh]"
        self.steklov("run", self.write("a.ini", WESTERN.replace("[mesh]", many)), "--check")

    def test_settings(self):
        self.write("a.ini", WESTERN)
        printed = self.steklov(
            "run", "a.ini", "--set", "mesh.p=6", "--set=mesh.leaves=3", "--set", "parameters.µ=5",
            "--set", "equation.u_xx=2", "--set", "boundary.left=u = 1", "--probe", 0.5)
        # u = 1 + 4 x + x^2, up to rounding.
        self.near(column(self.rows(printed, POINT_COLUMNS), "real"), [3.25], 1e-12)
        self.assertEqual(numpy.load(self.results / "a.0000.npy").shape, (3, 6))

    def test_each_choice_of_scheme_is_heard(self):
        def value(*settings):
            printed = self.steklov("run", PROBLEMS / "line.ini", "--probe", 0.5, *settings)
            return column(self.rows(printed, POINT_COLUMNS), "real")[0]

        own = value()
        for other in "order=4", "formulation=slope", "nonlinear=explicit":
            # More than the iteration, which stops at 1e-12, can explain.
            self.assertGreater(abs(value("--set", f"time.{other}") - own), 1e-10, other)

    def test_steps_and_tolerance_replace_each_other(self):
        self.steklov("run", PROBLEMS / "drift.ini", "--check", "--set", "time.steps=40")
        self.steklov("run", PROBLEMS / "pair.ini", "--check", "--set", "time.tolerance=1e-8")


if __name__ == "__main__":
    unittest.main()
