"""The levels of a study as jobs: side by side, through a launcher, lost, stopped and resumed."""

import signal
import subprocess

from solver_support import EXACT, OWN, SOLVER, SolverTest, wait_until
from support import PROGRAMS, main, rows_of

# Notes the last word of each job. With a file `lose`, the next job is refused; `refuse` holds the
# ending of jobs that always are.
LAUNCHER = """#!/bin/sh
for last; do :; done
echo "${last##*/}" >>launched
if rm lose 2>/dev/null; then exit 1; fi
if [ -e refuse ] && [ "${last##*/}" = "$(cat refuse)" ]; then echo "no such partition" >&2; exit 1; fi
exec "$@"
"""


class OfASolver(SolverTest):
    def test_jobs_run_at_once(self):
        self.write("all.fault", "meet")  # each waits until all have started
        self.study("--jobs", 3, "--timeout", 60)

    def test_a_lost_job_is_tried_again_but_no_failed_one(self):
        self.write("20.fault", "killed once")
        self.study("--jobs", 2, says="warning: the job for n = 20 was ended by signal 9")
        self.assertEqual(self.starts(), ["10", "20", "20", "40"])
        for fault in "fail once", "crash once":
            for way in ("--jobs", 2), ("--launcher", "env"):
                self.write("20.fault", fault)
                self.study(*way, code=3)
                self.assertEqual(self.starts().count("20"), 1)

    def test_a_study_that_was_cut_short_goes_on(self):
        self.write("10.fault", "killed")
        self.study("--jobs", 1, code=3, says="on its last try")
        self.assertEqual(self.starts(), ["10", "10", "10", "20", "40"])
        (self.folder / "10.fault").unlink()
        self.study("--jobs", 2, says="n = 20; n = 40")
        self.assertEqual(self.starts(), ["10"])
        self.study("--resume", values="10,20,40,80")
        self.assertEqual(self.starts(), ["80"])
        self.study("--jobs", 2)
        self.assertEqual(self.starts(), ["10", "20", "40"])

    def test_no_stale_table_is_kept(self):
        def edit():
            self.write("solver.py", (self.folder / "solver.py").read_text() + "\n")

        for change, more, solver in (edit, ("--jobs", 2), SOLVER), (None, ("--jobs", 2), SOLVER + " other"), (None, (), SOLVER):
            self.write("40.fault", "fail once")
            self.study("--jobs", 2, code=3)
            if change:
                change()
            self.study(*more, solver=solver)
            self.assertEqual(len(self.starts()), 3)

    def test_an_edit_during_the_study_shows(self):
        self.write("40.fault", "fail once")
        editing = ("--launcher", "sh -c 'echo >>solver.py; exec \"$@\"' edit")
        self.study(*editing, code=3)
        self.study("--jobs", 2)
        self.assertEqual(len(self.starts()), 3)

    def test_a_launcher_behind_a_script_can_withdraw_its_job(self):
        self.write("inner", "trap 'sleep 0.2; touch withdrawn; exit' TERM\nwhile :; do sleep 0.1; done\n")
        self.study("--launcher", "sh -c 'sh inner; :'", "--timeout", 2, code=3, says="ran past")
        self.assertTrue((self.folder / "withdrawn").exists())

    def test_a_signal_ends_the_jobs_and_a_second_study_is_refused(self):
        self.write("40.fault", "hang once")
        with subprocess.Popen([PROGRAMS / "steklov", *self.arguments("--jobs", "1")], cwd=self.folder, stderr=subprocess.DEVNULL) as study:
            try:
                wait_until((self.folder / "child").exists)
                self.study("--jobs", 1, code=2, says="another study of heat")
            finally:
                study.send_signal(signal.SIGTERM)
            self.assertEqual(study.wait(60), 3)
        self.wait_for_the_end_of_the_child()
        self.study("--jobs", 1)
        self.assertEqual(self.starts(), ["40"])


class OfOurOwn(SolverTest):
    def setUp(self):
        super().setUp()
        self.write("launch", LAUNCHER)

    def refine(self, what, *more, **options):
        self.write("launched", "")
        printed = self.steklov("study", "heat.ini", "--refine", what, "--set", "mesh.p=6", *more, **options).stdout
        table = self.folder / f"results/heat.study-{what}.csv"
        return printed, table.exists() and rows_of(table.read_text())

    def launched(self):
        return sorted((self.folder / "launched").read_text().split())

    def test_jobs_give_the_errors_of_one_process(self):
        steady = "[mesh]\nx = 1, 2\ny = 0, 1\nmap = x*cos(y), x*sin(y)\n[equation]\nu_xx + u_yy = i*u\nv_xx + v_yy = 1\n[boundary]\nall: u = x\nall: v = 0\n"
        for text, what in (EXACT, "time"), (OWN, "time"), (OWN, "leaves"), (EXACT, "p"), (steady, "leaves"):
            self.write("heat.ini", text)
            self.assertEqual(self.refine(what, "--jobs", 2), self.refine(what))

    def test_a_lost_job_and_a_resumed_study(self):
        launcher = ("--launcher", "sh launch")
        whole = self.refine("leaves")
        self.write("lose", "")
        self.assertEqual(self.refine("leaves", *launcher, says="gets try 2 of 3"), whole)
        self.write("refuse", "32")
        self.refine("leaves", *launcher, code=3, says="no such partition")
        (self.folder / "refuse").unlink()
        damaged = self.folder / "results/heat.study-leaves.partial/8.result"
        damaged.write_bytes(damaged.read_bytes()[:-1])
        self.assertEqual(self.refine("leaves", *launcher), whole)
        self.assertEqual(self.launched(), ["32", "8"])
        self.refine("leaves", *launcher, "--resume", "--set", "time.end=2")
        self.assertEqual(len(self.launched()), 5)

    def test_a_level_that_diverges_says_so_and_is_not_tried_again(self):
        self.refine("time", "--launcher", "sh launch", "--set", "equation.u_t=u_xx + 100*u^2", code=3, says="p = 6 and 16 steps: ")
        self.assertEqual(len(self.launched()), 5)
        self.refine("time", "--launcher", "true", code=3, says="A launcher must wait")


if __name__ == "__main__":
    main()
