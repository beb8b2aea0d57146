"""The commands, problem files and stored runs of 1.1."""

import math
import pathlib
import shutil
import sys
import tarfile
import unittest

import numpy

FROZEN = pathlib.Path(__file__).resolve().parents[1]
PROBLEMS = FROZEN / "problems"
sys.path.insert(0, str(FROZEN.parent / "1.0" / "scripts"))
from support import FrozenTest, column, needs_gnuplot  # noqa: E402

# The error of stored.ini is below 1e-10, and its accuracy 1e-8.
CLOSE = 1e-8
ACCURACY = ["solve.accuracy=1e-8"]

# Its error is 1 / n^2 everywhere.
SOLVER = """import math, sys
with open(sys.argv[2], "w") as out:
    print("x,u", file=out)
    for x in 0.5, 1, 2:
        print(x, math.exp(-1) * math.sin(x) + int(sys.argv[1])**-2, sep=",", file=out)
"""
ROD = ("[mesh]\nx = 0, pi\n[equation]\nu_t = u_xx\n[exact]\nu = exp(-t)*sin(x)\n[time]\nend = 1\n"
       "steps = 4\n[record]\nmass = integral(u)\n")


def exact(x, t):
    """The solution of stored.ini."""
    return numpy.exp(-t) * numpy.sin(x) + numpy.interp(t, [0, 0.3, 9], [0, 1, 2])


class Problems(FrozenTest):
    def test_each_meets_its_check_with_the_same_nodes(self):
        with numpy.load(FROZEN / "stored" / "nodes.npz") as nodes:
            for path in sorted(set(PROBLEMS.glob("*.ini")) - {PROBLEMS / "eigen.ini"}):
                with self.subTest(path.stem):
                    self.steklov("run", path, "--check", "--no-estimate")
                    if "accuracy =" not in path.read_text("utf-8"):
                        x = numpy.load(self.results / f"{path.stem}.0000.npy")["x"]
                        self.near(numpy.sort(x, None)[::7], nodes[path.stem], 1e-11)  # rounding


class Commands(FrozenTest):
    def test_the_files_of_a_run(self):
        self.steklov("run", PROBLEMS / "records.ini", "--probe", "0.5,0", "--no-pictures")
        rows, _ = self.table(self.results / "records.estimate.csv", "field,t,x,y,estimate")
        self.assertEqual([(row["x"], row["y"]) for row in rows], [("", ""), ("0.5", "0")])
        (row,), _ = self.table(self.results / "records.series.csv",
                               "t,point,area,mean,outflow,highest,lowest")
        self.near([float(value) for value in row.values()],
                  [0, 1.25, math.pi, 1.5, 4 * math.pi, 2, 1], CLOSE)
        grid = numpy.load(self.results / "records.grid.0000.npy")
        self.assertEqual((grid.shape, grid.dtype.names), ((3, 5), ("x", "y", "u")))
        self.near(grid["u"][1], [2, 1.25, 1, 1.25, 2], CLOSE)
        self.assertTrue(numpy.isnan(grid["u"][0, 0]))

    def test_a_missed_accuracy(self):
        self.steklov("run", self.write("rod.ini", ROD), "--set", "solve.accuracy=1e-17", code=1)

    @needs_gnuplot
    def test_pictures(self):
        self.steklov("run", self.write("rod.ini", ROD), "--set", "solve.accuracy=1e-4",
                     pictures=True)
        for ending in "png", "mesh.png", "series.png":
            self.is_picture(self.results / f"rod.{ending}")
        self.assertEqual((self.results / "rod.gif").read_bytes()[:3], b"GIF")

    def test_export(self):
        self.write("rod.ini", ROD)
        for language in "c", "fortran", "matlab", "python":
            source = self.steklov("export", "rod.ini", "--language", language)
            for name in "exact_u", "exact_u_x", "exact_u_y", "initial_u", "forcing_u":
                self.assertIn(name, source)
        functions = {}
        exec(source, functions)
        self.near(functions["exact_u_x"](1.0, 0.0, 2.0), math.exp(-2) * math.cos(1), 1e-15)

    def test_another_solver(self):
        self.write("rod.ini", ROD)
        solver = f"'{sys.executable}' {self.write('solver.py', SOLVER)} {{n}} {{out}}"
        study = ["study", "rod.ini", "--solver", solver, "--values", "4,8,16", "--fields", "u"]
        self.steklov(*study, "--expect", 1, "--floor", 1e-9, "--timeout", 100, code=1)
        self.steklov(*study, "--expect", 2, "--jobs", 2, "--launcher", shutil.which("env"),
                     "--resume")
        rows, _ = self.table(self.results / "rod.study-solver.csv", "field,n,error,rate,set_aside")
        self.near(column(rows, "error"), [1 / 16, 1 / 64, 1 / 256], 1e-8)  # seven digits
        self.steklov("study", "rod.ini", "--refine", "time", "--jobs", 2, "--expect", 4)
        self.write("zero.csv", "x,u\n0.5,0\n1,0\n2,0\n")
        (row,) = self.rows(self.steklov("compare", "rod.ini", "zero.csv", "--within", 1),
                           "field,points,largest,rms,reference_error")
        self.near(float(row["largest"]), math.exp(-1) * math.sin(2), 1e-7)  # seven digits
        self.steklov("compare", "rod.ini", "zero.csv", "--within", 0.1, code=1)

    def test_order(self):
        self.write("t.csv", "cells,error,drag\n" + "".join(
            f"{n * n},{n**-2},{1 + n**-2}\n" for n in (4, 8, 16, 32)))
        for code, order in (0, 2), (1, 1):
            for how in (["--count", "cells", "--dimension", 2, "--error", "error"],
                        ["--ratio", 2, "--value", "drag"]):
                self.steklov("order", "t.csv", *how, "--expect", order, code=code)


class Eigen(FrozenTest):
    def test_the_disc(self):
        printed = self.steklov("eigen", PROBLEMS / "eigen.ini", "--count", 3, "--near", 5,
                               "--check")
        rows = self.rows(printed, "index,real,imag,estimate")
        self.assertEqual(column(rows, "index"), [1, 2, 3])
        self.assertEqual(self.table(self.results / "eigen.eigen.csv", ",".join(rows[0]))[0], rows)
        self.assertEqual(numpy.load(self.results / "eigen.0003.npy").dtype.names, ("x", "y", "u"))


class Stored(FrozenTest):
    """Runs of stored.ini, to t = 1 with snapshots at 0, 0.5 and 1."""

    def go_on(self, archive, settings):
        with tarfile.open(FROZEN / "stored" / f"{archive}.tar.xz") as files:
            for member in files:
                path = self.folder / member.name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(files.extractfile(member).read())
        self.steklov("run", PROBLEMS / "stored.ini", "--resume", "--no-estimate",
                     "--set=time.end=3", *(f"--set={setting}" for setting in settings))
        rows, _ = self.table(self.results / "stored.series.csv", "t,middle")
        self.near(column(rows, "middle"), exact(1, numpy.array(column(rows, "t"))), CLOSE)
        for k, t in enumerate([0, 0.5, 1, 1.5, 3]):
            shot = numpy.load(self.results / f"stored.{k:04}.npy")
            self.near(shot["u"], exact(shot["x"], t), CLOSE)
        shutil.rmtree(self.results)

    def test_a_finished_run_is_taken_on(self):
        """One that started again would have no snapshot at 0.5."""
        for archive, settings in ("finished_steps", []), ("finished_accuracy", ACCURACY):
            self.go_on(archive, settings)

    def test_a_stopped_run_goes_on(self):
        """Each had taken a finished run on to t = 3, and only its own files know that."""
        for archive, settings in ("stopped_steps", []), ("stopped_accuracy", ACCURACY):
            self.go_on(archive, settings)


if __name__ == "__main__":
    unittest.main()
