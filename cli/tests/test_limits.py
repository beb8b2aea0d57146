"""The programs under the limits that a batch system sets."""

import os
import resource
import unittest

from support import CASES, CommandTest


class Limits(CommandTest):
    def test_the_results_record_the_threads_that_ran(self):
        self.call("derivative_jump", "--threads", 2, env={**os.environ, "OMP_THREAD_LIMIT": "1"})
        table = (self.folder / "results" / "derivative_jump.csv").read_text()
        self.assertIn("\n# threads: 1\n", table)

    def test_a_run_succeeds_in_400_mb_of_address_space(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (400000 * 1024,) * 2)

        # The run takes a second. The timeout only turns a hang into a failure.
        self.steklov("run", CASES / "helmholtz.ini", "--check", "--threads", 2,
                     preexec_fn=limit, timeout=200)


if __name__ == "__main__":
    unittest.main()
