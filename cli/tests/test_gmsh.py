"""Meshes that Gmsh writes while the test runs, as they are and damaged."""

import math
import random
import subprocess

import numpy

from domain_support import OPERATOR, SMOOTH, DomainTest, problem
from support import CASES, main

# Quadrilaterals counterclockwise, beside triangles clockwise whose far side is an arc.
TWO_HALVES = """
Point(1) = {-1, -0.5, 0}; Point(2) = {0, -0.5, 0}; Point(3) = {0, 0.5, 0}; Point(4) = {-0.8, 0.6, 0};
Point(5) = {0, 0, 0}; Point(6) = {0.5, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Circle(5) = {2, 5, 6}; Circle(6) = {6, 5, 3};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1}; Recombine Surface{1};
Curve Loop(2) = {2, -6, -5}; Plane Surface(2) = {2};
Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5;
"""
NAMES = """
Physical Surface("plate") = {1}; Physical Surface("cap") = {2}; Physical Surface("both") = {1, 2};
Physical Curve("floor") = {1}; Physical Curve("round wall") = {5, 6}; Physical Curve(7) = {3};
Physical Curve("seam") = {2};
"""
AREA = 0.95 + math.pi / 8
SIDES = "floor: u_n = exact\nround_wall, side7: u_n + (2 + x)*u = exact"
POINTS = [(-0.52, 0.13), (0.31, -0.12), (-0.11, -0.37)]

# With so few nodes the error is above 1e-6, so agreement to rounding means the same discrete problem.
COARSE = problem(mesh="file = m.msh\np = 5", equation=OPERATOR.replace("- u", "- (1 + cap + both)*u"), boundary=SIDES,
                 exact="u = " + SMOOTH)
ROUNDING = 1e-11


def section(lines, name):
    """Where the entries of a section of format 2.2 are."""
    return slice(lines.index(f"${name}") + 2, lines.index(f"$End{name}"))


def shuffled(text, dice):
    """A mesh of order 2 in format 2.2, with new numbers, in a new order, and each element turned or mirrored."""
    lines = text.splitlines()
    nodes = [line.split() for line in lines[section(lines, "Nodes")]]
    numbers = dict(zip((node[0] for node in nodes), map(str, dice.sample(range(1, 10**6), len(nodes)))))
    lines[section(lines, "Nodes")] = dice.sample([" ".join([numbers[node[0]], *node[1:]]) for node in nodes], len(nodes))
    copies = {}  # an element stands once for each of its groups
    for line in lines[section(lines, "Elements")]:
        words = line.split()
        copies.setdefault(tuple(numbers[node] for node in words[5:]), []).append(words[1:5])
    entries = []
    for own, heads in dice.sample(list(copies.items()), len(copies)):
        if len(own) > 3:
            n, turn = len(own) // 2, dice.randrange(4)
            corners, middles = (list(numpy.roll(part, turn)) for part in (own[:n], own[n:2 * n]))
            if dice.random() < 0.5:
                corners, middles = [corners[0], *corners[:0:-1]], middles[::-1]
            own = [*corners, *middles, *own[2 * n:]]
        entries += [[*head, *own] for head in heads]
    lines[section(lines, "Elements")] = [" ".join([str(k + 1), *entry]) for k, entry in enumerate(entries)]
    return "\n".join(lines) + "\n"


class GmshTest(DomainTest):
    def gmsh(self, geometry, *options):
        """Writes m.msh, and returns its bytes."""
        subprocess.run(["gmsh", "-2", *map(str, options), self.write("m.geo", geometry + "\n")], cwd=self.folder, check=True,
                       capture_output=True)
        return (self.folder / "m.msh").read_bytes()

    def replace_mesh(self, content):
        (self.folder / "m.msh").write_bytes(content)


class Solved(GmshTest):
    def test_mixed_elements_and_orientations_converge_exponentially(self):
        self.gmsh(TWO_HALVES + NAMES, "-order", 3)
        self.assert_converges("file = m.msh", SIDES)

    def test_shuffling_changes_only_rounding(self):
        text = self.gmsh(TWO_HALVES + NAMES, "-order", 2, "-format", "msh22").decode()
        refined = "--set", "mesh.refine=0.01, 0.1, 2"
        expected = self.values_at(COARSE, POINTS, *refined)
        for seed in range(8):
            self.write("m.msh", shuffled(text, random.Random(seed)))
            numpy.testing.assert_allclose(self.values_at(COARSE, POINTS, *refined), expected, rtol=0, atol=ROUNDING)

    def test_all_formats_give_the_same(self):
        text = self.gmsh(TWO_HALVES + NAMES, "-order", 4)
        expected = self.values_at(COARSE, POINTS)
        for options in ["-bin"], ["-format", "msh22"], ["-save_parametric"], ["-bin", "-save_parametric", "-save_all"]:
            self.gmsh(TWO_HALVES + NAMES, "-order", 4, *options)
            numpy.testing.assert_allclose(self.values_at(COARSE, POINTS), expected, rtol=0, atol=ROUNDING)
        self.replace_mesh(b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n").rstrip())
        numpy.testing.assert_array_equal(self.values_at(COARSE, POINTS), expected)

    def test_each_order_brings_the_arc_closer(self):
        """Symmetry makes an even order as good as the next odd one, so it is every second that must gain."""
        for recombined in "", "Recombine Surface{2};":
            errors = []
            for order in range(1, 11):
                self.gmsh(TWO_HALVES + recombined, "-order", order)
                errors.append(abs(self.area_of("file = m.msh\np = 12") - AREA))
            for worse, better in zip(errors, errors[2:]):
                self.assertLess(better, max(worse / 20, 1e-10), errors)  # Gmsh places nodes to about 1e-9 along the arc
            self.assertLess(errors[-1], 1e-10)

    def test_an_inclusion_meets_its_closed_form(self):
        geometry, text = ((CASES / f"inclusion.{kind}").read_text() for kind in ("geo", "ini"))
        text = text.replace("inclusion.msh", "m.msh")
        for options in [], ["-bin", "-string", "Mesh.RecombineAll = 1;"]:
            self.gmsh(geometry, "-order", 8, *options)
            self.assertLess(self.error_of(text), 1e-7)
            self.assertLess(self.error_of(text, "--set", "mesh.form=flux"), 1e-7)

    def test_the_run_says_that_the_geometric_error_is_outside_the_estimate(self):
        self.gmsh(TWO_HALVES + NAMES)
        self.solve(COARSE, says="geometric error is outside the estimate")

    def test_heat_and_waves_cross_materials(self):
        """x / k has a continuous flux. The mesh resolves it, and the tolerance is a hundredth of the bound."""
        self.gmsh(TWO_HALVES + NAMES, "-order", 2)
        for rate in "u_t", "u_tt":
            text = problem(parameters="k = plate + 9*cap", mesh="file = m.msh\np = 10", boundary=SIDES,
                           equation=f"{rate} = (k*u_x)_x + (k*u_y)_y", manufactured="u = cos(t + y)*(1 + x/k)",
                           time="end = 0.3\ntolerance = 1e-9")
            self.assertLess(self.error_of(text), 1e-7)


class Refused(GmshTest):
    PLAIN = problem(mesh="file = m.msh\np = 4", equation="u_xx + u_yy = 1", boundary="all: u = 0")

    def assert_refused(self, *phrases):
        said = self.solve(self.PLAIN, code=2, says="m.msh").stderr
        for phrase in phrases:
            self.assertRegex(said, phrase)
        self.assertFalse((self.folder / "results").exists())

    def test_a_file_that_is_cut_anywhere(self):
        for options, place in ([], r"m\.msh:\d+"), (["-format", "msh22"], r"m\.msh:\d+"), (["-bin"], r"m\.msh(:|.* byte )\d+"):
            whole = self.gmsh(TWO_HALVES + NAMES, *options)
            for length in [*range(0, len(whole) - 2, 41), len(whole) - 2]:
                self.replace_mesh(whole[:length])
                self.assert_refused(place)

    def test_a_tangled_element(self):
        for order, node in (1, -1), (2, -1):
            lines = self.gmsh(TWO_HALVES, "-order", order, "-format", "msh22").decode().splitlines()
            inner = lines[section(lines, "Elements")][-1].split()[node]
            lines[section(lines, "Nodes")] = [f"{inner} -0.9 0.45 0" if line.split()[0] == inner else line
                                              for line in lines[section(lines, "Nodes")]]
            self.write("m.msh", "\n".join(lines))
            self.assert_refused("tangled|overlap", r"near \(")

    def test_surfaces_that_touch_or_overlap_without_sharing_nodes(self):
        for x, height in (1, 1), (1, 0.7), (0.6, 1):
            self.gmsh(f'SetFactory("OpenCASCADE"); Rectangle(1) = {{0, 0, 0, 1, 1}}; Rectangle(2) = {{{x}, 0, 0, 1, {height}}};')
            self.assert_refused(r"does not conform near \(", r"elements \d+ and \d+")

    def test_a_solid_and_a_surface_in_space(self):
        self.gmsh('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 1;', "-3")
        self.assert_refused(r"m\.msh:\d+: the mesh is 3D")
        self.gmsh(TWO_HALVES + "Rotate {{1, 0, 0}, {0, 0, 0}, 0.1} {Surface{1, 2};}")
        self.assert_refused(r"the mesh is 3D.* node \d+ is at")

    def test_other_formats_and_elements_say_what_to_do(self):
        for options, advice in [(["-format", "msh22", "-bin"], "-format msh41"), (["-format", "msh40"], "-format msh41"),
                                (["-order", 2, "-string", "Mesh.SecondOrderIncomplete = 1;"], "SecondOrderIncomplete = 0"),
                                (["-part", 2], "in one part"), (["-1"], "gmsh -2")]:
            self.gmsh(TWO_HALVES, *options)
            self.assert_refused(advice)
        self.write("m.msh", TWO_HALVES)
        self.assert_refused("From a .geo file")

    def test_a_mesh_past_the_limits(self):
        nodes = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
        self.write("m.msh", nodes + "$Elements\n1000001\n" + "1 2 0 1 2 3\n" * 1000001 + "$EndElements\n")
        self.assert_refused(r"m\.msh:1000012: .* limit of 1000000")
        with open(self.folder / "m.msh", "wb") as sparse:
            sparse.truncate(2**28 + 1)
        self.assert_refused("large|limit")

    def test_a_condition_needs_a_side_on_the_boundary(self):
        self.gmsh(TWO_HALVES + NAMES)
        for boundary, words in [("all: u = 0\nroof: u = 1", "floor"), ("all: u = 0\nseam: u = 1", "no part of the boundary"),
                                ("floor, round_wall, side7: u = 0", "has no name, as at (")]:
            self.solve(self.PLAIN.replace("all: u = 0", boundary), code=2, says=words)


if __name__ == "__main__":
    main()
