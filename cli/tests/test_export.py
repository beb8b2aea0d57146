"""steklov export: the code is compiled or run, and held to the library's own values and to theory."""

import random
import re
import subprocess
import sys

import numpy

from support import AWKWARD, PROGRAMS, CommandTest, main

POINTS = [(0.3, 0.7, 0.2), (-0.45, 0.15, 1.3), (0.85, -0.6, 0.55)]

# Two ways of evaluating a formula differ by some units of rounding for each of its operations. With
# two derivatives there are hundreds, and terms that cancel are up to a hundred times the result.
ROUNDING = 2e-12

# Each for an argument between -1 and 1.
EITHER = ["sin(@)", "cos(@)", "tan(@)", "asin(@/2)", "acos(@/2)", "atan(@/2)", "sinh(@)", "cosh(@)", "tanh(@)", "sech(@)", "asinh(@/2)",
          "acosh(3 + @)", "atanh(@/2)", "exp(@)", "log(2 + @)", "sqrt(2 + @)", "abs(@)", "sign(@)", "real(@)", "imag(@)", "conj(@)",
          "log10(2 + @)", "sec(@)", "cot(1.5 + @)", "coth(2 + @)", "(@)^3", "(@ - 2)^-2", "(2 + @)^0.3", "2^(@)", "(2 + @)^(x*t)", "-(@)^2"]
REAL = ["cbrt(@ - 2)", "erf(@)", "erfc(@)", "j0(2 + @)", "j1(2 + @)", "y0(2 + @)", "y1(2 + @)", "atan2(@, -2)", "atan2(1, @)", "step(@)",
        "hypot(@, 1)", "min(@, 0.2)", "max(x, @)"]

# Problems that Steklov does not solve, and their forcing by hand.
BY_HAND = [
    ("[parameters]\nk = 1 + T^2\n[equation]\nT_t = (k*T_x)_x + (k*T_y)_y\n[manufactured]\nT = t*x^2 + y\n",
     lambda x, y, t: [x * x - 2 * (t * x * x + y) * (4 * t * t * x * x + 1) - 2 * t * (1 + (t * x * x + y)**2)]),
    ("[equation]\n0 = u_t + 6*u*u_x + u_xxx\n[manufactured]\nu = t*x^3\n", lambda x, y, t: [-(x**3 + 18 * t * t * x**5 + 6 * t)]),
    ("[parameters]\nc = 3\n[equation]\nψ_tt = c^2*ψ_xx\n[manufactured]\nψ = sin(pi*x)*t^2\n",
     lambda x, y, t: [numpy.sin(numpy.pi * x) * (2 + 9 * numpy.pi**2 * t * t)]),
    ("[equation]\nu_x + v_y = 0\nu_t + p_x = u_xx\nv_t + p_y = v_yy\n[manufactured]\nu = t*x^2\nv = 1\np = x*y\n",
     lambda x, y, t: [2 * t * x, x * x + y - 2 * t, x]),
    ("[mesh]\nx = 0, 1\n[equation]\ni*u_t + u_xx = 0\n[exact]\nu = exp(i*(2*x - 4*t))\n", lambda x, y, t: [0]),
    ("[equation]\n-u_xx - u_yy = 1\n[manufactured]\nu = x^2*y\n", lambda x, y, t: [-2 * y - 1]),
]


def system_of(solutions, rest=""):
    equations = "".join(f"w{k}_t = w{k}_xx + x*w{k}_xy - w{k}*w{k}_y\n" for k in range(len(solutions)))
    return f"[equation]\n{equations}[manufactured]\n" + "".join(f"w{k} = {u}\n" for k, u in enumerate(solutions)) + rest


def random_formula(draw, depth, constants):
    if depth == 0:
        return draw.choice(["x", "y", "t", "x", "-y", *constants])
    a, b = (random_formula(draw, depth - 1 - draw.randrange(depth) * k, constants) for k in (0, 1))
    return "(" + draw.choice([f"{a} + {b}", f"{a} - {b}", f"{a}*{b}", f"-{a}*{b}", f"{a}/(3*pi + {b}*x)", f"-{a}", f"{a}^2/4", f"sin({a})"]) + ")"


class Language:
    """The tests for each language. Its `run_code` gives the functions' values at each point in turn."""

    def execute(self, *command):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def values(self, text, name="problem.ini"):
        """The exported functions' values, by point, unknown and function; held to the library's."""
        code = self.steklov("export", self.write(name, text), "--language", self.language).stdout
        self.assertLessEqual(max(map(len, code.splitlines())), 120)  # Fortran allows 132
        unknowns = dict.fromkeys(re.findall(r"\bforcing_(\w+)", code))
        names = [form.format(u) for u in unknowns for form in ("exact_{}", "exact_{}_x", "exact_{}_y", "initial_{}", "forcing_{}")]
        ours = subprocess.run([PROGRAMS.parent / "tests/evaluate_statement", name], cwd=self.folder, check=True, encoding="utf-8",
                              input="".join("%r %r %r\n" % point for point in POINTS), capture_output=True).stdout
        theirs, ours = (numpy.array(printed.split(), float).view(complex) for printed in (self.run_code(code, names), ours))
        self.assertTrue(numpy.isfinite(ours).all())
        numpy.testing.assert_allclose(theirs, ours, ROUNDING, ROUNDING)
        return theirs.reshape(len(POINTS), len(unknowns), 5)

    def test_every_function_of_real_arguments(self):
        self.values(system_of([f.replace("@", "(x*y + t/3)") for f in EITHER + REAL]))

    def test_every_function_of_complex_arguments(self):
        self.values(system_of([f.replace("@", "(x*y + (0.1 - 0.3*i)*(t + x))") for f in EITHER] + ["erf(abs(x + i*y))", "sqrt(2 + x)"]))

    def test_seeded_formulas(self):
        draw = random.Random(1)
        for constants in ["2", "-3", "0.1", "pi/2", "-pi^2/8", "1e-7"], ["i", "-i", "2", "(1/3 - 2*i)", "pi*i/4"]:
            self.values(system_of([random_formula(draw, 4, constants) for _ in range(25)]))

    def test_the_forcing_is_what_the_right_hand_side_lacks(self):
        for text, forcing in BY_HAND:
            numpy.testing.assert_allclose(self.values(text)[:, :, 4], [forcing(*point) for point in POINTS], ROUNDING, ROUNDING, err_msg=text)

    def test_the_initial_data_are_at_the_start(self):
        values = self.values(system_of(["x + 3e9*t", "x"], "[initial]\nw1 = y/t\n[time]\nstart = 2\n"), AWKWARD + "\\.ini")
        numpy.testing.assert_allclose(values[:, :, 3], [[x + 6e9, y / 2] for x, y, _ in POINTS], ROUNDING)


class InC(Language, CommandTest):
    language = "c"

    def run_code(self, code, names):
        calls = "".join(f"show({name}{point});\n" for point in POINTS for name in names)
        self.write("exact.c", code)
        self.write("main.c", '#include "exact.c"\n#include <complex.h>\n#include <stdio.h>\n'
                   f'static void show(double complex z) {{ printf("%.17g %.17g\\n", creal(z), cimag(z)); }}\nint main(void) {{\n{calls}}}\n')
        self.execute("cc", "-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wmissing-prototypes", "-Werror", "main.c", "-lm")
        return self.execute("./a.out")


class InFortran(Language, CommandTest):
    language = "fortran"

    def run_code(self, code, names):
        calls = "".join(f"print '(2es27.17e3)', (1d0, 0d0)*{name}({x}d0, {y}d0, {t}d0)\n" for x, y, t in POINTS for name in names)
        self.write("main.f90", f"{code}program main\nuse manufactured\nimplicit none\n{calls}end program\n")
        self.execute("gfortran", "-std=f2008", "-Wall", "-Wextra", "-Werror", "main.f90")
        return self.execute("./a.out")


class InPython(Language, CommandTest):
    language = "python"

    def run_code(self, code, names):
        self.write("exact.py", code)
        self.write("main.py", f"import numpy\nfrom exact import *\nfunctions = [{', '.join(names)}]\n"
                   f"arrays = numpy.array([f(*numpy.transpose({POINTS})) for f in functions], complex)\n"
                   f"assert numpy.allclose(arrays[:, 0], [f{POINTS[0]} for f in functions])\n"
                   "for z in arrays.T.flat: print(z.real, z.imag)\n")
        return self.execute(sys.executable, "-B", "-W", "error", "main.py")


class InMatlab(Language, CommandTest):
    language = "matlab"

    def run_code(self, code, names):
        arguments = ", ".join(str(list(axis)) for axis in zip(*POINTS))
        self.write("exact.m", code)
        self.write("main.m", "exact\nz = [\n" + "".join(f"{name}({arguments})\n" for name in names) + "];\n"
                   "fprintf('%.17g %.17g\\n', [real(z(:)), imag(z(:))]')\n")
        return self.execute("octave-cli", "--norc", "--no-history", "main.m")


class Messages(CommandTest):
    def test_greek_names_are_spelt_out(self):
        text = "[equation]\nψ_t = ψ_xx\nΩ1_t = Ω1_xx\n[manufactured]\nψ = x*t\nΩ1 = x\n"
        code = self.steklov("export", self.write("p.ini", text), "--language", "c").stdout
        self.assertEqual(set(re.findall(r"\bforcing_(\w+)", code)), {"psi", "Omega1"})

    def test_what_cannot_be_exported_is_named(self):
        good = "[equation]\nu_t = u_xx\n[manufactured]\nu = x*t\n"
        for text, language, says in [
            (good, "cobol", "must be c, fortran, python or matlab"),
            (good.replace("manufactured", "initial"), "c", "add 'u = ...' to [manufactured]"),
            (good.replace("u_xx", "u_xx + ("), "c", "p.ini:2:"),
            (good.replace("u_xx", "v_xx"), "c", "unknown name 'v_xx'"),
            (good.replace("u_xx", "u_xx\nu_t = 1"), "c", "p.ini:3:1: this line has no unknown of its own"),
            (good.replace("x*t", "log(0*x)"), "c", "no finite value"),
            ("[equation]\nu_t = 1\nU_t = 1\n[manufactured]\nu = x\nU = y\n", "fortran", "u and U would be one name"),
        ]:
            self.assertEqual(self.steklov("export", self.write("p.ini", text), "--language", language, code=2, says=says).stdout, "")
        self.steklov("export", "p.ini", code=2, says="give --language")
        self.steklov("export", "p.ini", "--language", "c", "--set", "manufactured.u=7*x", says="return 7*x;")


if __name__ == "__main__":
    main()
