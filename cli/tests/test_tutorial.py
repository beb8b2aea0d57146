"""docs/verifying.md as it is written, with an installed Steklov; and the CMake function's other forms."""

import os
import re
import subprocess
import sys

from support import PROGRAMS, CommandTest, main, orders_in, shell_blocks


class Tutorial(CommandTest):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "a prefix"
        subprocess.run(["cmake", "--install", PROGRAMS.parent, "--prefix", self.prefix], check=True, capture_output=True)

    def shell(self, script, fails=False):
        done = subprocess.run(["bash", "-e", "-c", script], cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                              env={**os.environ, "PATH": f"{self.prefix}/bin:{os.environ['PATH']}"}, check=False)
        self.assertEqual(done.returncode != 0, fails, done.stdout)
        return done.stdout

    def test_the_page(self):
        export, solver, gate, slip, reference = map(self.shell, shell_blocks("verifying.md"))
        self.assertLessEqual(len((self.folder / "rod.c").read_text().splitlines()), 40)
        self.assertIn("100% tests passed", gate)
        self.assertIn("The gate has caught it", slip)
        for printed, order, verdict in (solver, 2, "PASS"), (slip, 1, "FAIL"), (reference, 2, "PASS"):
            self.assertAlmostEqual(orders_in(printed)[0], order, delta=0.1)  # the next term is about 1/n of the first
            self.assertIn(verdict, printed)
        self.assertLess(float(re.search(r"own error is about (\S+)\.", reference)[1]), 1e-10)  # the page's ten digits

    def test_a_script_with_awkward_words_and_a_missing_key(self):
        self.write("p.ini", "[equation]\nu_xx = 0\n[manufactured]\nu = x\n")
        self.write("a script.py", "import sys\nassert sys.argv[1] == 'it\\'s \"a\\\\b\"'\nn = int(sys.argv[3][2:])\n"
                   "open(sys.argv[2], 'w').write('x,u\\n' + ''.join(f'{x},{x + n**-2}\\n' for x in range(3)))\n")
        head = "cmake_minimum_required(VERSION 3.21)\nproject(p C)\nenable_testing()\nfind_package(steklov REQUIRED)\n"
        call = (f'steklov_add_order_test(NAME %s PROBLEM p.ini SOLVER {sys.executable} "${{PROJECT_SOURCE_DIR}}/a script.py" '
                '[[it\'s "a\\b"]] {out} n={n} VALUES 3,7,19 EXPECT 2.2 %s)\n')
        self.write("CMakeLists.txt", head + call % ("loose", "") + call % ("tight", "OPTIONS --tolerance 0.1"))
        printed = self.shell("cmake -S . -B build && ctest --test-dir build -L order", fails=True)
        self.assertRegex(printed, r"(?s)loose \.+ +Passed.*tight \.+\*\*\*Failed")
        self.write("CMakeLists.txt", head + "steklov_add_order_test(t PROBLEM p.ini SOLVER x VALUES 1 2 4)\n")
        self.assertIn("needs EXPECT", self.shell("cmake -S . -B build", fails=True))


if __name__ == "__main__":
    main()
