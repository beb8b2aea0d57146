"""The Burgers vortex at t = 1, from an accuracy alone. Its flow is the same along every ray.

Usage: test_vortex.py LIBRARY FILE    FILE is the gallery's vortex.ini.
"""

import ctypes
import pathlib
import re
import sys

import numpy

import test_estimate
from test_estimate import Options, call

# The paper's mesh of 24 x 24 leaves with p = 24, on which the rays differ by 1.4e-3.
PAPERS_NODES = 24**2 * 22**2 + 2 * 24 * 25 * 22
MOST_DEFECT = 1e-5


def main(path):
    text = pathlib.Path(path).read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(leaves|p|steps) = .*$", "", text)
    text = text.replace("end = 0.5", "end = 1") + "\n[solve]\naccuracy = 1e-6\n"
    handle = ctypes.c_void_p()
    call("create", ctypes.byref(Options(ctypes.sizeof(Options), text.encode())),
         ctypes.byref(handle))
    call("solve", handle)
    radii, rays = numpy.linspace(0, numpy.pi, 2001), []
    for angle in numpy.pi / 2 * (numpy.arange(15) + 0.25) / 15:  # within one quarter turn
        u, v = numpy.empty((2, len(radii)))
        for name, values in (b"u", u), (b"v", v):
            call("evaluate", handle, name, ctypes.c_size_t(len(radii)), radii * numpy.cos(angle),
                 radii * numpy.sin(angle), values)
        polar = (u + 1j * v) * numpy.exp(-1j * angle)
        rays.append([polar.real, polar.imag])
    defect = numpy.ptp(rays, axis=0).max()
    info = test_estimate.LIBRARY.steklov_problem_get_info(handle).contents
    nodes = max(info.trials[k].contents.nodes for k in range(info.trial_count))
    print(f"The rays differ by {defect:.1e}, on at most {nodes} nodes of {PAPERS_NODES}.")
    return int(not (info.is_accurate and defect < MOST_DEFECT and nodes < PAPERS_NODES))


if __name__ == "__main__":
    test_estimate.load(sys.argv[1])
    sys.exit(main(sys.argv[2]))
