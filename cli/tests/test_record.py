"""[record], grid and table(), against closed forms."""

import math
import os
import re

import numpy as np
from support import AWKWARD, CASES, CommandTest, main, rows_of

# What the solver leaves in these smooth problems is below 1e-9; a wrong rule is off by 1e-4 or more.
CLOSE = 1e-8

DECAY = "[mesh]\nx = 0, pi\nleaves = 2\n[equation]\nu_t = u_xx\n[exact]\nu = exp(-t)*sin(x)\n[time]\nend = 1\nsteps = 100\n"
PLATE = "[equation]\nu_xx + u_yy = 0\n[exact]\nu = x^2 - y^2 + x\n[mesh]\n"

# Its mean follows u_t = the table, and it stays flat, so every method integrates it exactly.
FLAT = '[mesh]\nx = 0, 1\np = 6\n[equation]\nu_t = u_xx + table("data.csv", t)\n[boundary]\nall: u_n = 0\n[initial]\nu = 0\n[time]\nend = 1\nsteps = 4\n[record]\nmean = integral(u)\n'
RAMP = "t,q\n0,0\n0.13,2\n0.4,2\n0.4,-1\n1,0.5\n"
RAMP_AREA = 0.13 + 0.54 - 0.15


class Recorded(CommandTest):
    def run_text(self, text, *settings, flags=("--no-estimate",), **options):
        sets = [word for setting in settings for word in ("--set", setting)]
        return self.steklov("run", self.write("p.ini", text), *sets, *flags, **{"draws": False, **options})

    def series(self):
        rows = rows_of((self.folder / "results" / "p.series.csv").read_text(encoding="utf-8"))
        return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}

    def holds(self, text, wanted, *settings, within=CLOSE):
        """`wanted` gives each formula's value, as a number or a function of t."""
        lines = "".join(f"c{k} = {formula}\n" for k, formula in enumerate(wanted))
        done = self.run_text(f"{text}[record]\n{lines}", *settings)
        self.assertNotIn("warning", done.stderr)
        series = self.series()
        for k, (formula, value) in enumerate(wanted.items()):
            np.testing.assert_allclose(series[f"c{k}"], value(series["t"]) if callable(value) else value,
                                       rtol=0, atol=within, err_msg=f"{formula} with {settings}")
        return series


class Record(Recorded):
    def test_each_measure_with_each_kind_of_step(self):
        wanted = {"integral(u)": lambda t: 2 * np.exp(-t), "integral(u_n, left)": lambda t: -np.exp(-t),
                  "integral(u_x*nx, all)": lambda t: -2 * np.exp(-t), "u(1) + t": lambda t: np.exp(-t) * math.sin(1) + t,
                  "U_x(pi/3)": lambda t: np.exp(-t) / 2, "maximum(u + u_x)": lambda t: math.sqrt(2) * np.exp(-t),
                  "minimum(u*u_x)": lambda t: -np.exp(-2 * t) / 2, "maximum(x, left)": 0,
                  "integral((u - c0/pi)^2)": lambda t: (math.pi / 2 - 4 / math.pi) * np.exp(-2 * t),
                  "imag(integral(u*exp(i*x)))": lambda t: math.pi / 2 * np.exp(-t)}
        series = self.holds(DECAY, wanted)
        np.testing.assert_allclose(series["t"], np.linspace(0, 1, 101), rtol=0, atol=1e-15)
        self.assertEqual(np.load(self.folder / "results" / "p.0001.npy")["u"].dtype, float)
        for settings in (["time.tolerance=1e-11"], ["time.method=radau", "time.nonlinear=newton"], ["solve.accuracy=1e-9"]):
            t = self.holds(DECAY, wanted, *settings)["t"]
            self.assertEqual((t[0], t[-1]), (0, 1))
            self.assertTrue((np.diff(t) > 0).all())

    def test_a_mesh_that_follows_a_front_gives_each_step_one_row(self):
        front = "[mesh]\nx = -1, 3\n[equation]\nu_t + u*u_x = 0.01*u_xx\n[exact]\nu = 1 - tanh((x - t)/0.02)\n[time]\nend = 2\n[solve]\naccuracy = 1e-7\n"
        done = self.run_text(front + "[record]\nmass = integral(u)\n")
        self.assertRegex(done.stderr, r"Trial 2: p = \d+, \d+ meshes")
        series = self.series()
        self.assertTrue((np.diff(series["t"]) > 0).all())
        np.testing.assert_allclose(series["mass"], 2 + 2 * series["t"], rtol=0, atol=4 * 2e-7)  # the length times the accuracy

    def test_sides_and_areas_of_other_domains(self):
        gauss = "integral(x*nx + y*ny, all)/2"
        self.holds(PLATE + "disc = 1, 0, 2\nleaves = 2\n", {"integral(1)": 4 * math.pi, gauss: 4 * math.pi, "integral(1, all)": 4 * math.pi,
                                                            "integral(u_n, all)": 0, "maximum(u)": 12, "minimum(y, all)": -2})
        self.holds(PLATE + "polygon = 0, 0, 0, 3, 4, 0\n", {gauss: 6, "integral(1, side2)": 5, "integral(ny, side2, side1)": 4, "u_y(1, 1)": -2})
        self.holds(PLATE + "x = 0, 2\ny = 0, 2\nleaves = 2\nremove = 1, 2, 1, 2\nrefine = 1, 1, 2\n", {gauss: 3, "integral(u_n, cut)": 3 - 2, "integral(u, left)": -8 / 3})
        self.holds(PLATE + "x = 0, pi/2\ny = 1, 2\nleaves = 2\nmap = y*cos(x), y*sin(x)\n", {gauss: 3 * math.pi / 4, "integral(1, top)": math.pi, "integral(1)": 3 * math.pi / 4})

    def test_the_heat_through_a_wall_of_two_layers(self):
        wall = "[parameters]\nk = 1 + 9*step(x - 0.5)\nq = -k*u_x\n[mesh]\nx = 0, 0.5, 1\n[equation]\n(k*u_x)_x = 0\n[boundary]\nleft: u = 11\nright: u = 0\n"
        self.holds(wall, {"q(0.25)": 20, "q(0.5)": 20, "q(0.6)": 20, "integral(q*nx, right)": 20, "maximum(q)": 20, "minimum(q)": 20, "integral(k*u_x^2)": 220})
        self.run_text(wall + "[check]\nu_x(0.4) = -20 +- 1e-9\nu_x(0.6) = -2 +- 1e-9\n", flags=["--check"])

    def test_integrands_that_jump_or_bend_within_a_leaf(self):
        self.holds(DECAY, {"integral(step(x - 1.0123))": math.pi - 1.0123, "integral(abs(x - 1))": 0.5 + (math.pi - 1)**2 / 2,
                           "integral(step(u - 0.3))": lambda t: math.pi - 2 * np.arcsin(0.3 * np.exp(t))})
        square = PLATE + "x = -1, 1\ny = -1, 1\nleaves = 3\n"
        self.holds(square, {"integral(step(x - 0.123)*step(0.77 - y))": 0.877 * 1.77, "integral(step(y - 0.1), left)": 0.9})
        self.holds(square, {"integral(step(0.5 - x^2 - y^2))": math.pi / 2}, within=1e-4)  # the manual's limit for a curve

    def test_the_highest_of_many_peaks_that_are_nearly_level(self):
        self.holds(PLATE + "x = -1, 1\ny = -1, 1\nleaves = 4\n", {"maximum(cos(9*(x - 0.7))*cos(7*(y + 0.2)) - 1e-3*((x - 0.7)^2 + (y + 0.2)^2))": 1,
                                                                  "minimum(50*(x - y - 0.1)^2 + (x + y - 0.37)^2)": 0})

    def test_what_waves_and_wave_functions_keep(self):
        wave = "[mesh]\nx = 0, pi\n[equation]\nv_t = v_xx\nu_tt = u_xx\n[exact]\nv = 0\nu = sin(x)*cos(t)\n[time]\nend = 3\nsteps = 30\n"
        self.holds(wave, {"integral(u_t^2 + u_x^2)": math.pi / 2, "u_t(1)": lambda t: -math.sin(1) * np.sin(t)})
        quantum = DECAY.replace("u_t = u_xx", "i*u_t = -u_xx").replace("exp(-t)", "exp(-i*t)")
        self.holds(quantum, {"integral(abs(u)^2)": math.pi / 2, "imag(u(pi/2))": lambda t: -np.sin(t), "maximum(abs(u))": 1, "integral(abs(u - u(1)*sin(x)/sin(1))) + c0": math.pi / 2})

    def test_backward_and_with_an_integral_from_a_parameter(self):
        text = "[parameters]\nm = integral(u)\n" + DECAY.replace("u_t = u_xx", "u_t = -u_xx").replace("exp(-t)", "exp(t)").replace("end = 1", "start = 1\nend = 0")
        series = self.holds(text, {"m": lambda t: 2 * np.exp(t), "t": lambda t: t, "maximum(m*x)": lambda t: 2 * math.pi * np.exp(t)})
        self.assertEqual((series["t"][0], series["t"][-1]), (1, 0))

    def test_names_of_the_file_keep_their_meaning(self):
        self.holds("[parameters]\ntable = 2\nmaximum = 3\n" + DECAY, {"table*maximum": 6, "maximum(table*x)": 2 * math.pi})

    def test_refusals(self):
        for line, words in {"m = u": "at a point", "m = u(1, 2)": "one coordinate", "m = u(4)": "outside", "m = u(t)": "constant", "t = u(1)": "column",
                            "m = integral(u, top)": "no top side", "m = integral(u_n)": "needs a side", "m = integral(u_t)": "only for a wave",
                            "m = i*u(1)": "real()", "m = maximum(i*u)": "abs()", "m = integral(u": "')'", "m = integral(u,)": "no part", "m = maximun(u)": "unknown function"}.items():
            self.run_text(f"{DECAY}[record]\n{line}\n", code=2, says=words)
        self.run_text(DECAY + "[boundary]\nleft, right: periodic\n[record]\nm = integral(u, left)\n", code=2, says="periodic")
        self.run_text(DECAY + "[record]\nm = sqrt(u(1) - 0.5)\n", says="warning: the record m has no finite value at t = 0.53")


class Gallery(Recorded):
    def test_the_wall_against_its_laplace_transform(self):
        """The data are a sum of ramps. The answer to each is inverted on Talbot's contour, with the
        constants of Trefethen, Weideman and Schmelzer, to about 1e-12."""
        def ramp_answers(t, n=28):
            angle = (np.arange(n) + 0.5) * 2 * np.pi / n - np.pi
            s = n / t * (0.5017 * angle / np.tan(0.6407 * angle) - 0.6122 + 0.2645j * angle)
            ds = n / t * (0.5017 / np.tan(0.6407 * angle) - 0.5017 * 0.6407 * angle / np.sin(0.6407 * angle)**2 + 0.2645j)
            u, flux = 1, 8  # at the inner face, where k u_x = 8 u; each layer carries them outward
            for width, k, c in (0.2, 0.8, 1.6e6), (0.05, 0.04, 4e4):
                m = np.sqrt(s * c / 3600 / k)
                u, flux = u * np.cosh(m * width) + flux / (k * m) * np.sinh(m * width), u * k * m * np.sinh(m * width) + flux * np.cosh(m * width)
            return (np.exp(s * t) * ds / (s * s * u)).sum().imag / n

        hours, outside = np.loadtxt(CASES / "cold_night.csv", delimiter=",", skiprows=2).T
        bends = np.diff(np.diff(outside) / np.diff(hours), prepend=0)
        self.steklov("run", CASES / "cold_night.ini", "--probe", 0, draws=False)
        rows = rows_of((self.folder / "results" / "cold_night.series.csv").read_text())
        self.assertLessEqual(set(hours), {float(row["t"]) for row in rows})
        self.assertLess(len(rows), 100 * len(hours))  # after a kink the steps halve a dozen times, and soon double again
        for row in rows:
            t = float(row["t"])
            # For its first minute a ramp leaves the inner face alone, to 1e-100.
            wanted = 20 + sum(bend * ramp_answers(t - hour) for hour, bend in zip(hours, bends) if hour < t - 1 / 60)
            self.assertAlmostEqual(float(row["inner_face"]), wanted, delta=30 * 1e-8)  # the range times the accuracy
            self.assertAlmostEqual(float(row["heat_loss"]), 8 * (20 - wanted), delta=8 * 30 * 1e-8)


class Grid(Recorded):
    def grid(self, k=0):
        return np.load(self.folder / "results" / f"p.grid.{k:04}.npy")

    def test_a_disc_has_no_values_outside(self):
        self.run_text(PLATE + "disc = 1, 0, 2\nleaves = 2\n[output]\ngrid = 201, 101\n")
        grid = self.grid()
        x, y = np.meshgrid(np.linspace(-1, 3, 201), np.linspace(-2, 2, 101))
        np.testing.assert_allclose([grid["x"], grid["y"]], [x, y], rtol=0, atol=1e-14)
        inside = (x - 1)**2 + y**2 < 4 + 1e-9
        np.testing.assert_allclose(grid["u"], np.where(inside, x**2 - y**2 + x, np.nan), rtol=0, atol=CLOSE)

    def test_a_map_has_its_own_box(self):
        self.run_text(PLATE + "x = 1, 2\ny = 0, pi\nleaves = 1, 3\nmap = x*cos(y), x*sin(y)\n[output]\ngrid = 9\n")
        grid = self.grid()
        np.testing.assert_allclose([grid["x"][0, 0], grid["x"][0, -1], grid["y"][0, 0], grid["y"][-1, 0]], [-2, 2, 0, 2], atol=1e-14)
        self.assertTrue(np.isnan(grid["u"][0, 4]))
        self.assertAlmostEqual(grid["u"][-1, 4], -4, 8)

    def test_complex_snapshots_with_a_gap_and_no_stale_grid(self):
        text = DECAY.replace("u_t = u_xx", "i*u_t = -u_xx").replace("exp(-t)", "exp(-i*t)").replace("leaves = 2", "leaves = 3\nremove = pi/3, 2*pi/3")
        self.run_text(text, "output.grid=6")
        x = np.linspace(0, math.pi, 6)
        np.testing.assert_allclose(self.grid(5)["u"], np.where(abs(x - math.pi / 2) < 0.5, np.nan, np.exp(-0.5j) * np.sin(x)), rtol=0, atol=CLOSE)
        self.run_text(text)
        self.assertEqual(list(self.folder.glob("results/*grid*")), [])
        for value, words in {"1": "from 2", "4, 4": "one number", "2.5": "whole"}.items():
            self.run_text(text, f"output.grid={value}", code=2, says=words)


class Tables(Recorded):
    def mean_at_end(self, data, *settings, text=FLAT, **options):
        (self.folder / "data.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
        self.done = self.run_text(text, *settings, **options)
        return None if options.get("code") else self.series()["mean"][-1]

    def test_steps_land_on_kinks_and_jumps(self):
        for settings in ([], ["time.tolerance=1e-6"], ["time.method=radau"], ["time.method=gauss", "time.nonlinear=newton"], ["solve.accuracy=1e-6"]):
            self.assertAlmostEqual(self.mean_at_end(RAMP, *settings), RAMP_AREA, 12, settings)
            self.assertLessEqual({0.13, 0.4}, set(self.series()["t"]))
            self.assertNotIn("warning", self.done.stderr)

    def test_other_arguments_in_time(self):
        for argument, area in {"1 - t": RAMP_AREA, "2*t": (RAMP_AREA + 0.5) / 2, "abs(2*t - 1)": RAMP_AREA}.items():
            self.assertAlmostEqual(self.mean_at_end(RAMP, text=FLAT.replace(", t)", f", {argument})")), area, 12, argument)
        self.assertAlmostEqual(self.mean_at_end(RAMP, text=FLAT.replace(", t)", ", t^2)*2*t")), RAMP_AREA, 12)

    def test_evenly_spaced_rows_share_their_factorizations(self):
        t = np.arange(2001) / 2000
        data = "".join(f"{a},{b}\n" for a, b in zip(t, np.sin(40 * t)))
        self.assertAlmostEqual(self.mean_at_end(data), (np.sin(40 * t).sum() - math.sin(40) / 2) / 2000, 11)
        self.assertRegex(self.done.stdout, r"Steps: 2000,.* Factorizations: \d?\d\.")

    def test_a_profile_in_space_and_a_property_of_the_solution(self):
        self.write("k.csv", "x k\n0 1\n0.3 1\n1 2.4\n")
        rod = '[parameters]\nk = table("k.csv", x)\n[mesh]\nx = 0, 1\n[equation]\n(k*u_x)_x = 0\n[boundary]\nleft: u = 0\nright: u = 1\n'
        flux = 1 / (0.3 + math.log(2.4) / 2)
        self.holds(rod, {"u_x(0.1)": flux}, "solve.accuracy=1e-9")
        self.holds(rod, {"u_x(0.1)": flux, "k_x(0.5)": 2, "k_x(0.1)": 0}, "mesh.x=0, 0.3, 1")
        self.holds(rod, {"integral(k)": 1.49}, "mesh.leaves=3")
        self.holds(rod.replace(", x)", ", u)"), {"u_x(0)": 1.49}, "solve.accuracy=1e-7", within=1e-5)  # Kirchhoff's transform; a slope loses two digits

    def test_a_feature_between_the_nodes_is_named_and_estimated(self):
        self.write("hat.csv", "0,0\n0.3,0\n0.305,200\n0.31,0\n1,0\n")
        self.write("k.csv", "0,1\n0.3,1\n0.31,10\n1,10\n")
        rod = "[mesh]\nx = 0, 1\n[boundary]\nleft: u = 0\nright: u = 1\n[equation]\n"
        resistance = 0.3 + 0.01 * math.log(10) / 9 + 0.069
        for equation, value in ('-u_xx = table("hat.csv", x)', 0.5 + 0.305 / 2), ('(table("k.csv", x)*u_x)_x = 0', 1 - 0.05 / resistance):
            done = self.run_text(rod + equation, flags=["--probe", 0.5], says="break points at x = 0.3, ")
            found, estimate = map(float, re.search(r"u\(0.5\) = (\S+) \+- (\S+)", done.stderr).groups())
            self.assertGreater(estimate, abs(found - value))
            done = self.run_text(rod + equation, "mesh.x=0, 0.3, 0.305, 0.31, 1", "mesh.p=24", flags=["--probe", 0.5])
            self.assertNotIn("warning", done.stderr)
            self.assertAlmostEqual(float(rows_of(done.stdout)[0]["real"]), value, delta=CLOSE)

    def test_records_of_a_noisy_table(self):
        x = np.linspace(0, math.pi, 301)
        y = np.random.default_rng(1).normal(size=x.size)
        np.savetxt(self.folder / "noise.csv", np.c_[x, y], delimiter=",")
        wanted = {"integral(f)": (y[1:] + y[:-1]).sum() * x[1] / 2, "maximum(f)": y.max(), "minimum(f)": y.min(), "maximum(max(0, 1 - abs(x - 1)/0.005))": 1}
        self.holds('[parameters]\nf = table("noise.csv", x)\n' + PLATE.replace(" + u_yy", "").replace("x^2 - y^2 + ", "") + "x = 0, pi\n", wanted, within=1e-6)  # a peak at a kink, to 1e-9 of a leaf

    def test_a_record_has_the_data_that_the_state_has_met(self):
        self.write("data.csv", "0,1\n0.3,1\n0.3000000000001,2\n1,2\n")
        for data in 'table("data.csv", t)', "step(t - 0.3) + step(t - 0.5) + step(t)":
            self.holds(f"[parameters]\ng = {data}\n" + DECAY.replace("[exact]", "[boundary]\nright: u = 0\nleft: u = g\n[initial]"), {"u(0) - g": 0})

    def test_a_study_says_when_the_rows_set_the_steps(self):
        self.write("data.csv", "".join(f"{k / 50},{k % 2}\n" for k in range(51)))
        self.steklov("study", self.write("p.ini", FLAT), "--refine", "time", draws=False, says="kinks of the data")

    def test_files_as_people_save_them(self):
        for data in (RAMP.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16"), "Inlet, run 7\n\n" + RAMP.replace(",", "\t") + "\nend of data\n",
                     RAMP[4:].replace(",", "  "), "".join(reversed(RAMP.splitlines(True)[1:])), RAMP.replace("\n", ",\n").replace("0.13", "1.3D-1")):
            self.assertAlmostEqual(self.mean_at_end(data), RAMP_AREA, 12, data)

    def test_a_name_is_text_and_is_found_beside_the_problem(self):
        name = "u_t #1 (a=b) " + AWKWARD.replace('"', "").replace("/", "")
        os.mkdir(self.folder / "in")
        self.write("in/" + name, RAMP)
        self.steklov("run", self.write("in/p.ini", FLAT.replace("data.csv", name)))
        self.assertAlmostEqual(self.series()["mean"][-1], RAMP_AREA, 12)

    def test_beyond_its_ends_it_is_constant_and_warns(self):
        self.assertAlmostEqual(self.mean_at_end(RAMP, "time.end=2", says="warning: the table data.csv ends at 1,"), RAMP_AREA + 0.5, 12)
        self.mean_at_end(RAMP, "time.start=-1", says="starts at 0,")
        self.mean_at_end(RAMP, text=FLAT.replace("u_n = 0", 'u_n = 1e-9*table("data.csv", u + 5)'), says="ends at 1,")
        self.mean_at_end(RAMP, 'boundary.left=u_n = 1e-9*table("data.csv", 5*x)', 'initial.u=1e-9*table("data.csv", 1 + 5*t)')
        self.assertNotIn("warning", self.done.stderr)

    def test_refusals(self):
        for data, words in {"0,1,2\n1,2,3\n": "more than two columns", "0,1\n2,1\n1,1\n3,1\n": "data.csv:3: the first column goes from 2 to 1", "t,q\n0,1\n": "two places",
                            "0,1\n0.5,\n1,1\n": "data.csv:2", "0,1\n0.5,nan\n1,1\n": "not a finite number", "0,0\n1,1\n1,2\n1,2\n1,3\n": "third value", "": "two columns", "0\n1\n": "two columns",
                            "0,1\n1,(2)\n": "with its sign", "q,Time (s)\n0,0\n2,1\n": "must be the first"}.items():
            self.mean_at_end(data, code=2, says=words)
        for call, words in {'table("none.csv", t)': "no file", "table(data.csv, t)": "in quotes", 'table("data.csv")': "an argument", 'table("data.csv", 7)': "not to 7"}.items():
            self.mean_at_end(RAMP, f"equation.u_t=u_xx + {call}", code=2, says=words)
        self.steklov("export", self.write("p.ini", FLAT + "[manufactured]\nu = t\n"), "--language", "c", code=2, says="the table data.csv")


if __name__ == "__main__":
    main()
