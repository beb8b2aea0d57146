"""The gallery of 1.0."""

import unittest

from support import FROZEN, FrozenTest

# Fixed steps do not depend on the snapshots, so these need write only the first and the last.
FIXED_STEPS = ["fletcher", "harmonic", "vortex"]


class Gallery(FrozenTest):
    def run_cases(self, *names):
        for name in names:
            fewer = ["--set", "output.snapshots=1"] if name in FIXED_STEPS else []
            with self.subTest(name):
                self.run_stored_problem(FROZEN / "gallery" / f"{name}.ini", *fewer)

    def test_steady(self):
        self.run_cases("advection_reaction", "helmholtz", "l_shape")

    def test_line(self):
        self.run_cases("shock", "soliton")

    def test_plane(self):
        self.run_cases("anisotropic", "annulus", "fletcher", "harmonic", "hot_plate",
                       "reaction_diffusion", "wave_packet")

    def test_vortex(self):
        self.run_cases("vortex")


if __name__ == "__main__":
    unittest.main()
