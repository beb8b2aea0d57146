"""mock_solver.py N OUT: exp(-1) sin x + N^-2 at seven points, unless a file N.fault or all.fault says otherwise.

Each start is noted in the file `starts`, with any further arguments.
"""

import math
import os
import pathlib
import signal
import subprocess
import sys
import time

n, out = int(sys.argv[1]), pathlib.Path(sys.argv[2])
with open("starts", "a", encoding="utf-8") as starts:
    print(n, *sys.argv[3:], sep="|", file=starts)
faults = "".join(path.read_text() for path in (pathlib.Path(f"{n}.fault"), pathlib.Path("all.fault")) if path.exists()).split()
if "once" in faults:
    os.remove(f"{n}.fault")

error = 1 / n if "first-order" in faults else 1e-15 if "exact" in faults else n**-2
error += 1e-6 * ("floor" in faults)
form = "%.2f" if "few-digits" in faults else "%r"
rows = [f"{x},{form % (math.exp(-1) * math.sin(x) + error)}\n" for x in [0.1 + k * (0.1 if "narrow" in faults else 0.4) for k in range(7 + ("narrow" in faults))]]
rows = rows[:2] if "two-points" in faults else rows[:5] if "cut" in faults else rows + ["3,nan\n"] * ("nan" in faults)
while "meet" in faults and len(pathlib.Path("starts").read_text().split()) < 3:
    time.sleep(0.01)
if "silent" not in faults:
    out.write_text("" if "empty" in faults else "x,u\n" + "".join(rows))
if "hang" in faults:
    pathlib.Path("child.new").write_text(str(subprocess.Popen(["sleep", "600"]).pid))
    os.rename("child.new", "child")
    time.sleep(600)
for name, number in ("killed", signal.SIGKILL), ("crash", signal.SIGSEGV):
    if name in faults:
        os.kill(os.getpid(), number)
if "fail" in faults:
    sys.exit("the matrix is singular")
