"""What the tests of another solver's output share."""

import pathlib
import shlex
import shutil
import sys
import time

from support import CommandTest

OWN = "[mesh]\nx = 0, pi\nleaves = 4\n[equation]\nu_t = u_xx\n[boundary]\nall: u = 0\n[initial]\nu = sin(x)\n[time]\nend = 1\ntolerance = 1e-10\n"
EXACT = OWN + "[exact]\nu = exp(-t)*sin(x)\n"
SOLVER = f"{shlex.quote(sys.executable)} -S solver.py {{n}} {{out}}"


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "waited for a minute"
        time.sleep(0.02)


def has_ended(process):
    try:
        return ") Z " in pathlib.Path("/proc", process, "stat").read_text()
    except OSError:
        return True


class SolverTest(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copy(pathlib.Path(__file__).with_name("mock_solver.py"), self.folder / "solver.py")
        self.write("heat.ini", EXACT)

    def arguments(self, *more, solver=SOLVER, values="10,20,40"):
        return ["study", "heat.ini", "--solver", solver, "--values", values, "--expect", "2", *more]

    def study(self, *more, solver=SOLVER, values="10,20,40", **options):
        self.write("starts", "")
        return self.steklov(*self.arguments(*more, solver=solver, values=values), timeout=120, **options)

    def starts(self):
        return sorted((self.folder / "starts").read_text().splitlines())

    def wait_for_the_end_of_the_child(self):
        wait_until(lambda: has_ended((self.folder / "child").read_text()))
