"""The claims on rational_propagator: a folder may lack that experiment, but not half of it."""

import subprocess

from support import PROGRAMS, CommandTest, main

TINY = "--stages 2 --steps 3 --p 6".split()


class Propagator(CommandTest):
    def test_without_a_run_its_claims_are_not_judged(self):
        self.call("derivative_jump")
        self.assertRegex(self.steklov("check", "results", code=1).stdout, r"not run +propagator\.norm")
        self.steklov("report", "results", code=1, says="not run")
        self.assertIn("not run</span>", (self.folder / "results/report.html").read_text(encoding="utf-8"))
        self.steklov("check", "results", "--only", "rational_propagator", code=1, says="cannot read")

    def test_a_run_that_dies_fails_the_check(self):
        with open("/dev/null", encoding="utf-8") as unwritable:
            died = subprocess.run([PROGRAMS / "rational_propagator", *TINY, "--drift-steps", "1"], cwd=self.folder,
                                  stdout=unwritable, stderr=subprocess.DEVNULL, check=False)
        self.assertNotEqual(died.returncode, 0)
        self.assertEqual(list(self.folder.rglob("*.csv")), [])
        self.steklov("check", "results", code=1, says="FAIL cannot read 'results/rational_propagator.csv'")

    def test_chebyshev_nodes_keep_neither_norm_nor_energy(self):
        self.call("rational_propagator", *TINY, "--nodes", "chebyshev")
        for claim in "propagator.norm", "propagator.energy":
            self.steklov("check", "results", "--only", claim, code=1, says="(at most), measured")


if __name__ == "__main__":
    main()
