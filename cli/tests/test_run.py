"""steklov run and steklov study, with their files read back by NumPy and meshio."""

import base64
import resource
import signal
import subprocess
import time
import xml.etree.ElementTree

import meshio
import numpy

from support import AWKWARD, CASES, PROGRAMS, CommandTest, main, rows_of

HEAT = """
[mesh]
x = 0, 2
leaves = 4
p = 16
[equation]
u_t = u_xx
[manufactured]
u = cos(3*t)*sin(2*x + 1)
[time]
end = 1
steps = 8
"""


class Run(CommandTest):
    def test_numpy_and_meshio_read_a_mapped_mesh(self):
        self.steklov("run", CASES / "annulus.ini", "--set", "output.snapshots=4")
        results = self.folder / "results"
        steps = xml.etree.ElementTree.parse(results / "annulus.pvd").findall(".//DataSet")
        self.assertEqual([float(step.get("timestep")) for step in steps], [0, 0.25, 0.5, 0.75, 1])
        for k, step in enumerate(steps):
            t = float(step.get("timestep"))
            data = numpy.load(results / f"annulus.{k:04}.npy")
            self.assertEqual(data.shape, (24, 14, 14))
            exact = numpy.sin(2 * data["x"] - t) * numpy.cos(data["y"] + t)
            numpy.testing.assert_allclose(data["u"], exact, rtol=0, atol=3e-7)  # the file's own check
            grid = meshio.read(results / step.get("file"))
            numpy.testing.assert_array_equal(grid.point_data["u"].ravel(), data["u"].ravel())
        x, y, _ = grid.points[grid.cells_dict["quad"]].T
        area = (x * numpy.roll(y, -1, 0) - y * numpy.roll(x, -1, 0)).sum() / 2
        self.assertAlmostEqual(area, 3 * numpy.pi, delta=0.01)  # chords of 0.06 radians cut the arcs
        self.assertEqual((results / "annulus.png").read_bytes()[:4], b"\x89PNG")

    def test_a_vtu_has_the_cells_that_it_declares(self):
        """meshio ignores the declared counts, which ParaView trusts, so the file is read raw."""
        square = "[mesh]\nx = 0, 1\ny = 0, 1\nleaves = 3, 2\np = 5\n"
        square += "[equation]\nu_xx + u_yy = 0\n[exact]\nu = x\n"
        line = "[mesh]\nx = 0, 1\nleaves = 3\np = 5\n[equation]\nu_xx = 0\n[exact]\nu = x\n"
        for text, points, cells, corners in (square, 6 * 25, 6 * 16, 4), (line, 3 * 5, 3 * 4, 2):
            self.steklov("run", self.write("grid.ini", text))
            tree = xml.etree.ElementTree.parse(self.folder / "results/grid.0000.vtu")
            piece = tree.find(".//Piece")
            self.assertEqual(int(piece.get("NumberOfPoints")), points)
            self.assertEqual(int(piece.get("NumberOfCells")), cells)
            arrays = {
                array.get("Name"): numpy.frombuffer(base64.b64decode(array.text)[8:],
                                                    array.get("type").lower())
                for array in piece.find("Cells")}
            self.assertEqual(list(arrays["offsets"]), [corners * (k + 1) for k in range(cells)])
            self.assertEqual(list(arrays["types"]), [9 if corners == 4 else 3] * cells)
            connectivity = arrays["connectivity"].reshape(cells, corners)
            self.assertEqual(len({frozenset(cell) for cell in connectivity}), cells)
            self.assertEqual(set(connectivity.ravel()), set(range(points)))

    def test_complex_fields_in_one_dimension(self):
        problem = self.write("wave.ini", "[mesh]\nx = 0, 2*π\n p = 24\n[equation]\ni*ψ_t = -ψ_xx\n[boundary]\n"
                             "all: periodic\n[exact]\nψ = exp(i*(x - t))\n[time]\nend = 1\ntolerance = 1e-9\n")
        probe, = rows_of(self.steklov("run", problem, "--probe", "2").stdout)
        self.assertEqual(list(probe), ["field", "t", "x", "y", "real", "imag"])
        self.assertAlmostEqual(complex(float(probe["real"]), float(probe["imag"])), numpy.exp(1j), delta=3e-8)
        data = numpy.load(self.folder / "results/wave.0010.npy")
        numpy.testing.assert_allclose(data["ψ"], numpy.exp(1j * (data["x"] - 1)), rtol=0, atol=3e-8)
        grid = meshio.read(self.folder / "results/wave.0010.vtu")
        self.assertEqual(len(grid.cells_dict["line"]), 23)
        numpy.testing.assert_array_equal(grid.point_data["ψ_imag"].ravel(), data["ψ"].imag.ravel())

    def test_the_harmonic_file_has_the_error_of_its_executable(self):
        self.steklov("run", CASES / "harmonic.ini", "--set", "output.snapshots=1")
        self.call("schrodinger_harmonic", "--order", 4, "--p", 8, "--leaves", 24)
        ours = rows_of((self.folder / "results/harmonic.run.csv").read_text())[-1]
        theirs, = rows_of((self.folder / "results/schrodinger_harmonic.csv").read_text())
        self.assertEqual(ours["error"], theirs["error"])

    def test_warnings_come_only_when_due(self):
        problem = self.write("heat.ini", HEAT)
        self.assertNotIn("warning", self.steklov("run", problem).stderr)
        self.steklov("run", problem, "--set", "mesh.p=4", says="The mesh is to blame. Raise p, or add leaves or refine near x =")
        self.steklov("run", problem, "--set", "boundary.left=u = 0", says="boundary data of u differ")
        wall = self.write("wall.ini", "[mesh]\nx = 0, 2\n[equation]\n((2 + tanh(1e4*(x - 0.9)))*u_x)_x = 0\n[boundary]\nall: u = x\n")
        self.steklov("run", wall, says="The data change between the nodes near x = 0.9")
        self.assertNotIn("warning", self.steklov("run", problem, "--set", "manufactured.u=sin(x)*sin(pi*t)").stderr)
        self.steklov("run", problem, "--set", "manufactured.u=abs(x - 1)", says="far above its estimate")

    def test_derivatives_of_brackets_and_parameters(self):
        text = "[parameters]\nk = 1 + x*y\nflux = u^2/2\n[mesh]\nx = 0, 1\ny = 0, 1\np = 10\n[equation]\n{}\n"
        text += "[boundary]\nall: u = x\n[initial]\nu = x\n[time]\nend = 0.1\nsteps = 5\n"
        values = [float(rows_of(self.steklov("run", self.write("k.ini", text.format(equation)), "--probe", "0.3,0.6").stdout)[0]["real"])
                  for equation in ("u_t + u*u_y + u*u_x = k*(u_xx + u_yy) + y*u_x + x*u_y",
                                   "u_t + flux_y + (u^2/2)_x = (k*u_x)_x + k*u_yy + k_y*u_y")]
        self.assertAlmostEqual(*values, delta=1e-13)
        self.assertGreater(abs(values[0] - 0.3), 1e-3)
        for equation, says in ("u_t = (u_xx)_x + u_yy", "no higher ones"), ("u_t = ((1 + step(x))*u)_xx + u_yy", "a jump"), \
                ("u_t = ((3 + 2*x/abs(x))*u)_xx + u_yy", "a jump"):
            self.steklov("run", self.write("k.ini", text.format(equation)), code=2, says=says)

    def test_a_solution_may_have_no_value_at_its_start(self):
        text = "[mesh]\nx = 0, 9\nleaves = 6\nrefine = 0, 6\n[equation]\nu_t = u_xx\n[boundary]\nleft: u = 1\nright: u = 0\n[initial]\n"
        text += "u = 0\n[exact]\nu = erfc(x/(2*sqrt(t)))\n[time]\nend = 0.5\ntolerance = 1e-8\n[check]\nerror = 30e-8\n"
        self.assertNotIn("warning", self.steklov("run", self.write("wall.ini", text), "--check").stderr)

    def test_a_magnetic_term_does_not_grow(self):
        text = "[mesh]\nx = 0, pi\nleaves = 2\np = 16\n[equation]\ni*u_t = -u_xx + 2*i*u_x\n[exact]\nu = sin(x)*exp(i*x)\n"
        text += "[time]\nend = 2\nsteps = 40000\n[check]\nerror = 1e-10\n"  # it stands still, and is resolved
        self.steklov("run", self.write("magnetic.ini", text), "--check", says="Legendre")

    def test_a_potential_that_does_not_separate_gets_stable_nodes(self):
        for potential, nodes in ("x^2 + sin(y)", "Chebyshev"), ("sin(x + y)", "Legendre"), ("abs(u)^2", "Legendre"):
            text = f"[mesh]\nx = 0, 1\ny = 0, 1\n[equation]\ni*u_t = -u_xx - u_yy + ({potential})*u\n[boundary]\nall: u = 0\n"
            self.steklov("run", self.write("v.ini", text + "[initial]\nu = 0\n[time]\nend = 1\nsteps = 1\n"), says=nodes)

    def test_a_leaf_near_resonance_costs_no_digits(self):
        text = "[parameters]\nd = 1e-7\nk = 2*sqrt(2)*pi*(1 + d)\n[mesh]\nx = 0, 1\ny = 0, 1\nleaves = 2\n[equation]\nu_xx + u_yy + k^2*u = 0\n"
        text += "[boundary]\nall: u_n = 0\nleft: u = exact\n[exact]\nu = cos(k*(1 - x))\n[check]\nerror = 1e-10\n"
        self.steklov("run", self.write("near.ini", text), "--check")
        self.steklov("run", "near.ini", "--set", "parameters.d=3e-10", "--check")
        self.steklov("run", "near.ini", "--set", "parameters.d=0", "--check")

    def test_a_small_jump_on_a_moving_wall_is_kept(self):
        text = "[mesh]\nx = 0, 1\n[equation]\nu_t = u_xx\n[boundary]\nall: u = t + 1e-5*step(t - 0.33)\n[initial]\nu = 0\n[time]\nend = 1\nsteps = 9\n"
        self.assertAlmostEqual(float(rows_of(self.steklov("run", self.write("jump.ini", text), "--probe", 0).stdout)[0]["real"]), 1.00001, delta=1e-12)

    def test_a_named_side_outranks_all_even_from_set(self):
        text = "[mesh]\nx = 0, 1\n[equation]\nu_xx = 0\n[boundary]\nleft: u = 1\nall: u = 0\n"
        done = self.steklov("run", self.write("sides.ini", text), "--set", "boundary.all=u = 3", "--probe", 0.5)
        self.assertAlmostEqual(float(rows_of(done.stdout)[0]["real"]), 2, delta=1e-12)

    def test_a_check_can_fail(self):
        self.steklov("run", CASES / "helmholtz.ini", "--check", "--set", "mesh.p=6", code=1, says="FAIL  u(0, 0)")

    def test_what_cannot_be_solved_is_refused(self):
        problem = self.write("heat.ini", HEAT)
        self.steklov("run", problem, "--set", "equation.u_t=-u_xx", code=2, says="diffuses backward")
        self.steklov("run", problem, "--set", "equation.u_t=x*u_xx+log(x-1)*u", code=2, says="not finite")
        self.steklov("run", self.write("root.ini", HEAT + "[initial]\nu = sqrt(x - 1)\n"), code=2, says="root.ini:14:1: the initial data")
        self.steklov("run", problem, "--probe", 3, code=2, says="outside the domain")
        self.steklov("run", CASES / "helmholtz.ini", "--set", "mesh.leaves=100000", code=3, says="GB of memory")
        self.steklov("run", CASES / "helmholtz.ini", "--set", "equation.u_xx + u_yy + u=-1+(1-pi^2/2)*u", code=3,
                     says="singular")
        self.assertFalse((self.folder / "results").exists())

    def test_a_failed_run_leaves_earlier_results_whole(self):
        problem = self.write("heat.ini", HEAT)
        self.steklov("run", problem, "--probe", 1)
        before = self.contents("results")
        self.steklov("run", problem, "--set", "equation.u_t=u_xx+1e3*u^3", code=3, says="diverged")
        self.steklov("run", problem, "--set", "equation.u_t=1e-5*u_xx-u_x", "--set", "time.end=9", "--set", "time.steps=9000",
                     code=3, says="waves near x =")
        self.steklov("run", problem, code=3, says="cannot write",
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
        self.assertEqual(self.contents("results"), before)
        self.steklov("run", problem, "--set", "output.snapshots=1")
        self.assertEqual(sorted(path.name[5:] for path in (self.folder / "results").iterdir()),
                         ["0000.npy", "0000.vtu", "0001.npy", "0001.vtu", "end.checkpoint", "end.problem", "estimate.csv", "gif", "png", "pvd", "run.csv"])

    def test_a_stopped_run_resumes_to_the_same_bytes(self):
        problem = self.write("heat.ini", HEAT.replace("steps = 8", "steps = 40000"))
        self.steklov("run", problem, "--out", "unbroken")
        expected = self.contents("unbroken")
        del expected["heat.end.checkpoint"]  # which counts the factorizations, and resuming takes one more
        tables = {name: rows_of(expected.pop(name).decode()) for name in ("heat.run.csv", "heat.estimate.csv")}
        for stop in signal.SIGINT, signal.SIGKILL:
            run = subprocess.Popen([PROGRAMS / "steklov", "run", problem], cwd=self.folder,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            while not (self.folder / "results/heat.partial/heat.0003.npy").exists():
                self.assertIsNone(run.poll())
                time.sleep(0.001)
            run.send_signal(signal.SIGSTOP)
            self.steklov("run", problem, code=2, says="another run of heat")
            run.send_signal(stop)
            run.send_signal(signal.SIGCONT)
            self.assertEqual(run.wait(), 3 if stop == signal.SIGINT else -stop)
            self.steklov("run", problem, "--resume", "--set", "manufactured.u=x", code=2, says="another problem")
            self.steklov("run", problem, "--resume", says="resuming at t = 0.")
            resumed = self.contents("results")
            del resumed["heat.end.checkpoint"]
            self.assertEqual({name: rows_of(resumed.pop(name).decode()) for name in tables}, tables)
            self.assertEqual(resumed, expected)

    def test_awkward_names_stay_text(self):
        problem = self.write(AWKWARD + ".ini", HEAT)
        self.steklov("run", problem, "--out", AWKWARD)
        self.steklov("study", problem, "--refine", "time", "--out", AWKWARD)
        for step in xml.etree.ElementTree.parse(self.folder / AWKWARD / (AWKWARD + ".pvd")).findall(".//DataSet"):
            self.assertTrue((self.folder / AWKWARD / step.get("file")).exists())
        self.assertTrue((self.folder / AWKWARD / (AWKWARD + ".study-time.png")).exists())


class Study(CommandTest):
    def study(self, text, *arguments, **options):
        return self.steklov("study", self.write("heat.ini", text), "--refine", *arguments, **options)

    def test_the_gate_is_two_sided(self):
        self.study(HEAT, "time", "--expect", 4, says="PASS")
        self.study(HEAT, "time", "--expect", 3, code=1, says="FAIL")
        self.study(HEAT, "time", "--expect", 5, "--set", "time.order=5", "--set", "time.formulation=stage", code=1, says="formulation=slope")
        rows = rows_of((self.folder / "results/heat.study-time.csv").read_text())
        self.assertEqual([row["steps"] for row in rows], ["8", "16", "32", "64"])

    def test_order_lost_to_an_explicit_term_is_explained(self):
        text = "[mesh]\nx = 0, 2\nleaves = 4\np = 16\n[equation]\nu_t = u_xx/10 + u - u^2\n[boundary]\nall: u = 0\n"
        text += "[initial]\nu = sin(pi*x/2)\n[time]\nend = 3\nsteps = 20\n"
        self.study(text, "time", "--expect", 4, code=1, says="try --set time.nonlinear=iterated")
        self.assertNotIn("try", self.study(text, "time", "--expect", 4, "--set", "time.nonlinear=iterated").stdout)

    def test_leaves_and_p(self):
        fine_in_time = ("--set", "time.steps=400", "--set", "time.order=5")
        self.study(HEAT, "leaves", "--set", "mesh.p=6", *fine_in_time, "--expect", 4)
        self.study(HEAT, "p", "--set", "mesh.p=4", *fine_in_time, "--expect", 1)

    def test_without_an_exact_solution_the_rate_is_not_biased(self):
        text = "[mesh]\nx = 0, 1\nleaves = 8\np = 4\n[equation]\nu_xx = exp(x)*u + 1\n[boundary]\nall: u = 0\n"
        self.study(text, "leaves", "--levels", 3, "--expect", 2, "--tolerance", 0.1)  # the plain slope is 2.3

    def test_a_corner_singularity_has_its_rate_without_an_exact_solution(self):
        text = "[mesh]\nx = -1, 1\ny = -1, 1\nleaves = 2\np = 6\nremove = 0, 1, -1, 0\n[equation]\nu_xx + u_yy = 0\n[boundary]\n"
        self.study(text + "all: u = hypot(x, y)^(2/3)*cos(2/3*atan2(-x - y, y - x))\n", "leaves", "--expect", 2 / 3, "--tolerance", 0.1)

    def test_a_wrong_solution_is_not_taken_for_rounding(self):
        text = HEAT.replace("[manufactured]\nu = cos(3*t)*sin(2*x + 1)", "[exact]\nu = 1e-6*sin(x)*exp(-2*t)")
        self.assertNotIn("rounding floor", self.study(text, "time", says="Check that the exact solution").stdout)

    def test_other_errors_are_named_and_give_no_rate(self):
        self.study(HEAT, "time", "--levels", 8, "--set", "mesh.p=10", "--expect", 4, says="the error in space has taken over")
        self.study(HEAT, "time", "--levels", 12, "--expect", 4, says="the rounding floor has taken over")
        done = self.study(HEAT, "leaves", "--expect", 14, code=1, says="the error in time has taken over")
        self.assertIn("No order", done.stdout)


if __name__ == "__main__":
    main()
