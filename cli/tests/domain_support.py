"""What the tests of discs, polygons and Gmsh meshes share."""

import re

import numpy

from support import CommandTest, rows_of

SMOOTH = "sin(2*x + 0.3)*exp(y)"
OPERATOR = "(2 + x*y/2)*u_xx + u_xy/2 + u_yy + x*u_y - u = 0"


def problem(**sections):
    return "".join(f"[{name}]\n{text}\n" for name, text in sections.items())


class DomainTest(CommandTest):
    def solve(self, text, *arguments, **options):
        return self.steklov("run", self.write("p.ini", text), *arguments, **options)

    def error_of(self, text, *arguments):
        """The largest error at the nodes, of any unknown."""
        done = self.solve(text, "--no-estimate", *arguments, draws=False)
        return max(map(float, re.findall(r", error (\S+?),?\s", done.stdout)))

    def values_at(self, text, points, *arguments):
        probes = [word for x, y in points for word in ("--probe", f"{x},{y}")]
        done = self.solve(text, "--no-estimate", *probes, *arguments, draws=False)
        return numpy.array([float(row["real"]) for row in rows_of(done.stdout)])

    def area_of(self, mesh):
        """u is constant, and so the area."""
        self.solve(problem(mesh=mesh, equation="u_xx + u_yy - u + integral(1 + 0*u) = 0", boundary="all: u_n = 0"),
                   "--no-estimate", draws=False)
        return numpy.load(self.folder / "results/p.0000.npy")["u"].mean()

    def assert_converges(self, mesh, boundary):
        """A hundredfold for four more nodes is no fixed power of p: from 10 to 14 it would be p^-14."""
        text = problem(mesh=mesh, equation=OPERATOR, boundary=boundary, manufactured="u = " + SMOOTH)
        for nodes in "legendre", "chebyshev":
            errors = [numpy.inf]
            for p in range(6, 23, 4):
                errors.append(self.error_of(text, "--set", f"mesh.p={p}", "--set", f"mesh.nodes={nodes}"))
                self.assertLess(errors[-1], max(errors[-2] / 100, 1e-10), (nodes, errors))
                if errors[-1] < 1e-10:
                    break
            self.assertGreater(errors[1], 1e-7)  # so there was something to converge
            self.assertLess(errors[-1], 1e-10)
