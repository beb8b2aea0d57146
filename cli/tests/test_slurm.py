"""docs/cluster.md on a real Slurm of one node, in a network namespace of its own. It needs root."""

import os
import pathlib
import signal
import socket
import subprocess
import sys
import tempfile

from solver_support import EXACT, SolverTest, wait_until
from support import PROGRAMS, main, orders_in, rows_of, shell_blocks

# The node claims the size that the manual's job array asks for.
CONFIGURATION = """ClusterName=test
SlurmctldHost={host}(127.0.0.2)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.2 CPUs=40 RealMemory=200000
PartitionName=all Nodes={host} Default=YES
"""

THROUGH_SRUN = ("--jobs", "3", "--launcher", "srun --ntasks=1")


def output_of(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False).stdout.strip()


class Slurm(SolverTest):
    @classmethod
    def setUpClass(cls):
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        # Slurm resolves addresses only if the machine has one besides 127.0.0.1.
        subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
        state = tempfile.TemporaryDirectory()
        cls.addClassCleanup(state.cleanup)
        configuration = pathlib.Path(state.name) / "slurm.conf"
        configuration.write_text(CONFIGURATION.format(host=socket.gethostname().split(".")[0], folder=state.name))
        os.environ.update(SLURM_CONF=str(configuration), PATH=f"{PROGRAMS}:{os.environ['PATH']}")
        for name in "slurmctld", "slurmd":
            daemon = subprocess.Popen([f"/usr/sbin/{name}", "-D"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            cls.addClassCleanup(daemon.wait)
            cls.addClassCleanup(daemon.terminate)
        wait_until(lambda: output_of("sinfo", "--noheader", "--format=%t") == "idle")

    def setUp(self):
        super().setUp()
        self.write("problem.ini", EXACT.replace("leaves = 4", "leaves = 4\np = 4"))

    def shell(self, script):
        return subprocess.run(["bash", "-e", "-c", script], cwd=self.folder, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout

    def start_until_only_the_finest_runs(self):
        self.write("40.fault", "hang once")
        study = subprocess.Popen([PROGRAMS / "steklov", *self.arguments(*THROUGH_SRUN)], cwd=self.folder,
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
        self.addCleanup(study.terminate)
        wait_until(lambda: (self.folder / "child").exists() and len(list(self.folder.glob("results/*.partial/*.stamp"))) == 2
                   and len(output_of("squeue", "--noheader").splitlines()) == 1)
        return study

    def test_the_launcher_gives_the_errors_of_one_process(self):
        self.shell(shell_blocks("cluster.md")[0])
        self.steklov("study", "problem.ini", "--refine", "leaves", "--out", "here")
        launched, here = (rows_of((self.folder / folder / "problem.study-leaves.csv").read_text()) for folder in ("results", "here"))
        self.assertEqual(launched, here)
        self.assertEqual(output_of("scontrol", "show", "jobs").count("JobName=steklov"), 5)

    def test_a_cancelled_job_is_run_again(self):
        study = self.start_until_only_the_finest_runs()
        subprocess.run(["scancel", output_of("squeue", "--noheader", "--format=%i")], check=True)
        printed = study.communicate(timeout=60)[0]
        self.assertEqual(study.returncode, 0, printed)
        self.assertIn("gets try 2", printed)
        self.assertEqual(self.starts(), ["10", "20", "40", "40"])

    def test_an_interrupted_study_leaves_no_job_and_resumes(self):
        study = self.start_until_only_the_finest_runs()
        study.send_signal(signal.SIGINT)
        study.communicate(timeout=60)
        self.assertEqual(study.returncode, 3)
        wait_until(lambda: output_of("squeue", "--noheader") == "")
        self.study(*THROUGH_SRUN, says="n = 10; n = 20")
        self.assertEqual(self.starts(), ["40"])

    def test_the_job_array(self):
        _, array, join = shell_blocks("cluster.md")
        self.shell("sbatch --wait " + self.write("array.sh", array))
        self.assertEqual(len(list(self.folder.glob("study/*/problem.run.csv"))), 5)
        self.assertAlmostEqual(orders_in(self.shell(join))[0], 2, delta=0.1)  # p - 2; the next term is 1/leaves^2 of it


if __name__ == "__main__":
    if "--inside" not in sys.argv:
        os.execvp("unshare", ["unshare", "--net", sys.executable, "-B", __file__, "--inside"])
    sys.argv.remove("--inside")
    main()
