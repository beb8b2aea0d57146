"""Discs and polygons: every kind of problem on them, and what is refused."""

import math
import random
import re

import meshio
import numpy

from domain_support import OPERATOR, SMOOTH, DomainTest, problem
from support import main, rows_of

DISC = "disc = 0.1, -0.2, 0.9"


def polygon(vertices):
    return "polygon = " + ", ".join(f"{x!r}, {y!r}" for x, y in vertices)


FIVE = [(math.cos(0.3 + 0.4 * math.pi * k), math.sin(0.3 + 0.4 * math.pi * k)) for k in range(5)]
PENTAGON = polygon(FIVE)
ARROW = polygon([(-1, -0.8), (1, 0), (-1, 0.8), (-0.3, 0)])  # not convex


class Steady(DomainTest):
    def test_the_disc_converges_exponentially(self):
        for condition in "u", "u_n", "u_n + (2 + x)*u":
            self.assert_converges(DISC, f"all: {condition} = exact")

    def test_polygons_converge_exponentially(self):
        for mesh in PENTAGON, polygon(FIVE[::-1]), ARROW:
            self.assert_converges(mesh, "side1, side2: u_n = exact\nside3: u_n + (2 + x)*u = exact")

    def test_the_circle_is_exact(self):
        self.assertAlmostEqual(self.area_of(DISC), 0.81 * math.pi, delta=1e-12)

    def test_sides_count_from_the_first_vertex_either_way_round(self):
        """Heat flows from one side of a turned square to the opposite one, so u is linear."""
        turned = [(0, 0), (4, 3), (1, 7), (-3, 4)]
        for vertices, expected in (turned, 0.16), ([turned[0], *turned[:0:-1]], 0.12):
            text = problem(mesh=polygon(vertices) + "\np = 5", equation="u_xx + u_yy = 0",
                           boundary="all: u_n = 0\nside1: u = 0\nside3: u = 1")
            self.assertAlmostEqual(self.values_at(text, [(0, 1)])[0], expected, delta=1e-12)

    def test_a_comparison_holds_on_all_of_a_side_whatever_the_rounding(self):
        """u = x + y is 1 on the hypotenuse, and has u_n = -1 on the legs."""
        for boundary in "all: u_n = -1\nall where x + y >= 1: u = 1", "all: u = 1\nall where x + y < 1: u_n = -1":
            done = self.solve(problem(mesh="polygon = 0, 0, 1, 0, 0, 1\np = 6\nleaves = 3", equation="u_xx + u_yy = 0",
                                      boundary=boundary), "--probe", "0.1,0.2")
            self.assertAlmostEqual(float(rows_of(done.stdout)[0]["real"]), 0.3, delta=1e-11)
            self.assertNotIn("warning", done.stderr)

    def test_the_torsion_of_a_triangle(self):
        """Saint-Venant's solution is the product of the distances to the sides, over the height."""
        text = problem(mesh="polygon = -1, 0, 1, 0, 0, sqrt(3)\np = 8", equation="u_xx + u_yy = -1", boundary="all: u = 0")
        values = self.values_at(text, [(0, 3**-0.5), (0, 3**0.5), (0.2, 0)])
        numpy.testing.assert_allclose(values, [1 / 9, 0, 0], rtol=0, atol=1e-13)

    def test_refinement_takes_physical_points_and_resolves_a_corner(self):
        """Theory: at a corner of 270 degrees, the error near it falls like h^(2/3)."""
        text = problem(mesh="polygon = 2, 3, 1, 2, 3, 1, 4, 3, 3, 5, 1, 4\np = 8", equation="u_xx + u_yy = 0",
                       exact="u = hypot(x - 2, y - 3)^(2/3)*cos(2/3*atan2(y - 3, x - 2))")
        coarse, fine = (self.error_of(text, "--set", f"mesh.refine=2, 3, {levels}") for levels in (3, 9))
        self.assertAlmostEqual(math.log2(coarse / fine) / 6, 2 / 3, delta=0.05)

    def test_random_polygons_have_their_area(self):
        """Stars with up to 30 vertices, some at angles of a few degrees. The shoelace formula gives the area."""
        dice = random.Random(1)
        for _ in range(25):
            count = dice.randint(4, 30)
            around = [(2 * math.pi * (k + dice.uniform(0, 0.9)) / count, dice.uniform(0.1, 1)) for k in range(count)]
            x, y = numpy.array([(r * math.cos(angle), r * math.sin(angle)) for angle, r in around]).T
            self.assertAlmostEqual(self.area_of(polygon(zip(x.tolist(), y.tolist())) + "\np = 4"),
                                   (x * numpy.roll(y, -1) - y * numpy.roll(x, -1)).sum() / 2, delta=1e-9)

    def test_a_comb_is_cut_into_rectangles(self):
        comb = [(0, 0), (5, 0), (5, 2), (4, 2), (4, 1), (3, 1), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)]
        self.solve(problem(mesh=polygon(comb), equation="u_xx + u_yy = 0", exact="u = x*y"), says="Blocks: 8,")


class InTime(DomainTest):
    def test_each_kind_of_equation_is_solved(self):
        """p = 12 leaves about 1e-7 on the disc, whose blocks are largest; the tolerance is lower."""
        kinds = [("u_t = u_xx + u_yy - u*u_x", "u_n + u", ""),
                 ("u_t = ((1 + u^2/9)*u_x)_x + ((1 + u^2/9)*u_y)_y", "u_n + (2 + u)^4/50", ""),
                 ("i*u_t = -u_xx - u_yy + x*u", "u", "\nmethod = gauss"),
                 ("u_tt = u_xx + u_yy", "u_n", "")]
        for mesh in DISC, ARROW:
            for equation, condition, method in kinds:
                with self.subTest(mesh=mesh, equation=equation):
                    text = problem(mesh=mesh + "\np = 12", equation=equation, boundary=f"all: {condition} = exact",
                                   manufactured=f"u = cos(t)*{SMOOTH}", time="end = 0.3\ntolerance = 1e-8" + method)
                    self.assertLess(self.error_of(text), 1e-6)

    def test_nothing_grows_on_a_coarse_mesh_with_rough_data(self):
        """Gauss steps damp nothing, and resolve the mesh's fastest modes. Its largest value may be some times
        the data's, as waves focus; a mode that grew at a thousandth of its frequency would be beyond 1e6."""
        rough = "step(0.2 - hypot(x - 0.1, y))"
        for mesh, condition in (DISC, "u = 0"), (ARROW + "\nrefine = 0.2, 0, 1", "u_n + u = 0"):
            for equation, end in ("i*u_t = -u_xx - u_yy", 10), ("u_tt = u_xx + u_yy", 200):
                initial = f"u = {rough}" + "\nu_t = 0" * ("tt" in equation)
                self.solve(problem(mesh=mesh + "\np = 5", equation=equation, boundary="all: " + condition, initial=initial,
                                   time=f"end = {end}\nsteps = 10000\nmethod = gauss\nstages = 2"), "--no-estimate", draws=False)
                self.assertLess(abs(numpy.load(self.folder / "results/p.0010.npy")["u"]).max(), 100)

    def test_what_could_grow_is_refused(self):
        for mesh, equation in [(DISC + "\nnodes = chebyshev", "i*u_t = -u_xx - u_yy"),
                               (PENTAGON, "u_tt = (2 + x)*u_xx + u_yy"),
                               (PENTAGON, "u_tt = ((2 + x)*u_x)_x + (u_y)_y")]:
            initial = "u = 0" + "\nu_t = x" * ("tt" in equation)
            self.solve(problem(mesh=mesh, equation=equation, boundary="all: u = 0", initial=initial, time="end = 1\nsteps = 9"),
                       code=2, says="grow")

    def test_only_a_potential_that_does_not_separate_warns_beside_a_cut(self):
        mesh = "x = 0, 1, 2\ny = 0, 1, 2\nremove = 1, 2, 1, 2\nnodes = chebyshev\np = 8"
        for potential, warns in ("x^2 + y^2", False), ("x*y", True):
            done = self.solve(problem(mesh=mesh, equation=f"i*u_t + u_xx + u_yy = ({potential})*u", boundary="all: u = 0",
                                      initial="u = sin(pi*x)*sin(pi*y)", time="end = 0.01\nsteps = 2"), "--no-estimate", draws=False)
            self.assertEqual("grow slowly" in done.stderr, warns, potential)

    def test_an_insulated_polygon_keeps_its_heat(self):
        """The mesh is coarse, so it is the fluxes between blocks that balance. u tends to the mean of x, by theory."""
        text = problem(mesh=ARROW + "\np = 5\nrefine = 0.2, 0, 2", equation="u_t = ((2 + u)*u_x)_x + ((2 + u)*u_y)_y",
                       boundary="all: u_n = 0", initial="u = x", time="end = 30\ntolerance = 1e-9")
        self.assertAlmostEqual(self.values_at(text, [(0.5, 0)])[0], -0.1, delta=1e-8)


class Results(DomainTest):
    TEXT = problem(mesh=DISC + "\np = 7", equation=OPERATOR, manufactured="u = " + SMOOTH)

    def test_probes_have_estimates_and_may_lie_on_the_circle(self):
        done = self.solve(self.TEXT, "--probe", "0.1,-0.2", "--probe", "0.64,0.52")
        estimates = rows_of((self.folder / "results/p.estimate.csv").read_text())
        for row in rows_of(done.stdout):
            x, y = float(row["x"]), float(row["y"])
            error = abs(float(row["real"]) - math.sin(2 * x + 0.3) * math.exp(y))
            estimate, = (float(e["estimate"]) for e in estimates if e["x"] and float(e["x"]) == x)
            self.assertTrue(error < estimate < 1e-2, (error, estimate))
        self.solve(self.TEXT, "--probe", "0.9,0.5", code=2, says="outside")

    def test_meshio_reads_the_snapshot(self):
        self.solve(self.TEXT)
        grid = meshio.read(self.folder / "results/p.0000.vtu")
        x, y, _ = grid.points[grid.cells_dict["quad"]].T
        areas = (x * numpy.roll(y, -1, 0) - y * numpy.roll(x, -1, 0)).sum(0) / 2
        self.assertAlmostEqual(abs(areas).sum(), 0.81 * math.pi, delta=0.02)  # chords of 0.2 radians cut the arcs
        self.assertEqual((self.folder / "results/p.png").read_bytes()[:4], b"\x89PNG")

    def test_a_study_measures_the_order_in_h(self):
        """Theory gives p - 2, and the suite's rule allows 0.3 less."""
        text = problem(mesh=PENTAGON + "\np = 6", equation=OPERATOR, manufactured="u = " + SMOOTH)
        done = self.steklov("study", self.write("p.ini", text), "--refine", "leaves", "--levels", 4)
        self.assertGreater(float(re.search(r"Fitted order (\S+?),?\s", done.stdout + done.stderr)[1].rstrip(".")), 3.7)

    def test_bad_domains_are_refused_with_their_place(self):
        for mesh, words in [("disc = 0, 0", "disc takes X, Y, RADIUS"),
                            ("disc = 0, 0, -1", "p.ini:2:14: the radius must be positive"),
                            ("disc = 1e9, 0, 1", "too small for double precision"),
                            ("disc = 0, 0, 1\nx = 0, 1", "does not go with x"),
                            ("disc = 0, 0, 1\nleaves = 2, 3", "leaves"),
                            ("disc = 0, 0, 1\nrefine = 1, 1, 2", "outside"),
                            ("polygon = 0, 0, 1, 0, 1", "X, Y for each vertex"),
                            ("polygon = 0, 0, 1, 0", "vertices"),
                            ("polygon = 0, 0, 1, 1, 1, 0, 0, 1", "side1 meets side3"),
                            ("polygon = 0, 0, 1, 0, 2, 0", "p.ini:2:"),
                            ("file = none.msh", "there is no file")]:
            with self.subTest(mesh=mesh):
                self.solve(problem(mesh=mesh, equation="u_xx + u_yy = 1", boundary="all: u = 0"), code=2, says=words)

    def test_bad_sides_are_refused(self):
        for boundary, words in [("left: u = 0", "side1"), ("side6: u = 0", "side6"), ("side1: u = 0", "no boundary condition on the side"),
                                ("all: periodic", "periodic")]:
            with self.subTest(boundary=boundary):
                self.solve(problem(mesh=PENTAGON, equation="u_xx + u_yy = 1", boundary=boundary), code=2, says=words)


if __name__ == "__main__":
    main()
