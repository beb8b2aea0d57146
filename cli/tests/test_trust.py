"""No silent wrong answer: the estimate, its warnings and their advice, on the files in reference/trust."""

import cmath
import math
import re
import shutil
import signal
import subprocess
import time

from support import CASES, PROGRAMS, CommandTest, main, rows_of

TRUST = CASES.parents[1] / "reference" / "trust"

RIGHT = "small_source large_neighbour short_pulse wall_value small_iterated iterated_from_rest matching_initial_data".split()
STOPPED = {"thin_laplace": "too thin for double precision", "unstable_exchange": "steps are too long"}

# What the warning must say, and the settings that follow its advice.
WARNED = {
    "closed_box": ("mesh is to blame.*nodes = legendre", ["mesh.nodes=legendre"]),
    "hidden_spot": ("mesh is to blame.*break points at x = (.*) in", ["mesh.x=0, {}, 1"]),
    "jump_inside_a_leaf": ("mesh is to blame.*break points at x = (0.4, 0.6) in", ["mesh.x=0, {}, 1"]),
    "kelvin_spot": ("mesh is to blame.*break points at x = (.*) in", ["mesh.x=0, {}, 1"]),
    "shifted_potential": ("step is to blame.*more steps", ["time.steps=10000"]),
    "square_barrier": ("mesh is to blame.*break points at x = (-0.5, 0.5) in", ["mesh.x=-40, {}, 40", "mesh.leaves=50"]),
    "thin_strip": ("Rounding is to blame.*thin leaves", ["mesh.y=0, 0.1"]),
}

ROD = "[mesh]\nx = 0, 1\nleaves = 4\n[equation]\n{}\n[boundary]\n{}\n[initial]\nu = 0\n[time]\nend = 1\n{}\n"

# A front with a source, a flux and a neighbour, in the units U, L and T, and above the offset B.
SCALED = """
[parameters]
U = 1
L = 1
T = 1
B = 0
w = (u - B)/U
[mesh]
x = 0, L
leaves = 3
[equation]
T*u_t = 0.1*L^2*u_xx + U*(v*w*(1 - w) + step(t/T - 0.3)*exp(-x/L))
T*v_t = L^2*v_xx - w*v
[boundary]
left: u = B + U*sin(t/T)^2
right: u_n = 0
all: v_n = 0
[initial]
u = B
v = 3
[time]
end = T
"""


def settings(*texts):
    return [word for text in texts for word in ("--set", text)]


class Trust(CommandTest):
    def probe(self, path, point, *arguments, **options):
        """The run, and the value of u at the point with its estimate."""
        done = self.steklov("run", path, "--probe", point, *arguments, **options)
        value = rows_of(done.stdout)[0]
        [table] = (self.folder / "results").glob("*.estimate.csv")
        estimate = float(rows_of(table.read_text())[1]["estimate"])
        shutil.rmtree(self.folder / "results")
        return done, complex(float(value["real"]), float(value["imag"])), estimate

    def case(self, name, *arguments, **options):
        """The run, and its error at the point of its check with the estimate there."""
        path = TRUST / (name + ".ini")
        point, right = re.search(r"^u\((.*)\) = (.*) \+-", path.read_text(), re.M).groups()
        done, value, estimate = self.probe(path, point.replace(" ", ""), *arguments, **options)
        return done, abs(value - complex(right.replace(" ", "").replace("*i", "j"))), estimate

    def test_every_file_is_tried(self):
        self.assertEqual(sorted(path.stem for path in TRUST.glob("*.ini")), sorted([*RIGHT, *STOPPED, *WARNED]))

    def test_these_are_right_and_do_not_warn(self):
        for name in RIGHT:
            with self.subTest(name):
                self.assertNotIn("warning", self.case(name, "--check")[0].stderr)
        self.assertNotIn("warning", self.steklov("study", TRUST / "matching_initial_data.ini", "--refine", "time").stderr)

    def test_these_stop_for_their_true_cause(self):
        for name, cause in STOPPED.items():
            self.steklov("run", TRUST / (name + ".ini"), code=3, says=cause)
        self.assertEqual(list(self.folder.glob("results/*.csv")), [])

    def test_these_are_covered_by_their_estimates_and_cured_by_the_advice(self):
        for name, (advice, cure) in WARNED.items():
            with self.subTest(name):
                done, error, estimate = self.case(name)
                self.assertTrue(error / 3 <= estimate < 1000 * error, done.stderr)
                found = re.search("warning: u may be off by .*" + advice, done.stderr)
                self.assertTrue(found, done.stderr)
                done, _, _ = self.case(name, "--check", *settings(*(text.format(*found.groups()) for text in cure)))
                self.assertNotIn("warning", done.stderr)

    def test_the_table_has_a_row_per_unknown_and_probe(self):
        path = TRUST / "small_iterated.ini"
        done = self.steklov("run", path, "--probe", 0.25, "--probe", 1)
        self.assertEqual(done.stdout.splitlines()[0], "field,t,x,y,real,imag")
        self.assertRegex(done.stderr, r"u\(0.25\) = 6.738\d+e-12 \+- \d.\de-1\d")
        rows = rows_of((self.folder / "results/small_iterated.estimate.csv").read_text())
        self.assertEqual(list(rows[0]), ["field", "t", "x", "y", "estimate"])
        self.assertEqual([tuple(row.values())[:4] for row in rows],
                         [(field, "5", *point) for field in "uv" for point in (("", ""), ("0.25", "0"), ("1", "0"))])
        self.assertEqual(self.steklov("run", path, "--probe", 0.25, "--probe", 1, "--no-estimate").stdout, done.stdout)
        self.assertEqual(list(self.folder.rglob("*.estimate.csv")), [])

    def test_units_change_a_result_only_by_those_units(self):
        for steps in "tolerance = 1e-7", "steps = 20", "steps = 20\nnonlinear = iterated":
            path = self.write("scaled.ini", SCALED + steps)
            _, plain, plain_estimate = self.probe(path, 0.4)
            for unit, length, period, offset in (1e-9, 1e3, 1e-6, 0), (1e16, 1e-7, 3e7, 0), (0.1, 1, 1, 300):
                done, value, estimate = self.probe(path, 0.4 * length, *settings(
                    f"parameters.U={unit}", f"parameters.L={length}", f"parameters.T={period}", f"parameters.B={offset}"))
                self.assertNotIn("warning", done.stderr)
                # Rounding, which the offset makes 3000 times as large, and 1000 solves add up.
                self.assertLess(abs((value - offset) / unit - plain), 1e-9 if offset else 1e-11)
                self.assertAlmostEqual(estimate / unit / plain_estimate, 1, delta=0.1)

    def test_a_pulse_is_resolved_or_named(self):
        """With insulated ends, u is the integral of the source."""
        for source in "exp(-((t - 0.613)/1e-6)^2)/1e-6/sqrt(pi)", "sech((t - 0.613)/1e-4)^2/2e-4", \
                      "max(0, 1 - abs(t - 0.613)/1e-5)/1e-5", "500*(sign(t - 0.613) - sign(t - 0.614))", \
                      "2*step(sin(40*pi*t))":
            with self.subTest(source):
                path = self.write("pulse.ini", ROD.format("u_t = u_xx + " + source, "all: u_n = 0", "tolerance = 1e-5\norder = 5"))
                done, value, estimate = self.probe(path, 0.5)
                self.assertLess(abs(value - 1), min(30e-5, 3 * estimate))  # the rule of docs/stepping.md
                self.assertNotIn("warning", done.stderr)
        path = self.write("pulse.ini", ROD.format("u_t = u_xx + sech((t - 0.613)/1e-6)^2/2e-6", "all: u_n = 0", "steps = 50"))
        _, value, estimate = self.probe(path, 0.5, says="The step is to blame. The data change between the steps near t = 0.61")
        self.assertAlmostEqual(estimate / abs(value - 1), 1.5, delta=0.5)

    def test_a_narrow_source_in_a_plane_gets_its_refinement(self):
        """log(r^2 + w^2) has the Laplacian 4 w^2 / (r^2 + w^2)^2."""
        text = "[parameters]\ns = (x - 0.3)^2 + (y - 0.6)^2 + 1e-6\n[mesh]\nx = 0, 1\ny = 0, 1\nleaves = 2\n"
        path = self.write("spot.ini", text + "[equation]\nu_xx + u_yy = 4e-6/s^2\n[boundary]\nall: u = log(s)\n")
        right = -2.9957122737535  # log(0.05 + 1e-6)
        done, value, estimate = self.probe(path, "0.5,0.5")
        self.assertAlmostEqual(estimate / abs(value - right), 1.5, delta=0.5)
        refinement = re.search(r"add refine = (0.3\d*, 0.6\d*, \d+) to", done.stderr)[1]
        done, value, estimate = self.probe(path, "0.5,0.5", "--set", "mesh.refine=" + refinement)
        self.assertNotIn("warning", done.stderr)
        self.assertLess(abs(value - right), 3 * estimate)

    def test_a_tail_beyond_a_break_point_is_not_lost(self):
        """Light that is absorbed near the wall: u = 1 - x - exp(-1e4 x)/1e4. A twentieth of it passes the break point."""
        text = "[mesh]\nx = 0, 0.0003, 1\n[equation]\nu_xx = -1e4*exp(-1e4*x)\n[boundary]\nleft: u_n = 0\nright: u = 0\n"
        path = self.write("light.ini", text)
        done, value, estimate = self.probe(path, 0.3)
        self.assertAlmostEqual(estimate / abs(value - 0.7), 1.5, delta=0.5)
        breaks = re.search("break points at x = (.*) in", done.stderr)[1]
        self.assertLess(abs(self.probe(path, 0.3, "--set", f"mesh.x=0, {breaks}, 1")[1] - 0.7), 1e-6)  # p = 16 on 20 decay lengths

    def test_a_moving_source_has_a_finite_estimate(self):
        """With insulated ends, the mean of u is the integral of the source, and diffusion this fast evens it out."""
        source = "500*step(0.001 - abs(x - 0.2 - 0.6*t))"
        path = self.write("torch.ini", ROD.format("u_t = 1e4*u_xx + " + source, "all: u_n = 0", "steps = 10"))
        _, value, estimate = self.probe(path, 0.5, says="along an edge that moves")
        self.assertTrue(abs(value - 1) / 3 < estimate < 10, estimate)

    def test_a_wave_that_is_too_fast_to_follow_still_has_an_estimate(self):
        _, error, estimate = self.case("shifted_potential", "--set", "equation.i*u_t=-u_xx/2 + (x^2/2 + 1000499.5)*u", says="step is to blame")
        self.assertTrue(error / 3 < estimate < 10, estimate)

    def test_two_steps_do_not_lose_a_ripple_unnoticed(self):
        """Each mode sin(n pi x) turns by (n pi)^2 t / 10. One step and two happen to leave the same of the fifth."""
        text = "[mesh]\nx = 0, 1\nleaves = 11\np = 8\n[equation]\ni*u_t = -u_xx/10\n[boundary]\nall: u = 0\n[initial]\n"
        path = self.write("ripple.ini", text + "u = sin(pi*x) + 0.0035*sin(5*pi*x)\n[time]\nend = 1\nsteps = 2\norder = 5\n")
        _, value, estimate = self.probe(path, 0.5, says="The step is to blame")
        right = cmath.exp(-0.1j * math.pi**2) + 0.0035 * cmath.exp(-2.5j * math.pi**2)
        self.assertAlmostEqual(estimate / abs(value - right), 1.5, delta=0.5)

    def test_a_lucky_agreement_does_not_pass_for_a_small_error(self):
        """u = sin(w t + phase), so the error is one number. Here the finer companion shares it, or both coarser ones do."""
        for w, phase, steps in [(13.54291090199345, 1.4917422779103269, "tolerance = 9.75194298569297e-05\norder = 5"),
                                (51.7, 3.38, "tolerance = 1e-9\norder = 3"), (58.5, 5.23, "tolerance = 2e-7\norder = 3")]:
            with self.subTest(steps):
                text = "[mesh]\nx = 0, 1\n[equation]\nu_t = u_xx/pi^2\n[boundary]\nall: u_n = 0\n[manufactured]\n"
                path = self.write("swing.ini", text + f"u = sin({w}*t + {phase})\n[time]\nend = 1\n" + steps)
                _, value, estimate = self.probe(path, 0.5)
                self.assertLess(abs(value - math.sin(w + phase)), 3 * estimate)

    def test_an_unknown_that_is_only_rounding_does_not_warn(self):
        text = "[mesh]\nx = 0, 1\n[equation]\nu_t = u_xx\nv_t = v_xx\nw_t = w_xx + u + v - 1\n[boundary]\nall: u_n = 0\nall: v_n = 0\n"
        text += "all: w_n = 0\n[initial]\nu = 0.3 + cos(pi*x)/5\nv = 0.7 - cos(pi*x)/5\nw = 0\n[time]\nend = 1\n"
        for steps in "tolerance = 1e-7", "steps = 40":
            self.assertNotIn("warning", self.steklov("run", self.write("sum.ini", text + steps)).stderr)

    def test_largest_step_caps_the_step(self):
        path = self.write("rest.ini", ROD.format("u_t = u_xx + 1", "all: u_n = 0", "tolerance = 1e-6"))
        steps = [int(re.search(r"Steps: (\d+)", self.steklov("run", path, *cap).stdout)[1])
                 for cap in ([], settings("time.largest_step=1e-3"))]
        self.assertTrue(steps[0] < 100 and 1000 <= steps[1] < 1100, steps)
        self.steklov("run", path, "--set", "time.largest_step=0", code=2, says="must be positive")
        self.steklov("run", self.write("fixed.ini", ROD.format("u_t = u_xx", "all: u = 1", "steps = 5\nlargest_step = 0.1")),
                     code=2, says="fixed.ini:13:1: largest_step goes with a tolerance")

    def test_what_cannot_be_searched_has_no_estimate(self):
        path = self.write("comb.ini", "[mesh]\nx = 0, 1\n[equation]\nu_xx = step(sin(1e7*x))\n[boundary]\nall: u = 0\n")
        self.assertEqual(self.probe(path, 0.5, says="warning: the error cannot be estimated")[2], float("inf"))

    def test_a_source_that_all_runs_miss_has_no_estimate(self):
        """Each has an integral near 1, and no node in it."""
        line, plane = "[mesh]\nx = 0, 1\n[equation]\nu_xx = ", "[mesh]\nx = 0, 1\ny = 0, 1\np = 6\n[equation]\nu_xx + u_yy = "
        for text, point in [(line + "1e14*exp(-1e14*x)", "0.5"), (line + "1 + 1e12*step(x - 0.3)*step(0.3 + 1e-12 - x)", "0.5"),
                            (plane + "1 + 1e8*(step(x + y - 0.613) - step(x + y - 0.613 - 1e-8))", "0.5,0.5")]:
            with self.subTest(text):
                path = self.write("sliver.ini", text + "\n[boundary]\nall: u = 0\n")
                self.assertEqual(self.probe(path, point, says="too thin for the nodes")[2], float("inf"))

    def test_a_pole_or_a_sharp_edge_is_no_sliver(self):
        """u = x^2 solves each."""
        for equation in "u_xx = 2*u/x^2", "u_xx = 2*u/(x + 1e-13)^2", "u_xx = 2*x/(abs(x) + 1e-14)":
            with self.subTest(equation):
                path = self.write("pole.ini", f"[mesh]\nx = 0, 1\n[equation]\n{equation}\n[boundary]\nall: u = x^2\n")
                done, value, estimate = self.probe(path, 0.5)
                self.assertNotIn("warning", done.stderr)
                self.assertLess(abs(value - 0.25), 3 * estimate)

    def test_a_tiny_disc_is_no_sliver(self):
        """Outside it u = r^2/2 log(distance), as for a point source of the same integral."""
        text = "[parameters]\nr = 1e-4\ns = (x - 0.3)^2 + (y - 0.6)^2\n[mesh]\nx = 0, 1\ny = 0, 1\np = 6\n"
        path = self.write("disc.ini", text + "[equation]\nu_xx + u_yy = step(r^2 - s)\n[boundary]\nall: u = r^2/4*log(s)\n")
        _, value, estimate = self.probe(path, "0.5,0.5", says="The mesh is to blame")
        self.assertAlmostEqual(estimate / abs(value - 0.25e-8 * math.log(0.05)), 2, delta=1.5)

    def test_a_growing_mode_is_reported(self):
        text = "[mesh]\nx = 0, 1\ny = 0, 1\nnodes = chebyshev\n[equation]\ni*u_t = -u_xx - u_yy + x*y*u\n[boundary]\nall: u = 0\n"
        path = self.write("well.ini", text + "[initial]\nu = sin(pi*x)*sin(pi*y)\n[time]\nend = 0.01\nsteps = 4\n")
        self.steklov("run", path, "--no-estimate", says="modes that grow")

    def test_an_estimate_that_is_stopped_loses_nothing(self):
        path = self.write("long.ini", ROD.format("u_t = u_xx + sin(9*t)", "all: u = 0", "steps = 100000"))
        run = subprocess.Popen([PROGRAMS / "steklov", "run", path], cwd=self.folder, stdout=subprocess.DEVNULL,
                               stderr=subprocess.PIPE, encoding="utf-8")
        while not (self.folder / "results/long.partial/long.0010.vtu").exists():
            self.assertIsNone(run.poll())
            time.sleep(0.001)
        run.send_signal(signal.SIGINT)
        self.assertIn("interrupted while estimating", run.communicate()[1])
        self.assertEqual(run.returncode, 3)
        self.assertLess(self.probe(path, 0.5, "--resume", says="resuming at t = 1")[2], 1e-10)  # rounding alone


if __name__ == "__main__":
    main()
