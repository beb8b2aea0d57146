"""[solve] accuracy, from the shell. The class Everything is a long check; the others are quick."""

import re
import shutil
import signal
import subprocess
import time

import numpy

from support import CASES, PROGRAMS, SOURCE, CommandTest, main, rows_of

REFERENCE = SOURCE / "reference"
FILES = {path.stem: path for folder in (CASES, REFERENCE / "trust", REFERENCE / "equations")
         for path in sorted(folder.glob("*.ini"))}

# Diffusion across these strips is 1e12 and 1e14 times as fast as along them, and rounding leaves
# two digits or none. The exit code that says so:
BARRED = {"thin_strip": 1, "thin_laplace": 3}

# Mitchell's problems. The angles run from 0 on one side of the corner.
NIST = {
    "reentrant_corner": lambda x, y: numpy.hypot(x, y)**(4 / 7) * numpy.sin(4 / 7 * angle_of(x, y)),
    "l_corner": lambda x, y: numpy.hypot(x, y)**(2 / 3) * numpy.sin(2 / 3 * angle_of(x, y)),
    "sharp_peak": lambda x, y: numpy.exp(-1e5 * ((x - 0.51)**2 + (y - 0.117)**2)),
    "boundary_layer": lambda x, y: (numpy.expm1(1e3 * (x - 1)) * numpy.expm1(1e3 * (y - 1))
                                    * numpy.cos(numpy.pi * (x + y))),
    "wave_front": lambda x, y: numpy.arctan(1000 * (numpy.hypot(x + 0.05, y + 0.05) - 0.7)),
    "oscillatory": lambda x, y: numpy.sin(1 / (1 / (10 * numpy.pi) + numpy.hypot(x, y))),
}

HEAT = """
[mesh]
x = 0, 1
[equation]
u_t = u_xx
[boundary]
all: u = 0
[exact]
u = sin(pi*x)*exp(-pi^2*t)
[time]
end = 0.1
[solve]
accuracy = 1e-9
"""

# A disc of sources, whose edge no leaves can follow. Outside it, u = 1 + log(r^2).
DISC = """
[parameters]
r2 = ((x - 0.45)^2 + (y - 0.55)^2)/0.2^2
[mesh]
x = 0, 1
y = 0, 1
[equation]
u_xx + u_yy = 100*step(1 - r2)
[exact]
u = min(r2, 1) + log(max(r2, 1))
[solve]
accuracy = 1e-10
work = 0.5
"""


def angle_of(x, y):
    return (numpy.arctan2(y, x) + 0.1) % (2 * numpy.pi) - 0.1


def root_mean_square(snapshot, values):
    """By the trapezoidal rule on the cells between each leaf's points."""
    z, squares = snapshot["x"] + 1j * snapshot["y"], abs(values)**2
    areas = abs(((z[:, 1:, 1:] - z[:, :-1, :-1]) * (z[:, 1:, :-1] - z[:, :-1, 1:]).conj()).imag)
    means = (squares[:, 1:, 1:] + squares[:, :-1, :-1] + squares[:, 1:, :-1] + squares[:, :-1, 1:]) / 4
    return numpy.average(means, weights=areas)**0.5


def last_digit(value):
    """Half a unit of the last printed digit of each long number; 0 for a closed form."""
    numbers = re.findall(r"\.(\d{7,})(e-\d+)?", value)
    return sum(float(f"0.{'0' * len(digits)}5{exponent}") for digits, exponent in numbers)


class AccuracyTest(CommandTest):
    def bare(self, path):
        """A copy of the file without its mesh and its steps."""
        for name in "inclusion.msh", "cold_night.csv":
            shutil.copy(CASES / name, self.folder)
        text = path.read_text(encoding="utf-8")
        return self.write(path.name, re.sub(r"(?m)^(leaves|p|refine|steps|tolerance) *=.*$", "", text))

    def run_to(self, path, accuracy, *arguments, **options):
        return self.steklov("run", path, "--set", f"solve.accuracy={accuracy}", *arguments,
                            **{"draws": False, **options})

    def table(self, name):
        return rows_of((self.folder / "results" / name).read_text(encoding="utf-8"))

    def meets(self, name, accuracy):
        """The file's values and exact solutions are met, as far as they are known."""
        path, text = self.bare(FILES[name]), FILES[name].read_text(encoding="utf-8")
        if name in BARRED:
            self.assertIn("double precision", self.run_to(path, accuracy, code=BARRED[name]).stderr)
            return
        judge = ["--set", "solve.judge=psi"] * name.startswith("cavity")
        done = self.run_to(path, accuracy, "--check", *judge, code=None, says="is met")
        self.assertNotIn("warning", done.stderr)
        ranges = {u: float(size) for u, size in re.findall(r"(?m)^(\w+)\b.* range (\S+),", done.stdout)}
        for verdict, u, point, distance in re.findall(r"(?m)^(ok|FAIL) +(\w+)(\(.*?\)) .* is (\S+), and", done.stdout):
            if u in ranges:
                value = re.search(re.escape(u + point) + r" = (.*) \+-", text)[1]
                self.assertLessEqual(float(distance), accuracy * ranges[u] + last_digit(value))
            elif accuracy <= 1e-8:  # of a derivative nothing is promised, but its own check must hold
                self.assertEqual(verdict, "ok")
        if name != "l_shape":  # whose largest error, at the corner, says nothing of the mean
            for row in self.table(name + ".run.csv"):
                if row["error"] and row["snapshot"] != "0":
                    self.assertLessEqual(float(row["error"]), accuracy * ranges[row["field"]])

    def meets_nist(self, name, accuracy):
        self.run_to(REFERENCE / "adaptive" / f"{name}.ini", accuracy, says="is met")
        snapshot = numpy.load(self.folder / "results" / f"{name}.0000.npy")
        exact = NIST[name](snapshot["x"], snapshot["y"])
        error = root_mean_square(snapshot, snapshot["u"] - exact)
        self.assertLessEqual(error, accuracy * numpy.ptp(exact))
        self.assertLessEqual(error, 3 * float(self.table(name + ".estimate.csv")[0]["estimate"]))
        return snapshot


class Quick(AccuracyTest):
    def test_the_files_in_one_dimension_meet_eight_digits(self):
        for name, path in FILES.items():
            if not re.search(r"(?m)^(y|disc|polygon|file) *=", path.read_text(encoding="utf-8")):
                with self.subTest(name):
                    self.meets(name, 1e-8)

    def test_some_in_two_meet_four(self):
        for name in "annulus hot_plate membrane partly_held_side thin_laplace thin_strip".split():
            with self.subTest(name):
                self.meets(name, 1e-4)

    def test_a_corner_a_peak_and_a_layer_get_the_leaves_that_they_need(self):
        self.meets_nist("l_corner", 1e-6)
        self.meets_nist("sharp_peak", 1e-6)
        snapshot = self.meets_nist("boundary_layer", 1e-6)
        widths, heights = (numpy.ptp(snapshot[axis], axis=(1, 2)) for axis in "xy")
        self.assertGreater(max(heights / widths), 50)  # halved across the layer alone

    def test_a_wave_of_varying_speed_gets_a_mesh_without_hanging_faces(self):
        path = self.write("wave.ini", "[mesh]\nx = 0, 1\ny = 0, 1\n[equation]\nu_tt = (1 + x*y)*(u_xx + u_yy)\n"
                          "[manufactured]\nu = exp(-40*(x^2 + y^2))*cos(3*t)\n[time]\nend = 0.2\n")
        self.run_to(path, 1e-5, "--set", "output.snapshots=1", says="is met")
        self.assertLess(float(self.table("wave.run.csv")[-1]["error"]), 1e-5)

    def test_a_conductivity_that_vanishes_on_a_side_needs_the_expanded_form(self):
        for more, side in ("", "all"), ("y = 0, 1", "top, bottom: u_n = 0\nleft, right"):
            path = self.write("root.ini", f"[mesh]\nx = 0, 1\n{more}\n[equation]\n"
                              f"(sqrt(x)*u_x)_x{' + u_yy' * bool(more)} = 0\n[boundary]\n{side}: u = 1 - x\n")
            probe = ["--probe", "0.25,0.5" if more else "0.25"]
            self.run_to(path, 1e-3, *probe, code=1, says="form = expanded")
            done = self.run_to(path, 1e-3, *probe, "--set", "mesh.form=expanded", says="is met")
            self.assertAlmostEqual(float(rows_of(done.stdout)[0]["real"]), 0.5, delta=1e-3)  # 1 - sqrt(x)

    def test_it_shows_its_trials_and_draws_its_mesh(self):
        for path in self.write("heat.ini", HEAT), REFERENCE / "adaptive" / "l_corner.ini":
            done = self.run_to(path, 1e-3, draws=True, says="The accuracy 0.001 is met")
            self.assertRegex(done.stderr, r"Trial 1: p = \d+, .*\nTrial 2: .*; within")
        self.assertLessEqual({"heat.mesh.png", "l_corner.mesh.png"}, set(self.contents("results")))
        self.steklov("run", "heat.ini", "--set", "solve.accuracy=none", "--set", "time.steps=5", draws=False)
        self.assertNotIn("heat.mesh.png", self.contents("results"))

    def test_rounding_ends_it_with_its_best_answer(self):
        done = self.run_to(self.write("heat.ini", HEAT), 1e-17, "--probe", 0.5, code=1, says="Rounding is to blame")
        error = abs(float(rows_of(done.stdout)[0]["real"]) - numpy.exp(-numpy.pi**2 / 10))
        estimate = float(self.table("heat.estimate.csv")[1]["estimate"])
        self.assertLess(error, 3 * estimate)
        self.assertLess(estimate, 1e-10)  # the floor of docs/limits.md

    def test_so_does_the_limit_on_work(self):
        self.steklov("run", self.write("disc.ini", DISC), code=1, says="The limit on work came first", draws=False)
        snapshot = numpy.load(self.folder / "results" / "disc.0000.npy")
        r2 = ((snapshot["x"] - 0.45)**2 + (snapshot["y"] - 0.55)**2) / 0.04
        error = root_mean_square(snapshot, snapshot["u"] - numpy.minimum(r2, 1) - numpy.log(numpy.maximum(r2, 1)))
        self.assertLess(error, 3 * float(self.table("disc.estimate.csv")[0]["estimate"]))

    def test_an_unbounded_unknown_is_named(self):
        self.run_to(self.bare(FILES["cavity"]), 1e-3, "--set", "mesh.x=0, 1", "--set", "mesh.y=0, 1", code=1,
                    says="the range of w keeps growing")

    def test_a_solution_that_blows_up_fails_and_leaves_earlier_results(self):
        path = self.write("heat.ini", HEAT)
        self.steklov("run", path, draws=False)
        before = self.contents("results")
        self.steklov("run", path, "--set", "equation.u_t=u_xx + 1000*u^2", code=3, draws=False)
        self.assertEqual(self.contents("results"), before)

    def test_a_wrong_exact_formula_is_doubted(self):
        self.steklov("run", self.write("heat.ini", HEAT), "--set", "exact.u=sin(pi*x)*exp(-t)", draws=False,
                     says="its exact formula may be no smooth solution")

    def test_bad_keys_are_refused(self):
        path = self.write("heat.ini", HEAT)
        for setting, words in [("accuracy=8", "for eight digits, write 1e-8"), ("accuracy=0", "above 0"),
                               ("judge=u, v", "'v' is not one of the unknowns"), ("work=0", "must be positive"),
                               ("acuracy=1e-3", "accuracy"), ("accuracy=none", "either steps or a tolerance")]:
            self.steklov("run", path, "--set", "solve." + setting, code=2, says=words)
        self.steklov("run", CASES / "helmholtz.ini", "--set", "solve.judge=u", code=2, says="goes with an accuracy")

    def test_compare_takes_it_and_a_study_leaves_it_out(self):
        path = self.write("heat.ini", HEAT.replace("[exact]", "[initial]"))
        x = numpy.linspace(0.1, 0.9, 9)
        rows = "".join(f"{a},{b}\n" for a, b in zip(x, numpy.sin(numpy.pi * x) * numpy.exp(-numpy.pi**2 / 10) + 1e-7))
        [row] = rows_of(self.steklov("compare", path, self.write("theirs.csv", "x,u\n" + rows)).stdout)
        self.assertLess(float(row["reference_error"]), 1e-9)
        self.assertAlmostEqual(float(row["rms"]), 1e-7, delta=1e-9)
        self.steklov("compare", path, "theirs.csv", "--set", "solve.accuracy=1e-17", says="was not reached")
        self.steklov("study", path, "--refine", "time", "--expect", 4, says="leaves out the accuracy", draws=False)

    def test_an_interrupted_search_is_resumed(self):
        arguments = [self.bare(FILES["wave_packet"]), "--set", "solve.accuracy=1e-3", "--set", "output.snapshots=2",
                     "--set", "time.end=0.2", "--probe", "-1,-1"]
        with subprocess.Popen([PROGRAMS / "steklov", "run", *arguments], cwd=self.folder, env={"PATH": ""},
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8") as run:
            while not (self.folder / "results" / "wave_packet.partial").exists():
                time.sleep(0.001)
            time.sleep(0.05)
            run.send_signal(signal.SIGINT)
            self.assertIn("--resume", run.stderr.read())
        resumed = self.steklov("run", *arguments, "--resume", says="resuming trial", draws=False)
        self.assertEqual(resumed.stdout, self.steklov("run", *arguments, draws=False).stdout)


class Everything(AccuracyTest):
    def test_all_files_meet_three_accuracies(self):
        for name in FILES:
            for accuracy in 1e-4, 1e-6, 1e-8:
                with self.subTest(f"{name} to {accuracy}"):
                    self.meets(name, accuracy)

    def test_so_do_mitchells_problems(self):
        for name in NIST:
            for accuracy in 1e-4, 1e-6, 1e-8:
                with self.subTest(f"{name} to {accuracy}"):
                    self.meets_nist(name, accuracy)

    def test_the_drums_reach_nine_digits_without_hints(self):
        # Driscoll, "Eigenmodes of isospectral drums" (1997).
        published = [2.53794399980, 3.65550971352, 5.17555935622, 6.53755744376, 7.24807786256, 9.20929499840]
        for name in "drum_1", "drum_2":
            done = self.steklov("eigen", self.bare(CASES / "eigenvalues" / f"{name}.ini"), "--set",
                                "solve.accuracy=1e-9", says="is met", draws=False)
            numpy.testing.assert_allclose([float(row["real"]) for row in rows_of(done.stdout)], published,
                                          rtol=0, atol=1e-9)


if __name__ == "__main__":
    main()
