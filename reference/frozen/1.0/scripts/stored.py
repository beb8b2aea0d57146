"""What users stored with 1.0: the experiments' results, and runs that were interrupted."""

import unittest

import numpy

from support import PROBLEMS, RUN_COLUMNS, FrozenTest, column, needs_gnuplot

EXPERIMENTS = """time_dependent_bc derivative_jump schrodinger_harmonic richardson
    schrodinger_nonanalytic burgers_vortex burgers_crossflow""".split()

FIGURES = """burgers_crossflow_dilatation burgers_crossflow_velocity burgers_vortex_speed
    burgers_vortex_velocity burgers_vortex_vorticity derivative_jump richardson
    schrodinger_harmonic schrodinger_harmonic_mesh schrodinger_harmonic_space
    schrodinger_nonanalytic schrodinger_nonanalytic_snapshots time_dependent_bc
    time_dependent_bc_layers""".split()

# A user's own claims. The stored value is 1, to 13 digits.
CLAIMS = """name,experiment,size,statement,results,measure,rows,reference,where,expected,\
tolerance,source,reason
mine,derivative_jump,both,The kink stays,derivative_jump,value(value),penalty=off steps=10|20,,,\
{},within 1e-9,theory,Rounding
"""


class Results(FrozenTest):
    def setUp(self):
        super().setUp()
        self.unpack("results.tar.xz")

    def test_check(self):
        self.steklov("check", "results")
        self.assertLessEqual(set(EXPERIMENTS), set(self.steklov("check", "--list").split()))
        (self.results / "richardson.csv").unlink()
        self.steklov("check", "results", code=1)
        self.steklov("check", "results", "--only", "richardson", code=1)
        self.steklov("check", "results", "--only", "derivative_jump")
        self.steklov("check", "results", "--only", "harmonic.table1")
        self.steklov("check", "results", "--only", "no.such.claim", code=2)
        self.steklov("check", "nowhere", code=2)

    def test_own_claims(self):
        for expected, code in (1, 0), (2, 1):
            self.write("claims.csv", CLAIMS.format(expected))
            self.steklov("check", "results", "--reference", ".", code=code)
            self.steklov("report", "results", "--reference", ".", "--only", "mine", code=code,
                         pictures=True)
            self.assertIn("The kink stays", (self.results / "report.html").read_text("utf-8"))


@needs_gnuplot
class Report(FrozenTest):
    def test_report(self):
        self.unpack("results.tar.xz")
        self.steklov("report", "results", pictures=True)
        for name in FIGURES:
            for ending in "png", "pdf":
                self.is_picture(self.results / "figures" / f"{name}.{ending}")
        page = (self.results / "report.html").read_text("utf-8")
        self.assertGreaterEqual(page.count("data:image/"), len(FIGURES))


def scale_checkpoint(path, factor):
    """Format 1 is 27 words, the state, and the FNV-1a hash of both."""
    words = numpy.fromfile(path, "<f8")[:-1]
    words[27:] *= factor
    digest = 0xcbf29ce484222325
    for byte in words.tobytes():
        digest = (digest ^ byte) * 0x100000001b3 % 2**64
    path.write_bytes(words.tobytes() + digest.to_bytes(8, "little"))


class Resume(FrozenTest):
    def resume(self, name, end, exact, tolerance):
        """Each run stopped between its snapshots 1 and 2, of 0 to 4. `tolerance` is its file's."""
        times = numpy.linspace(0, end, 5)
        # The problems are linear, so a run that uses a scaled checkpoint is scaled from there on.
        for factor in 1, 1.001:
            self.unpack(f"{name}.tar.xz")
            if factor != 1:
                scale_checkpoint(self.results / f"{name}.partial/{name}.checkpoint", factor)
            self.steklov("run", PROBLEMS / f"{name}.ini", "--resume", "--check",
                         code=0 if factor == 1 else 1)
            self.assertFalse((self.results / f"{name}.partial").exists())
            for k, t in enumerate(times):
                array = numpy.load(self.results / f"{name}.{k:04}.npy")
                fields = exact(array["x"], array["y"], t)
                for field, values in fields.items():
                    self.near(array[field], values * (factor if k >= 2 else 1), tolerance)
                self.assertTrue((self.results / f"{name}.{k:04}.vtu").exists())
            rows, _ = self.table(self.results / f"{name}.run.csv", RUN_COLUMNS)
            self.near(column(rows, "t"), numpy.repeat(times, len(fields)), 1e-14)  # rounding

    def test_fixed_steps(self):
        def exact(x, y, t):
            mode = numpy.exp(-2 * t) * numpy.sin(x) * numpy.sin(y)
            return {"u": mode * numpy.cos(t), "v": -mode * numpy.sin(t)}

        self.resume("stopped_steps", 1, exact, 1e-8)

    def test_tolerance(self):
        def exact(x, y, t):
            return {"u": numpy.exp(-2j * t) * numpy.sin(x) * numpy.cos(y)}

        self.resume("stopped_tolerance", 2, exact, 3e-7)


if __name__ == "__main__":
    unittest.main()
