"""What the scripts share. STEKLOV_PROGRAMS names the folder of the programs."""

import csv
import os
import pathlib
import shutil
import subprocess
import tarfile
import tempfile
import unittest

import numpy

PROGRAMS = pathlib.Path(os.environ["STEKLOV_PROGRAMS"]).resolve()
FROZEN = pathlib.Path(__file__).resolve().parents[1]
PROBLEMS = FROZEN / "problems"
STORED = FROZEN / "stored"

# The '#' lines of every table. Later releases may add others.
ORIGIN = {"version", "commit", "compiler", "blas", "processor", "threads", "command"}
RUN_COLUMNS = "snapshot,t,field,largest,error,tail,tail_x,tail_y"
POINT_COLUMNS = "field,t,x,y,real,imag"

needs_gnuplot = unittest.skipUnless(shutil.which("gnuplot"), "gnuplot is not installed")


def column(rows, name):
    return [float(row[name]) for row in rows]


class FrozenTest(unittest.TestCase):
    """Each test works in a folder of its own."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)
        self.results = self.folder / "results"

    def start(self, program, *arguments, pictures=False):
        """Pictures take longer than most of these runs, so gnuplot is hidden unless asked for."""
        path = os.environ["PATH"] if pictures else str(PROGRAMS)
        return subprocess.Popen(
            [PROGRAMS / program, *map(str, arguments)], cwd=self.folder,
            env={**os.environ, "PATH": path}, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            encoding="utf-8", errors="replace")

    def call(self, program, *arguments, code=0, pictures=False):
        """Returns the standard output."""
        with self.start(program, *arguments, pictures=pictures) as process:
            printed, said = process.communicate()
        self.assertEqual(process.returncode, code, f"{program} {arguments}\n{printed}{said}")
        return printed

    def steklov(self, *arguments, **options):
        return self.call("steklov", *arguments, **options)

    def write(self, name, text, encoding="utf-8"):
        (self.folder / name).write_bytes(text.encode(encoding))
        return name

    def unpack(self, archive):
        with tarfile.open(STORED / archive) as files:
            for member in files:
                path = self.folder / member.name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(files.extractfile(member).read())

    def rows(self, text, columns):
        lines = text.splitlines()
        self.assertEqual(lines[0], columns)
        return list(csv.DictReader(lines))

    def table(self, path, columns, keys=ORIGIN):
        """Returns the rows, and the '#' lines above them as a dictionary."""
        lines = path.read_text(encoding="utf-8").splitlines()
        count = next(k for k, line in enumerate(lines) if not line.startswith("#"))
        notes = dict(line[2:].partition(": ")[::2] for line in lines[:count])
        self.assertLessEqual(keys, set(notes), path.name)
        return self.rows("\n".join(lines[count:]), columns), notes

    def near(self, values, expected, tolerance):
        if numpy.ndim(expected) > 0:
            self.assertEqual(numpy.shape(values), numpy.shape(expected))
        self.assertLessEqual(numpy.max(numpy.abs(numpy.subtract(values, expected))), tolerance)

    def is_picture(self, path):
        start = {".png": b"\x89PNG", ".pdf": b"%PDF"}[path.suffix]
        self.assertEqual(path.read_bytes()[:4], start, path.name)

    def run_stored_problem(self, path, *arguments):
        """The file meets its own [check], on the nodes that 1.0 gave it."""
        self.steklov("run", path, "--check", *arguments)
        snapshot = numpy.load(self.results / f"{path.stem}.0000.npy")
        with numpy.load(STORED / "nodes.npz") as nodes:
            for axis in "xy"[:snapshot.ndim - 1]:
                # Rounding, in coordinates up to 25.
                self.near(snapshot[axis], nodes[f"{path.stem}.{axis}"], 1e-12)
        shutil.rmtree(self.results)
