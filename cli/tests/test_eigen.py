"""steklov eigen, against closed forms. The gallery has the disc, the L and the two drums."""

import math
import random

import numpy
from scipy.optimize import brentq
from scipy.special import iv, ivp, jn_zeros, jnp_zeros, jv, jvp

from domain_support import problem
from support import CommandTest, main, rows_of

DISC = "disc = 0, 0, 1\np = 14"
SQUARE = "x = 0, pi\ny = 0, pi\nleaves = 2\np = 22"
LINE = "x = 0, pi\nleaves = 2"
LAPLACE = "-u_xx - u_yy = lambda*u"


def on_disc(zeros):
    """The squares of zeros(n), each twice unless n is 0."""
    return sorted(z**2 for n in range(12) for z in zeros(n, 5) for _ in range(2 if n else 1))


class EigenTest(CommandTest):
    def eigen(self, mesh, equation, boundary, *arguments, check="", **options):
        text = problem(mesh=mesh, equation=equation, boundary=boundary, check=check)
        return self.steklov("eigen", self.write("p.ini", text), *arguments, **options)

    def found(self, *parts):
        """The eigenvalues and their estimates."""
        rows = rows_of(self.eigen(*parts, draws=False).stdout)
        self.assertEqual([int(row["index"]) for row in rows], list(range(1, len(rows) + 1)))
        return (numpy.array([complex(float(row["real"]), float(row["imag"])) for row in rows]),
                numpy.array([float(row["estimate"]) for row in rows]))

    def assert_finds(self, expected, *parts):
        """Each value is found as often as it is listed, within its estimate. Every mesh here resolves eight digits."""
        values, estimates = self.found(*parts, "--count", len(expected))
        left = list(expected)
        for value, estimate in zip(values, estimates):
            partner = min(left, key=lambda other: abs(other - value))
            left.remove(partner)
            self.assertTrue(abs(value - partner) <= estimate < 1e-7 * max(abs(value), 1), (value, partner, estimate))
        return values


class Values(EigenTest):
    def test_an_insulated_disc_has_the_eigenvalue_zero(self):
        values = self.assert_finds([0, *on_disc(jnp_zeros)[:5]], DISC, LAPLACE, "all: u_n = 0")
        self.assertFalse(values.imag.any())

    def test_one_that_occurs_eight_times(self):
        self.assert_finds([20] * 8 + [16] * 4, SQUARE, LAPLACE, "all: periodic", "--near", 19)

    def test_no_copy_is_passed_over_for_a_close_neighbour(self):
        """100 is 6^2 + 8^2 eight times, and 10^2 four times. This mesh resolves the first waves to 1e-3, and not the last."""
        values, _ = self.found(SQUARE, LAPLACE, "all: periodic", "--near", 100, "--count", 8, "--set", "mesh.p=16")
        self.assertLess(max(abs(values - 100)), 1e-3)

    def test_the_shift_may_be_an_eigenvalue_of_the_domain_or_of_a_leaf(self):
        self.assert_finds([50] * 3 + [52] * 2, SQUARE, LAPLACE, "all: u = 0", "--near", 50)
        self.assert_finds([8, 10, 10], SQUARE, LAPLACE, "all: u = 0", "--near", 8)

    def test_a_real_equation_has_complex_pairs(self):
        """A rotation at the rate 3 adds 3 i n to the mode exp(i n theta)."""
        z = [jn_zeros(n, 1)[0]**2 for n in range(3)]
        parts = DISC, "-u_xx - u_yy + 3*(x*u_y - y*u_x) = lambda*u", "all: u = 0"
        self.assert_finds([z[0], z[1] + 3j, z[1] - 3j, z[2] + 6j, z[2] - 6j], *parts)
        self.assert_finds([z[2] - 6j], *parts, "--near", "26 - 5*i")

    def test_the_complex_oscillator(self):
        self.assert_finds([(2 * n + 1) * 1j**0.5 for n in range(4)], "x = -10, 10\nleaves = 10\np = 20",
                          "-u_xx + i*x^2*u = lambda*u", "all: u = 0")

    def test_lambda_may_stand_in_a_condition(self):
        """Steklov's own problem: on the disc, r^n cos(n theta) has the eigenvalue n."""
        self.assert_finds([0, 1, 1, 2, 2], DISC, "u_xx + u_yy = 0", "all: u_n = lambda*u")

    def test_a_clamped_plate_is_a_system(self):
        first = brentq(lambda k: jv(0, k) * ivp(0, k) - iv(0, k) * jvp(0, k), 3, 4, xtol=1e-15)**4
        self.assert_finds([first], DISC, "u_xx + u_yy = v\nv_xx + v_yy = lambda*u", "all: u = 0\nall: u_n = 0")

    def test_two_strings_apart_have_the_eigenvalues_of_both(self):
        self.assert_finds([1, 2, 4, 8], LINE, "-u_xx = lambda*u\n-2*v_xx = lambda*v", "all: u = 0\nall: v = 0")

    def test_layers_and_a_weight(self):
        """With k u_x continuous and the weight 1 / k, the string is uniform in the integral of 1 / k."""
        k = "(1 + 3*step(x - 1))"
        self.assert_finds([(n * math.pi / 1.25)**2 for n in (1, 2, 3)], "x = 0, 1, 2\nleaves = 2",
                          f"({k}*u_x)_x + lambda*u/{k} = 0", "all: u = 0")


class Estimates(EigenTest):
    def test_they_cover_the_errors_of_coarse_meshes(self):
        """The triangle's eigenvalues are Lame's, and the L's are Betcke and Trefethen's."""
        triangle = sorted(4 * math.pi**2 / 9 * (m * m + m * n + n * n) for m in range(1, 6) for n in range(1, 6))
        known = [("disc = 0, 0, 1", on_disc(jn_zeros)), ("polygon = -1, 0, 1, 0, 0, sqrt(3)", triangle),
                 ("x = 0, pi\ny = 0, pi", sorted(m * m + n * n for m in range(1, 6) for n in range(1, 6))),
                 ("polygon = 0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 0, -1\nrefine = 0, 0, {}",
                  [9.6397238440219, 15.197251926454, 2 * math.pi**2, 29.521481114144])]
        dice, ratios = random.Random(1), []
        for trial in range(24):
            mesh, exact = known[trial % len(known)]
            mesh = mesh.format(dice.randint(0, 6)) + f"\np = {dice.randint(5, 11)}\nleaves = {dice.randint(1, 2)}"
            values, estimates = self.found(mesh + "\nnodes = " + dice.choice(["legendre", "chebyshev"]), LAPLACE,
                                           "all: u = 0", "--count", 4)
            ratios += list(estimates / numpy.maximum(abs(values - exact[:4]), 1e-11))  # the references' digits
            self.assertTrue(all(abs(values - exact[:4]) < estimates + 1e-12), (mesh, values, estimates))
        self.assertLess(numpy.quantile(ratios, 0.9), 10)

    def test_they_see_how_far_rounding_moves_nearly_parallel_modes(self):
        """The modes are exp(U x / 2) sin(k pi x). The errors are random, so the suite's factor of 3 applies."""
        for speed in 50, 150:
            parts = "x = 0, 1\nleaves = 16", f"-u_xx + {speed}*u_x = lambda*u", "all: u = 0", "--count", 1
            values, estimates = self.found(*parts)
            self.assertLess(abs(values[0] - speed**2 / 4 - math.pi**2), 3 * estimates[0])
        self.eigen(*parts, says="may be off by")

    def test_they_cover_a_defective_eigenvalue(self):
        values, estimates = self.found(LINE, "u_xx + lambda*u = 0\nv_xx + lambda*v + u = 0", "all: u = 0\nall: v = 0", "--count", 4)
        self.assertTrue(all(abs(values - [1, 1, 4, 4]) < estimates), (values, estimates))

    def test_an_unresolved_corner_brings_a_warning(self):
        self.eigen("polygon = 0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 0, -1\np = 6", LAPLACE, "all: u = 0", says="may be off by")

    def test_so_does_a_well_between_the_nodes(self):
        self.eigen("x = -5, 5\nleaves = 2", "-u_xx - 1e4*exp(-(x - 0.37)^2/1e-6)*u = lambda*u", "all: u = 0",
                   "--near", -50, "--count", 1, says="warning")


class Command(EigenTest):
    STRING = LINE, "-u_xx = lambda*u", "all: u = 0"

    def test_the_modes_and_the_table_are_written(self):
        done = self.eigen(*self.STRING, "--count", 3)
        results = self.folder / "results"
        self.assertEqual(rows_of((results / "p.eigen.csv").read_text()), rows_of(done.stdout))
        for n in 1, 2, 3:
            mode = numpy.load(results / f"p.{n:04}.npy")
            shape = numpy.sin(n * mode["x"])
            numpy.testing.assert_allclose(mode["u"] / (mode["u"] * shape).sum() * (shape**2).sum(), shape, atol=1e-9)
            self.assertAlmostEqual(mode["u"].max(), 1, delta=0.02)  # the largest at the nodes
        self.assertEqual((results / "p.png").read_bytes()[:4], b"\x89PNG")

    def test_the_modes_of_a_repeated_eigenvalue_are_orthogonal(self):
        """So their squares add up to a function of the radius alone: J_1^2."""
        self.eigen(DISC, LAPLACE, "all: u = 0", "--count", 3, "--no-estimate")
        a, b = (numpy.load(self.folder / f"results/p.000{n}.npy") for n in (2, 3))
        radial = jv(1, jn_zeros(1, 1)[0] * numpy.hypot(a["x"], a["y"])).ravel()**2
        squares = numpy.array([a["u"].ravel()**2, b["u"].ravel()**2]).T
        numpy.testing.assert_allclose(squares @ numpy.linalg.lstsq(squares, radial, rcond=None)[0], radial, atol=1e-8)

    def test_a_check_can_fail(self):
        self.eigen(*self.STRING, "--check", check="lambda(2) = 4 +- 1e-9", says="ok    lambda(2)")
        self.eigen(*self.STRING, "--check", check="lambda(2) = 4.001 +- 1e-9", code=1, says="FAIL  lambda(2)")
        self.eigen(*self.STRING, "--check", "--count", 1, check="lambda(2) = 4 +- 1e-9", code=2, says="lambda(2)")

    def test_what_is_no_eigenvalue_problem_is_refused_and_leaves_the_results(self):
        self.eigen(*self.STRING, "--count", 2)
        before = self.contents("results")
        for equation, boundary, words in [("-u_xx = u", "u = 0", "lambda"), ("-u_xx = lambda*u + 1", "u = 0", "p.ini:5"),
                                          ("-u_xx = lambda^2*u", "u = 0", "p.ini:5"), ("-u_xx = lambda*u^2", "u = 0", "p.ini:5"),
                                          ("u_t = u_xx + lambda*u", "u = 0", "p.ini:5"), ("-u_xx = lambda*u", "u = 1", "p.ini:7")]:
            with self.subTest(equation=equation):
                self.eigen(LINE, equation, "all: " + boundary, code=2, says=words)
        self.eigen(*self.STRING, "--count", 100, code=2, says="100")
        self.eigen(*self.STRING, "--near", "x", code=2)
        self.assertEqual(self.contents("results"), before)

    def test_a_crowded_spectrum_says_where_to_look(self):
        self.eigen("x = 0, 1\ny = 0, 1e-4\nleaves = 200, 1\np = 6", LAPLACE, "all: u = 0", code=3, says="around 9.8")

    def test_lambda_is_a_plain_name_under_run(self):
        text = problem(mesh=LINE, equation="-u_xx = lambda*u", boundary="all: u = 1")
        self.steklov("run", self.write("p.ini", text), code=2, says="steklov eigen")
        self.steklov("run", self.write("p.ini", text + "[parameters]\nlambda = -1\n"))


class WithAnAccuracy(EigenTest):
    def test_the_mesh_finds_a_corner_and_enough_nodes(self):
        ell = "polygon = 0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 0, -1"
        for mesh, equation, expected in [(ell, LAPLACE, [9.6397238440219]),  # Betcke and Trefethen (2005)
                                         ("x = 0, pi", "-u_xx = lambda*u", numpy.arange(1, 41)**2)]:
            values, estimates = self.found(mesh, equation, "all: u = 0", "--count", len(expected),
                                           "--set", "solve.accuracy=1e-7")
            numpy.testing.assert_array_less(abs(values - expected), 3 * estimates)
            numpy.testing.assert_array_less(estimates, 1e-7 * abs(values))

    def test_one_that_rounding_forbids_exits_with_1(self):
        self.eigen(LINE, "-u_xx = lambda*u", "all: u = 0", "--set", "solve.accuracy=1e-17", code=1,
                   says="Rounding is to blame")


if __name__ == "__main__":
    main()
