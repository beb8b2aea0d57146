"""A finished run that is taken on to a later end, and its film."""

import math
import os
import re
import shutil
import signal
import subprocess

import numpy as np
from support import PROGRAMS, main, rows_of
from test_record import CLOSE, DECAY, FLAT, RAMP, Recorded

MASS = DECAY + "[record]\nmass = integral(u)\n[output]\ngrid = 3\n"


def frames_in(gif):
    """Walks the blocks of a GIF, and returns the bytes of each image."""
    def past_table(at, flags):
        return at + (3 << (flags & 7) + 1 if flags & 0x80 else 0)

    at, frames = past_table(13, gif[10]), []
    while gif[at] != 0x3b:
        start, at = at, past_table(at + 10, gif[at + 9]) + 1 if gif[at] == 0x2c else at + 2
        while gif[at]:
            at += gif[at] + 1
        at += 1
        frames += [gif[start:at]] * (gif[start] == 0x2c)
    return frames


def catches_interrupts(pid):
    with open(f"/proc/{pid}/status", encoding="ascii") as status:
        return int(re.search(r"SigCgt:\s*(\w+)", status.read())[1], 16) >> signal.SIGINT - 1 & 1


class Extend(Recorded):
    def extend(self, text, *settings, says="taking the finished run on", **options):
        return self.run_text(text, *settings, flags=["--resume"], says=says, **options)

    def assert_snapshots(self, times, within=CLOSE):
        results = self.folder / "results"
        listed = re.findall(r'timestep="(.*?)"', (results / "p.pvd").read_text())
        summaries = [row["t"] for row in rows_of((results / "p.run.csv").read_text())]
        np.testing.assert_allclose(np.array([listed, summaries], float), [times, times], rtol=0, atol=1e-14)
        self.assertEqual(len(list(results.glob("p.*.npy"))), 2 * len(times))
        for k, t in enumerate(times):
            for kind in ("", "grid."):
                shot = np.load(results / f"p.{kind}{k:04}.npy")
                np.testing.assert_allclose(shot["u"], math.exp(-t) * np.sin(shot["x"]), rtol=0, atol=within)
        series = self.series()
        self.assertTrue((np.diff(series["t"]) > 0).all())
        np.testing.assert_allclose(series["t"][[0, -1]], [0, times[-1]], rtol=0, atol=1e-14)
        np.testing.assert_allclose(series["mass"], 2 * np.exp(-series["t"]), rtol=0, atol=2 * within)

    def test_with_the_same_steps_it_is_the_unbroken_run(self):
        longer = ["time.end=2", "time.steps=200", "output.snapshots=20"]
        self.run_text(MASS, *longer, flags=["--out", "whole"])
        self.run_text(MASS)
        first = (self.folder / "results" / "p.0003.npy").stat().st_ino
        self.assertIn("Steps: 200,", self.extend(MASS, *longer).stdout)
        self.assertEqual((self.folder / "results" / "p.0003.npy").stat().st_ino, first)
        whole, extended = self.contents("whole"), self.contents("results")
        self.assertEqual(whole.keys(), extended.keys())
        for name in (name for name in whole if not name.startswith("p.end.")):
            self.assertEqual(*(re.sub(rb"(?m)^# .*\n", b"", files[name]) for files in (whole, extended)), name)

    def test_the_steps_after_the_old_end_are_the_file_s(self):
        self.run_text(MASS, "time.steps=2")
        self.extend(MASS, "time.end=2", "time.steps=5")
        np.testing.assert_allclose(self.series()["t"], [0, 0.5, 1, 1.2, 1.6, 2], rtol=0, atol=1e-15)

    def test_twice_with_each_kind_of_step(self):
        for settings in ([], ["time.tolerance=1e-11"], ["time.method=radau", "time.nonlinear=newton"], ["solve.accuracy=1e-9"]):
            self.run_text(MASS, "output.snapshots=2", *settings)
            self.extend(MASS, "time.end=1.7", "output.snapshots=4", *settings)
            done = self.extend(MASS, "time.end=2.5", "output.snapshots=1", *settings)
            self.assertNotIn("warning", done.stderr)
            self.assert_snapshots([0, 0.5, 1, 1.275, 1.7, 2.5])

    def test_an_accuracy_holds_for_data_that_only_the_longer_run_meets(self):
        growing = MASS.replace("u_t = u_xx", "u_t = u_xx + step(t - 1.5)*step(x - 1)*u")
        growing = growing.replace("[exact]", "[boundary]\nall: u = 0\n[initial]")
        self.run_text(growing, "time.end=2", "solve.accuracy=1e-8")
        whole = self.series()["mass"][-1]
        self.run_text(growing, "solve.accuracy=1e-8")
        self.assertIn("is met", self.extend(growing, "time.end=2", "solve.accuracy=1e-8").stdout)
        self.assertAlmostEqual(self.series()["mass"][-1], whole, delta=2 * math.pi * 1e-8)

    def test_a_jump_of_the_data_at_the_old_end(self):
        text = MASS + "[boundary]\nleft: u = step(t - 1)\n"
        self.run_text(text, "time.end=2", "time.steps=200")
        whole = self.series()
        self.run_text(text)
        self.extend(text, "time.end=2", "time.steps=200")
        np.testing.assert_allclose(self.series()["mass"], whole["mass"], rtol=0, atol=1e-13)

    def test_the_estimate_sees_the_error_of_coarser_first_steps(self):
        self.run_text(MASS, "time.steps=2")
        self.extend(MASS, "time.end=1.02", "time.steps=3")
        error = float(rows_of((self.folder / "results" / "p.run.csv").read_text())[-1]["error"])
        estimate = float(rows_of((self.folder / "results" / "p.estimate.csv").read_text())[0]["estimate"])
        self.assertGreater(estimate, error / math.sqrt(2))  # the rms of a sine

    def test_any_other_change_starts_again(self):
        self.write("data.csv", RAMP)
        for settings, words in ((["time.end=0.9", "mesh.p=8"], "in mesh.p"), ([], "this end already"), (["time.end=0.25"], "this end already")):
            self.run_text(FLAT, "time.end=0.5")
            self.extend(FLAT, "time.end=0.5", *settings, says=words)
        self.write("data.csv", RAMP.replace("0.13", "0.14"))
        self.extend(FLAT, says="in table.data.csv")
        self.assertEqual(len(list(self.folder.glob("results/p.*.npy"))), 5)

    def test_backward_but_never_about(self):
        wave = "[mesh]\nx = 0, pi\n[equation]\nu_tt = u_xx\n[exact]\nu = sin(x)*sin(t + 1)\n[time]\nend = 1\nsteps = 10\n[record]\ntop = u(pi/2)\n"
        self.run_text(wave)
        for end, words in (-2, "the other way"), (-3, "taking the finished run on from t = -2"):
            self.extend(wave, f"time.end={end}", says=words)
            series = self.series()
            self.assertEqual(series["t"][-1], end)
            np.testing.assert_allclose(series["top"], np.sin(series["t"] + 1), rtol=0, atol=CLOSE)

    def test_a_failure_leaves_the_finished_run_whole(self):
        text = MASS.replace("u_t = u_xx", "u_t = u_xx + 1e-30*exp(500*(t - 1))")
        self.run_text(text)
        before = self.contents("results")
        self.extend(text, "time.end=3", code=3)
        self.assertEqual(self.contents("results"), before)
        self.extend(text, "time.end=1.1", code=2, says="remove that folder")
        (self.folder / "results" / "p.partial" / "p.checkpoint").unlink()
        (self.folder / "results" / "p.end.checkpoint").write_bytes(before["p.end.checkpoint"][:-9])
        self.extend(text, "time.end=1.1", code=2, says="leave out --resume")

    def test_it_can_be_stopped_and_resumed(self):
        for settings in (["time.steps=40000"], ["solve.accuracy=1e-9", "time.largest_step=2e-4"]):
            self.run_text(MASS, "output.snapshots=1", *settings)
            longer = ["time.end=3", "output.snapshots=2", *settings]
            run = subprocess.Popen([PROGRAMS / "steklov", "run", "p.ini", "--resume", *(f"--set={s}" for s in longer)],
                                   cwd=self.folder, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True)
            self.assertIn("taking the finished run on", run.stderr.readline())
            while not catches_interrupts(run.pid):
                self.assertIsNone(run.poll())
            run.send_signal(signal.SIGINT)
            self.assertIn("interrupted", run.communicate(timeout=100)[1])
            self.run_text(MASS, *longer, flags=["--resume", "--no-estimate"], says="resuming")
            self.assert_snapshots([0, 1, 1.5, 3])

    def test_the_film_has_a_frame_for_each_snapshot(self):
        plate = "[mesh]\nx = 0, 1\ny = 0, 1\np = 10\n[equation]\nu_t = u_xx + u_yy\n[manufactured]\nu = sin(3*x*y^2 - 2*t)\n[time]\nend = 1\nsteps = 8\n"
        self.write("gnuplot", f'#!/bin/sh\ncp data "{self.folder}/$4.data"\nexec {shutil.which("gnuplot")} "$@"\n')  # keeps what is drawn
        (self.folder / "gnuplot").chmod(0o755)
        for text in (MASS, plate):
            self.run_text(text, "output.snapshots=2")
            self.extend(text, "time.end=2", "output.snapshots=4", draws=True, env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
            self.assertEqual(len(set(frames_in(self.contents("results")["p.gif"]))), 5)
            self.assertEqual("p.series.png" in self.contents("results"), text is MASS)
        t, y, x = np.ix_(np.linspace(0, 2, 5), *2 * [(np.arange(200) + 0.5) / 200])
        pixels = np.fromfile(self.folder / "gif.data").reshape(5, 200, 200)
        np.testing.assert_allclose(pixels, np.sin(3 * x * y * y - 2 * t), rtol=0, atol=0.01)  # one of 256 colours
        self.run_text(plate, flags=["--no-pictures"], draws=True)
        self.assertFalse({"p.gif", "p.png"} & self.contents("results").keys())


if __name__ == "__main__":
    main()
