"""The flags and exit codes of `run`, `study` and `order`, and the files that they write."""

import signal
import time
import unittest
from xml.etree import ElementTree

import meshio
import numpy

from support import (POINT_COLUMNS, PROBLEMS, RUN_COLUMNS, STORED, FrozenTest, column,
                     needs_gnuplot)

HEAT = """[mesh]
x = 0, pi
leaves = 2
[equation]
u_t = u_xx
[exact]
u = exp(-t)*sin(x)
[time]
end = 1
steps = 8
[check]
error = 2.5e-5    # dt^4, with an error constant below 1/10
"""

ERRORS = "h,error\n0.25,6.25e-2\n0.125,1.5625e-2\n0.0625,3.90625e-3\n"

# The bound in the [check] of pair.ini and of drift.ini.
ACCURACY = 3e-7


class Run(FrozenTest):
    def snapshots(self, stem, times, shape, fields, cell):
        """Holds the .pvd and every snapshot to its format, and yields what they contain."""
        listed = ElementTree.parse(f"{stem}.pvd").findall("Collection/DataSet")
        self.near(column([entry.attrib for entry in listed], "timestep"), times, 1e-14)  # rounding
        for k, t in enumerate(times):
            self.assertEqual(listed[k].get("file"), f"{stem.name}.{k:04}.vtu")
            array = numpy.load(f"{stem}.{k:04}.npy")
            self.assertEqual((array.shape, array.dtype), (shape, numpy.dtype(fields)))
            grid = meshio.read(f"{stem}.{k:04}.vtu")
            for d, axis in enumerate("xy"[:len(shape) - 1]):
                self.near(grid.points[:, d], array[axis].ravel(), 0)
            cells = grid.cells_dict[cell]
            self.assertEqual(len(cells), shape[0] * (shape[1] - 1)**(len(shape) - 1))
            self.assertEqual(len(numpy.unique(cells)), array.size)
            yield t, array, grid.point_data

    def test_a_real_system_in_2d(self):
        def exact(x, y, t):
            return {"heat": numpy.sin(x) * numpy.cos(y) * numpy.exp(t * t / 2 - 2 * t),
                    "salt": numpy.sin(y) * numpy.exp(-t / 2)}

        printed = self.steklov("run", PROBLEMS / "pair.ini", "--out", "a/b", "--threads", 1,
                               "--set", "time.steps=50", "--probe", "1,2", "--probe=0.5,3")
        stem, times = self.folder / "a/b/pair", [0, 0.25, 0.5]
        fields = [(name, "f8") for name in ("x", "y", "heat", "salt")]
        largest = []
        for t, array, shown in self.snapshots(stem, times, (6, 14, 14), fields, "quad"):
            for name, values in exact(array["x"], array["y"], t).items():
                self.near(array[name], values, ACCURACY)
                self.near(shown[name], array[name].ravel(), 0)
                largest.append(abs(values).max())

        rows, notes = self.table(stem.with_suffix(".run.csv"), RUN_COLUMNS)
        self.assertEqual(notes["threads"], "1")
        self.assertEqual(
            [(row["snapshot"], float(row["t"]), row["field"], row["error"]) for row in rows],
            [(str(k), t, name, "") for k, t in enumerate(times) for name in ("heat", "salt")])
        # A snapshot has the leaves' corners too, which are at most 0.05 from a node.
        self.near(column(rows, "largest"), largest, 0.05**2)
        self.near(column(rows, "tail"), 0, 1e-4)  # the manual's level for a resolved field
        self.near(column(rows, "tail_x") + column(rows, "tail_y"), numpy.pi, 3.15)  # in the domain

        rows, _ = self.table(stem.with_suffix(".probes.csv"), POINT_COLUMNS)
        self.assertEqual(self.rows(printed, POINT_COLUMNS), rows)
        points = [(name, 0.5, x, y) for name in ("heat", "salt") for x, y in [(1, 2), (0.5, 3)]]
        self.assertEqual([(row["field"], *(float(row[c]) for c in "txy")) for row in rows], points)
        self.near(column(rows, "real"), [exact(x, y, t)[u] for u, t, x, y in points], ACCURACY)
        self.near(column(rows, "imag"), 0, 0)

    def test_a_complex_problem_in_1d(self):
        self.steklov("run", PROBLEMS / "drift.ini")
        stem, fields = self.results / "drift", [("x", "f8"), ("ψ", "c16")]
        for t, array, shown in self.snapshots(stem, [0, 0.5, 1], (4, 16), fields, "line"):
            self.near(array["ψ"], numpy.exp(1j * (array["x"] - 2 * t)), ACCURACY)
            self.near(shown["ψ_real"] + 1j * shown["ψ_imag"], array["ψ"].ravel(), 0)
            self.near(shown["ψ_abs"], 1, ACCURACY)
        rows, _ = self.table(self.results / "drift.run.csv", RUN_COLUMNS)
        self.near(column(rows, "error"), [0, 0, 0], ACCURACY)

    def test_the_number_of_snapshots(self):
        self.steklov("run", self.write("heat.ini", HEAT), "--set", "time.steps=20")
        self.steklov("run", PROBLEMS / "later_steady.ini")
        for name, count in ("heat", 11), ("later_steady", 1):
            self.assertEqual(len(list(self.results.glob(f"{name}.[0-9][0-9][0-9][0-9].npy"))),
                             count)
            self.assertFalse((self.results / f"{name}.partial").exists())

    def test_exit_codes(self):
        self.write("heat.ini", HEAT)
        self.steklov("run", "heat.ini", "--check", "--resume")
        self.steklov("run", "heat.ini", "--check", "--set", "check.error=1e-12", code=1)
        self.steklov("run", "heat.ini", "--check", "--set", "check.u(1)=7 +- 1", code=1)
        self.steklov("run", "missing.ini", code=2)
        self.steklov("run", "heat.ini", "--set", "equation.u_t=u_xx + (", code=2)
        # The solution itself blows up, near t = 0.01.
        self.steklov("run", "heat.ini", "--set", "equation.u_t=u_xx + 100*u^2", code=3)

    def test_help_version_and_unknown_flags(self):
        self.assertRegex(self.steklov("--version"), r"\d+\.\d+\.\d+")
        self.assertIn("study", self.steklov("--help"))
        self.steklov("no-such-command", code=2)
        self.write("heat.ini", HEAT)
        self.write("errors.csv", ERRORS)
        for command in ("run heat.ini", "study heat.ini --refine time", "check .", "report .",
                        "order errors.csv --step h --error error"):
            name = command.split()[0]
            self.assertIn(name, self.steklov(name, "--help"))
            self.steklov(*command.split(), "--no-such-flag", code=2)

    def test_an_interrupted_run_leaves_its_folder(self):
        self.write("heat.ini", HEAT)
        for number in signal.SIGINT, signal.SIGTERM:
            partial = self.folder / number.name / "heat.partial"
            with self.start("steklov", "run", "heat.ini", "--set", "time.steps=100000000",
                            "--out", number.name) as process:
                try:
                    deadline = time.monotonic() + 60
                    while (not (partial / "heat.0000.npy").exists() and process.poll() is None
                           and time.monotonic() < deadline):
                        time.sleep(0.01)
                    process.send_signal(number)
                    self.assertEqual(process.wait(60), 3)
                finally:
                    process.kill()
            self.assertTrue((partial / "heat.0000.npy").exists())


class Study(FrozenTest):
    def study(self, kind, *arguments, **options):
        self.steklov("study", self.write("heat.ini", HEAT), "--refine", kind, *arguments, **options)

    def counts(self, kind, name, folder="results"):
        rows, _ = self.table(self.folder / folder / f"heat.study-{kind}.csv",
                             f"{name},error,rate,set_aside")
        return column(rows, name), rows

    def test_time(self):
        self.study("time", "--expect", 4)
        counts, rows = self.counts("time", "steps")
        self.assertEqual(counts, [8, 16, 32, 64])
        self.near(column(rows, "error"), 0, 2.5e-5)  # the file's bound
        self.near(column(rows[1:], "rate"), 4, 0.3)  # the gate's default
        self.assertEqual((rows[0]["rate"], rows[1]["set_aside"]), ("", ""))
        self.study("time", "--expect", 3, code=1)
        self.study("time", "--expect", 3, "--tolerance", 1.5)
        self.study("time", "--expect", 3, "--set", "time.order=3")

    def test_leaves(self):
        self.study("leaves", "--levels", 3, "--expect", 4, "--set", "mesh.p=6", "--set",
                   "mesh.leaves=4", "--set", "time.steps=100", "--out", "other", "--threads", 1)
        self.assertEqual(self.counts("leaves", "leaves", "other")[0], [4, 8, 16])

    def test_p(self):
        for digits, code in (0.5, 0), (5, 1):
            self.study("p", "--expect", digits, "--set", "mesh.p=4", "--set", "time.steps=100",
                       code=code)
        self.assertEqual(self.counts("p", "p")[0], [4, 6, 8, 10])

    def test_without_an_exact_solution(self):
        self.write("heat.ini", HEAT.replace("[exact]", "[boundary]\nall: u = 0\n[initial]")
                   .partition("[check]")[0])
        self.steklov("study", "heat.ini", "--refine", "time", "--expect", 4)
        self.assertEqual(self.counts("time", "steps")[0], [8, 16, 32, 64])

    def test_a_run_that_diverges(self):
        self.study("time", "--set", "equation.u_t=u_xx + 100*u^2", code=3)


class Order(FrozenTest):
    def order(self, text, flags, encoding="utf-8", **options):
        self.steklov("order", self.write("table.txt", text, encoding), *flags.split(), **options)

    def test_the_gate(self):
        for flags, code in [("", 0), ("--expect 2.2", 0), ("--expect 2.4", 1), ("--expect 1.6", 1),
                            ("--expect 2.2 --tolerance 0.1", 1)]:
            self.order(ERRORS, f"--step h --error error {flags}", code=code)
        self.order(ERRORS, "--step h --error nowhere", code=2)

    def test_series(self):
        text = "q,kind,n,error\n" + "".join(
            f"{q},{sign},{n},{sign * n**-q}\n" for n in (40, 10, 25) for q in (2, 3)
            for sign in (1, -1))
        self.order(text, "--count n --error error --by q,kind --expect q")
        self.order(text, "--count 3 --error 4 --by q,kind --expect 2", code=1)

    def test_floor_and_scale(self):
        def table(error):
            return "h,error\n" + "".join(f"{2**-k},{error(2**-k)}\n" for k in range(1, 13))

        flags = "--step h --error error --expect 2"
        self.order(table(lambda h: h**2 + 1e-4), flags, code=1)
        self.order(table(lambda h: h**2 + 1e-4), flags + " --floor 1e-4")
        self.order(table(lambda h: 1e-9 * max(h**2, 1e-3)), flags)
        self.order(table(lambda h: 1e-9 * max(h**2, 1e-3)), flags + " --scale 1e-9", code=1)

    def test_tables_as_they_come(self):
        # Every table holds h^2 exactly, so any cell that is misread moves the order.
        flags = "--error error --expect 2 --tolerance 1e-4"
        for text in [
            "h;error\r\n0,25;6,25%\r\n;\r\n0,125;0,015625\r\n0,0625;0,00390625\r\n",
            "A title\n\nH\tError\n1/4\t0.625D-01\n1/8\t1.5625d-2\n1/16\t3.90625(-3)\n",
            "#   h   rate   error\n  2^-2         6.25e-2\n  2^-3  2.00   1.5625e-2\n"
            "  2^-4  2.00   3.90625e-3\n",
            "| h | error |\n|---|---|\n| 0.25 | 6.25e−2 |\n| 0.125 | 1.5625×10^-2 |\n"
            "| 0.0625 | 3.90625e-3 |\n",
            '"h","error"\n"s","m"\n0.25,0.0625\n% a\n! b\n// c\n0.125,0.015625 # d\n'
            '"error","h"\n0.00390625,0.0625',
            '"h" "error"\n"1" 0.25 0.0625\n"2" 0.125 0.015625\n"3" 0.0625 0.00390625\n',
            "h error\n1 0.16-100\n0.5 0.4-101\n0.25 0.1-101\n",
        ]:
            with self.subTest(text):
                self.order(text, f"--step h {flags}")
        for encoding in "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252":
            self.order("# Größe\n" + ERRORS, f"--step h {flags}", encoding)
        self.order("n  error\n512  4e-4\n1,024  1e-4\n2,048  2.5e-5\n", f"--count n {flags}")
        for grid in "{0}x{0}", "{0}^2":
            text = "".join(f"{grid.format(n)},{n**-2}\n" for n in (8, 16, 32))
            self.order("n,error\n" + text, f"--count n {flags}")

    def test_a_stored_study(self):
        for expected, code in (4, 0), (3, 1):
            self.steklov("order", STORED / "heat.study-time.csv", "--count", "steps", "--error",
                         "error", "--expect", expected, code=code)


@needs_gnuplot
class Pictures(FrozenTest):
    def test_each_command_draws(self):
        self.write("heat.ini", HEAT)
        self.write("errors.csv", ERRORS)
        for command, picture in [
            ("run heat.ini", "results/heat.png"),
            ("study heat.ini --refine time", "results/heat.study-time.png"),
            ("order errors.csv --step h --error error --plot a.png", "a.png"),
            ("order errors.csv --step h --error error --plot a.pdf", "a.pdf"),
        ]:
            self.steklov(*command.split(), pictures=True)
            self.is_picture(self.folder / picture)
        self.steklov("run", PROBLEMS / "pair.ini", pictures=True)
        self.is_picture(self.results / "pair.png")


if __name__ == "__main__":
    unittest.main()
