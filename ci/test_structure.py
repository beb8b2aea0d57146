"""Gives ci/structure.py small trees with one fault each, which it must name."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HEADERS = ["lib/include/steklov/steklov.h", "lib/src/base/base.h", "lib/src/solver/solver.h",
           "lib/support/rate.h", "lib/problem/model/model.h", "experiments/harness/measure.h"]


def lint(name, text):
    with tempfile.TemporaryDirectory() as root:
        for path, content in [*((header, "") for header in HEADERS), (name, text)]:
            (Path(root) / path).parent.mkdir(parents=True, exist_ok=True)
            (Path(root) / path).write_text(content)
        return subprocess.run([sys.executable, Path(__file__).with_name("structure.py"), root],
                              capture_output=True, text=True)


class Structure(unittest.TestCase):
    def refused(self, name, text, reason):
        result = lint(name, text)
        self.assertEqual(result.returncode, 1)
        self.assertIn(reason, result.stdout)

    def test_an_include_may_point_down(self):
        self.assertEqual(lint("lib/src/mesh/mesh.c", '#include "base/base.h"\n').returncode, 0)

    def test_no_include_points_up_or_across(self):
        for name, header in [("lib/src/mesh/mesh.c", "solver/solver.h"),
                             ("lib/src/mesh/mesh.c", "../solver/solver.h"),
                             ("lib/src/solver/solve.c", "support/rate.h"),
                             ("lib/problem/problem.c", "base/base.h"),
                             ("cli/main.c", "measure.h"),
                             ("cli/main.c", "problem/model/model.h")]:
            with self.subTest(name=name, header=header):
                self.refused(name, f'#include "{header}"\n', f"may not include {header}")

    def test_a_new_folder_needs_a_place(self):
        self.refused("lib/src/extra/extra.c", "", "in no chain")

    def test_a_function_needs_a_contract(self):
        function = "static int twice(int x)\n{\n    return 2 * x;\n}\n"
        self.refused("lib/src/base/twice.c", function, "twice has no contract")
        self.assertEqual(lint("lib/src/base/twice.c", "/* 2 x */\n" + function).returncode, 0)


if __name__ == "__main__":
    unittest.main()
