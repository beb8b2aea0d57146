"""Problems in general form, as users write them: what is solved, what is refused, and what is said."""

import math
import re

import numpy
from scipy.integrate import solve_bvp

from support import SOURCE, CommandTest, main, rows_of

EQUATIONS = SOURCE / "reference" / "equations"
LINE = "x = 0, 1\nleaves = 4"
SQUARE = "x = 0, 1\ny = 0, 1\nleaves = 2\np = 14"

# Each mesh here resolves its solution, and each tolerance is 1e-9 or less.
ACCURACY = 1e-8


def problem(equation, boundary, mesh=LINE, **sections):
    sections = dict(mesh=mesh, equation=equation, boundary=boundary, **sections)
    return "".join(f"[{name}]\n{text}\n" for name, text in sections.items())


def until(end, start=0):
    return f"start = {start}\nend = {end}\ntolerance = 1e-9"


def similarity_solution(z):
    """u(z) for ((1 + 10 u) u')' + z u' / 2 = 0, from u(0) = 1 to u = 0 far away."""
    grid = numpy.linspace(0, 16, 200)
    guess = numpy.clip(1 - grid / 6, 0, 1)
    found = solve_bvp(lambda s, y: numpy.array([y[1], -s / 2 * y[1]]) / (1 + 10 * y[0]), lambda a, b: [a[0] - 1, b[0]],
                      grid, numpy.array([guess, -guess]), tol=1e-8, max_nodes=100000)
    assert found.success
    return found.sol(z)[0]


class GeneralTest(CommandTest):
    def solve(self, text, *arguments, **options):
        return self.steklov("run", self.write("p.ini", text), *arguments, **options)

    def assert_gives(self, text, point, expected, says=""):
        """The first unknown has that value, without a warning."""
        done = self.solve(text, "--probe", point, says=says)
        row = rows_of(done.stdout)[0]
        self.assertLess(abs(complex(float(row["real"]), float(row["imag"])) - expected), ACCURACY)
        self.assertNotIn("warning", done.stderr)
        return done


class Solved(GeneralTest):
    """The values are closed forms."""

    def test_the_radiating_plate_takes_under_300_steps(self):
        done = self.steklov("run", EQUATIONS / "radiating_plate.ini", "--check", says="Newton's method")
        self.assertLess(sum(map(int, re.search(r"Steps: (\d+), and (\d+) rejected", done.stdout).groups())), 300)

    def test_a_jump_outside_the_bracket_is_another_equation(self):
        layers = dict(boundary="all: u = x", parameters="k = 1 + 2*step(x - 0.5)")
        self.assert_gives(problem("(k*u_x)_x = 0", **layers), 0.5, 0.75, says="flux:")
        self.assert_gives(problem("(k*(1 + x)*u_x)_x/(1 + x) = 0", **layers), 0.5,
                          math.log(1.5) / (math.log(1.5) + math.log(4 / 3) / 3))
        done = self.solve(problem("k*u_xx = 0", **layers), "--probe", 0.5, says="write (k*u_x)_x")
        self.assertAlmostEqual(float(rows_of(done.stdout)[0]["real"]), 0.5, delta=ACCURACY)

    def test_a_layer_has_its_own_value_on_the_side_where_it_ends(self):
        self.assert_gives(problem("(k*u_x)_x = 0", "left: u = 0\nright: k*u_n = 1", parameters="k = 1 + 3*step(x - 0.5)*step(1 - x)"), 1, 0.625)

    def test_a_jump_does_not_move_the_side_that_where_sees(self):
        self.assert_gives(problem("u_xx = u - step(1 - x)", "all: u = 0\nall where x > 0: u_n = 0", mesh="x = 0, 1, 2"), 0, 0)

    def test_many_steps_on_a_refined_mesh_end_at_the_mean(self):
        self.assert_gives(problem("u_t = ((2 + u)*u_x)_x + ((2 + u)*u_y)_y", "all: u_n = 0", time=until(30), initial="u = x",
                                  mesh="x = -1, 1\ny = 0, 1\nleaves = 2\np = 10\nrefine = 0.2, 0.1, 2"), "0.7,0.7", 0)

    def test_a_layer_may_have_no_capacity(self):
        self.assert_gives(problem("step(0.5 - x)*u_t = u_xx", "left: u = 0\nright: u_n = 0", initial="u = sin(pi*min(x, 0.5))",
                                  time=until(0.1)), 1, math.exp(-0.1 * math.pi**2))

    def test_a_sphere_has_an_estimate_in_either_form(self):
        for form in "expanded", "flux":
            self.assert_gives(problem("(x^2*u_x)_x/x^2 = u", "left: u_x = 0\nright: u = 1", f"{LINE}\nform = {form}"), 0, 1 / math.sinh(1))

    def test_a_beam_may_have_a_free_end(self):
        self.assert_gives(problem("w_xx = M\nM_xx = 1", "left: w = 0\nleft: w_x = 0\nright: M = 0\nright: M_x = 0"), 1, 1 / 8)

    def test_newton_does_not_leap_over_a_pole(self):
        """Michaelis and Menten's uptake. Its rows have another solution, which is negative."""
        done = self.solve(problem("u_xx = 5*u/(0.005 + u)", "left: u = 1\nright: u_n = 0", "x = 0, 1\nleaves = 64"), "--probe", 1)
        self.assertTrue(0 < float(rows_of(done.stdout)[0]["real"]) < 1e-3)

    def test_a_jump_at_the_start_may_meet_a_steep_conductivity(self):
        """Shortly after the start u is a function of x / sqrt(t), which SciPy finds."""
        text = problem("u_t = ((1 + 10*u)*u_x)_x", "left: u = 1\nright: u_n = 0", initial="u = 0", time="end = 0.004\n")
        for time, says in ("tolerance = 1e-7", "passed over it"), ("steps = 100", ""):
            done = self.solve(text + time, "--probe", 0.1, says=says)
            estimate = float(rows_of((self.folder / "results" / "p.estimate.csv").read_text())[1]["estimate"])
            self.assertLess(abs(float(rows_of(done.stdout)[0]["real"]) - similarity_solution(0.1 / math.sqrt(0.004))), 3 * estimate)
            self.assertLess(estimate, 1e-2)

    def test_a_cavity_may_start_with_a_jerk(self):
        text = problem("psi_xx + psi_yy = -w\nw_t + psi_y*w_x - psi_x*w_y = (w_xx + w_yy)/100", "all: psi = 0\nall: psi_n = step(ny - 0.5)",
                       SQUARE.replace("14", "8"), initial="w = 0", time="end = 0.1\ntolerance = 1e-7")
        self.assertLess(int(re.search(r"Steps: (\d+)", self.solve(text, "--no-estimate").stdout)[1]), 100)

    def test_rounding_in_a_line_without_a_time_derivative_does_not_stall_the_steps(self):
        """The offset makes that rounding large: mu is a second derivative of c."""
        text = problem("c_t = mu_xx/10\nmu = (c - 3000)^3 - c_xx/10", "", "x = 0, 1\nleaves = 12\np = 24",
                       manufactured="c = 3000 + sin(12*x - 6*t)\nmu = sin(9*x - t)", time=until(1))
        self.assert_gives(text, 0.5, 3000)

    def test_a_drift_that_jumps_joins_the_flux(self):
        """The flux u_x - v u is 0, so u is exp(x) and then constant."""
        self.assert_gives(problem("u_xx = (step(0.5 - x)*u)_x", "left: u = 1\nright: u_n = 0"), 1, math.exp(0.5))

    def test_a_kink_may_be_differentiated(self):
        self.assert_gives(problem("u_xx = (max(x - 0.5, 0)^3)_xx", "left: u = 0\nright: u_n = 0.75"), 0.75, 1 / 64)

    def test_the_default_guess_serves_conductivities_that_vanish_at_zero(self):
        self.assert_gives(problem("(u*u_x)_x = 0", "left: u = 1\nright: u = 2"), 0.5, math.sqrt(2.5))
        self.assert_gives(problem("(u_x^3)_x = 0", "all: u = 2*x"), 0.3, 0.6)
        self.assert_gives(problem("u_xx = 0", "left: u_n = 1\nright: u_n = 15 - u^4"), 1, 2)
        self.assert_gives(problem("(u*u_x)_x = 0", "all: u_n + u = 2"), 0.5, 2)

    def test_a_guess_chooses_between_two_solutions(self):
        """Bratu's have u(1/2) = 2 log cosh(a), for either root of 4 a = sqrt(2) cosh(a)."""
        for guess, root in ("0", 0.3792911497627), ("4*sin(pi*x)", 2.7346756930305):
            self.assert_gives(problem("u_xx + exp(u) = 0", "all: u = 0", LINE + "\np = 24", initial="u = " + guess),
                              0.5, 2 * math.log(math.cosh(root)))

    def test_radau_steps_take_the_jacobian_once_a_reaction_is_stiff(self):
        text = problem("u_t = u_xx + 1e6*(cos(t)^3 - u^3) - sin(t)", "all: u_n = 0", initial="u = 1",
                       time="end = 1\nsteps = 10\nmethod = radau")
        self.assert_gives(text, 0.5, math.cos(1), says="Newton's method took")
        self.solve(text + "nonlinear = iterated", code=3, says="did not converge")
        self.assertNotIn("took", self.solve(text.replace("1e6", "1")).stdout)

    def test_a_bracket_takes_a_time_derivative(self):
        self.assert_gives(problem("(u^2)_t = u_xx + 1", "all: u_n = 0", initial="u = 1", time=until(3)), 0.5, 2)

    def test_a_wave_may_be_two_lines_or_cross_layers(self):
        wave = dict(boundary="all: u = 0", time=until(0.3))
        self.assert_gives(problem("u_t = v\nv_t = u_xx", initial="u = sin(pi*x)\nv = 0", **wave), 0.5, math.cos(0.3 * math.pi))
        self.assert_gives(problem("k*u_tt = (k*u_x)_x", parameters="k = 1 + 2*step(x - 0.5)",
                                  initial="u = sin(2*pi*x)/k\nu_t = 0", **wave), 0.25, math.cos(0.6 * math.pi))

    def test_a_periodic_flow_gets_a_stream_function_of_mean_zero(self):
        """Taylor and Green's vortex."""
        self.assert_gives(problem("psi_xx + psi_yy = -w\nw_t + psi_y*w_x - psi_x*w_y = (w_xx + w_yy)/10", "all: periodic",
                                  "x = 0, 2*pi\ny = 0, 2*pi\nleaves = 2\np = 16", initial="w = 2*sin(x)*sin(y)", time=until(1)),
                          "1,2", math.sin(1) * math.sin(2) * math.exp(-0.2))

    def test_an_integral_may_be_all_that_holds_a_solution(self):
        self.assert_gives(problem("-u_xx + integral(u) = 3 + pi^2*cos(pi*x)", "all: u_n = 0"), 0, 4)

    def test_a_part_of_a_side_may_change_in_time(self):
        """A flux of 3 enters until t = 1. By t = 2 only the mean is left in the middle, to within 1e-17."""
        self.assert_gives(problem("u_t = u_xx", "all: u_n = 0\nright where t <= 1: u_n = 3", initial="u = 1", time=until(2)), 0.5, 4)

    def test_parts_of_sides_replace_only_their_own_unknown(self):
        self.assert_gives(problem("u_xx + u_yy = v\nv_xx + v_yy = 0",
                                  "all: u = x^2\nall: v = 2\ntop where 0 < x < 0.5: u_n = 0\nleft where y >= 0.5: v_n = 0", SQUARE),
                          "0.3,0.9", 0.09)

    def test_a_terminal_condition_runs_backward_in_the_users_time(self):
        text = problem("u_t + t*u_xx = 0", "all: u = 0", initial="u = sin(pi*x)", time=until(0.1, start=0.5))
        self.assert_gives(text, 0.5, math.exp(-0.12 * math.pi**2), says="from t = 0.5 to 0.1")
        times = [float(row["t"]) for row in rows_of((self.folder / "results" / "p.run.csv").read_text())]
        self.assertEqual((times[0], times[5], times[-1]), (0.5, 0.3, 0.1))

    def test_a_leaf_may_resonate_in_flux_form(self):
        k = 2 * math.sqrt(2) * math.pi
        self.assert_gives(problem(f"u_xx + u_yy + {k}^2*u = 0", f"all: u_n = 0\nleft where y > -1: u = cos({k})",
                                  SQUARE.replace("14", "18")), "0.4,0.2", math.cos(0.6 * k))


class Refused(GeneralTest):
    def test_a_problem_without_a_solution_says_what_was_tried(self):
        done = self.solve(problem("u_xx + 3.6*exp(u) = 0", "all: u = 0"), code=3, says="Newton's method with damping")
        self.assertIn("pseudo-time", done.stderr)
        self.assertFalse((self.folder / "results").exists())

    def test_an_incompatible_source_is_an_error(self):
        for source in "1", "1e6/3", "cos(pi*x) + 1e-5":
            self.solve(problem("u_xx + u_yy = " + source, "all: u_n = 0", SQUARE), code=2, says="incompatible")
        self.solve(problem("u_t = u_xx + 1\nv_xx = u", "all: periodic", initial="u = 0", time=until(1)), code=2, says="incompatible")
        self.solve(problem("u_xx = cos(9*pi*x^2)*x", "all: u_n = 0", LINE + "\np = 6"), says="The mesh is to blame")

    def test_a_problem_with_many_solutions_is_singular(self):
        for equation, boundary in ("(u_x - u)_x = 0", "all: u_x - u = 0"), ("u_xx + pi^2*u = 0", "all where x < 2: u = 0"):
            self.solve(problem(equation, boundary), code=3, says="singular")

    def test_what_is_ill_posed_is_refused_with_the_reason(self):
        run = dict(initial="u = sin(pi*x)", time=until(1))
        for text, reason in (
                (problem("u_t = ((1 - 2*u)*u_x)_x", "all: u = 0", **run), "diffuses backward"),
                (problem("u_t = (0.5 - t)*u_xx", "all: u = 0", **run), "diffuses backward"),
                (problem("u_t = u_xx", "all: u = 0", initial="u = x", time=until(-1)), "diffuses backward"),
                (problem("u_t = v_xx\nv = u^3 - u + u_xx/100", "all: u_n = 0\nall: v_n = 0", **run), "diffuses backward"),
                (problem("u_t = u_xx + 2*v_xx\nv_t = v_xx + 2*u_xx", "all: u = 0\nall: v = 0", initial="u = x\nv = 0", time=until(1)),
                 "diffuses backward"),
                (problem("u_xx - 2*u_yy = u^2", "all: u = x", SQUARE), "not elliptic"),
                (problem("(k*u_x)_x/k = 0", "all: u = x", parameters="k = 1 - 3*step(x - 0.5)"), "changes sign"),
                (problem("u_xx + u_yy = 0", "all: u = 0\nright: u_t = u_n", SQUARE, **run), "factors of one sign"),
                (problem("u_t + (u^2)_x = 0", "left: u = 0", **run), "does not diffuse"),
                (problem("u_xx + u_yy = p_x\nv_xx + v_yy = p_y\nu_x + v_y = 0", "all: u = y\nall: v = 0", SQUARE), "stream function")):
            with self.subTest(text):
                self.solve(text, code=2, says=reason)

    def test_what_may_mislead_brings_a_warning(self):
        self.solve(problem("u_t = (1 + t)*u_xx + 1e5*u*(1 - u^2)", "all: u_n = 0", initial="u = 0.1", time="end = 1\nsteps = 20"),
                   says="The step is to blame")
        self.solve(problem("u_xx = 1", "all: u = 0\nleft where x > 0.5: u = 1"), says="holds at no node")

    def test_the_conditions_must_fit_in_number(self):
        run = dict(equation="u_t = u_xx - w\nw_t = u", initial="u = x\nw = 0", time=until(1))
        for boundary, reason in (("all: u = 0\nall: w_n = 0", "w does not diffuse"), ("left: u = 0", "no boundary condition on the right"),
                                 ("all: u = 0\nall: u_n = 0", "a second condition for u"),
                                 ("left: u = 0\nright where t < 0.5: u = 1", "missing at (1, 0)")):
            self.solve(problem(boundary=boundary, **run), code=2, says=reason)

    def test_keys_that_need_an_operator_say_why_there_is_none(self):
        text = problem("u_t = (u^2*u_x)_x", "all: u = 1", initial="u = 1", time=until(1))
        self.solve(text + "nonlinear = explicit", code=2, says="needs nonlinear = newton")


if __name__ == "__main__":
    main()
