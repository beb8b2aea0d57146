"""steklov compare: tables whose errors are planted, against formulas and against Steklov's solution."""

import cmath
import math

from solver_support import OWN
from support import CommandTest, main, rows_of

PLANE = "[mesh]\nx = 0, pi\ny = 0, 1\n[equation]\nu_t = (u*u_x)_x + v\nv_t = u_yy\n[manufactured]\nu = t*sin(x) + y\nv = x*y\n[time]\nend = 2\n"
POINTS = [(0, 0), (1, 0.5), (2, 0.25), (math.pi, 1)]
HEAT = OWN.replace("1e-10", "1e-12")

PRINTED = 1e-6  # the share to which the errors are printed


def plane_table(header="x,y,u,v", row="{x},{y},{u},{v}", points=POINTS):
    """u is off by 0.004 at the first point and by -0.002 at the second; v is off by 0.001 at all."""
    return header + "\n" + "".join(row.format(x=x, y=y, u=2 * math.sin(x) + y + [4e-3, -2e-3, 0, 0][k], v=x * y + 1e-3) + "\n"
                                   for k, (x, y) in enumerate(points))


def heat_table(error):
    return "x u\n" + "".join(f"{x} {math.exp(-1) * math.sin(x) + error}\n" for x in (0.1, 0.9, 1.7, 2.5))


class Compare(CommandTest):
    def compare(self, problem, table, *arguments, **options):
        done = self.steklov("compare", self.write("p.ini", problem), self.write("t.csv", table), *arguments, **options)
        self.warned = "warning" in done.stderr
        return {row.pop("field"): {key: float(value) for key, value in row.items()} for row in rows_of(done.stdout)}

    def test_planted_errors_in_any_layout(self):
        for table in [plane_table(), plane_table("# V  U  Y  X", "{v} {u} {y} {x}"), plane_table("", "{x} {y} {u} {v}"),
                      plane_table("id;x;y;u_x;u;v", "7;{x};{y};9;{u};{v}").replace(".", ","),
                      plane_table("time,x,y,u,v", "1,{x},{y},0,0\n1.9999999999999996,{x},{y},{u},{v}"),
                      plane_table().replace(repr(math.pi) + ",", "3.1416,")]:
            errors = self.compare(PLANE, table)
            self.assertEqual(list(errors["u"]), ["points", "largest", "rms", "reference_error"])
            for field, expected in ("u", [4, 4e-3, math.sqrt(5e-6), 0]), ("v", [4, 1e-3, 1e-3, 0]):
                for found, wanted in zip(errors[field].values(), expected):
                    self.assertAlmostEqual(found, wanted, delta=PRINTED * wanted, msg=table)

    def test_a_damaged_first_row_or_an_accountant_s_minus_is_refused(self):
        self.compare(HEAT, "x,u\nn/a,0.5\n0.1,0\n0.2,0\n0.3,0\n", code=2, says=":2: x is 'n/a'")
        self.compare(HEAT, "x,u\n0.1,0\n0.2,(0.5)\n0.3,0\n", code=2, says="with its sign")
        self.assertEqual(self.compare(HEAT, "x,u\nm,1\n0.1,0\n0.2,0\n0.3,0\n")["u"]["points"], 3)

    def test_a_bound_and_a_choice_of_fields(self):
        self.compare(PLANE, plane_table(), "--within", 2.3e-3)
        self.compare(PLANE, plane_table(), "--within", 2.2e-3, code=1)
        self.assertEqual(list(self.compare(PLANE, plane_table("x,y,v", "{x},{y},{v}"), "--fields", "v", "--within", 1.1e-3)), ["v"])

    def test_complex_values_and_an_unknown_named_T(self):
        problem = "[equation]\ni*T_t + T_xx = 0\n[exact]\nT = exp(i*(x - t))\n[time]\nend = 1\n"
        values = [(x, cmath.exp(1j * (x - 1)) + 3e-3 - 4e-3j) for x in (0, 1, 2.5)]
        for header, row in [("x,T_real,T_imag", "{0},{1.real},{1.imag}"), ("x,im,re", "{0},{1.imag},{1.real}"), ("x T", "{0} {1}"),
                            ("", "{0}+0i,{1.real}{1.imag:+}i"), ("# x T", " ({0}+0.0j)  {1}"), ("", "  {0}  ({1.real},{1.imag})"), ("", "{0} {1.real} {1.imag}")]:
            errors = self.compare(problem, header + "\n" + "".join(row.format(*value) + "\n" for value in values))
            self.assertAlmostEqual(errors["T"]["rms"], 5e-3, delta=PRINTED * 5e-3)

    def test_an_unknown_that_is_left_out_is_not_the_time(self):
        errors = self.compare(PLANE.replace("v", "T"), plane_table("x,y,u,T"), "--fields", "u")
        self.assertEqual(errors["u"]["points"], 4)

    def test_our_solution_has_ten_digits_and_says_so(self):
        errors = self.compare(HEAT, heat_table(1e-8), "--within", 1.1e-8)["u"]
        self.assertFalse(self.warned)
        self.assertTrue(0 < errors["reference_error"] < 1e-10)
        self.assertAlmostEqual(errors["rms"], 1e-8, delta=errors["reference_error"])

    def test_a_coarse_reference_gives_no_verdict(self):
        coarse = ("--set", "mesh.p=5")
        errors = self.compare(HEAT, heat_table(0), *coarse, says="warning: no verdict on u")["u"]
        self.assertGreater(errors["reference_error"], errors["rms"] / 3)  # what the estimate promises
        self.compare(HEAT, heat_table(0), *coarse, "--within", 1, code=1, says="--set mesh.p=9")
        self.compare(HEAT, heat_table(0), says="no verdict")

    def test_what_cannot_be_compared_is_named(self):
        for table, says in [
            (plane_table(points=POINTS[:2]), "too few points: 2"),
            (plane_table(points=POINTS[:2] * 2), "too few points: 2"),
            (plane_table() + "1,1,nan,0\n", "t.csv:6: u is 'nan'"),
            (plane_table() + "1,1,0.2", "t.csv:6: v is ''"),
            (plane_table() + "1,1.01,0,0\n", "t.csv:6: the point (1, 1.01) is outside"),
            (plane_table("x,y,u,w"), "no column 'v'"),
            (plane_table("x,y,u,v,u", "{x},{y},{u},{v},0"), "2 columns that 'u' could mean"),
            (plane_table("x,z,u,v"), "numbers in the columns x, y, u, v, but has x, z, u, v"),
            (plane_table("x,y,u_error,v"), "no column 'u'"),
            (plane_table() + plane_table("x,y,w,v"), "t.csv:7: the header above lacks"),
            (plane_table() + plane_table(), "more than once"),
            ("x,y,u,v\nleft,0,1,1\nx,y,u,v\n", "numbers in the columns"),
            (plane_table("t,x,y,u,v", "1.9,{x},{y},{u},{v}"), "no rows at the end time, 2"),
            (plane_table("", "{x} {y} {u} {v} 0"), "numbers in the columns x, y, u, v"),
            ("", "numbers in the columns"),
        ]:
            self.assertEqual(self.compare(PLANE, table, code=2, says=says), {})
        self.compare(PLANE.replace("end = 2", ""), plane_table(), code=2, says="needs an end")
        self.compare(PLANE, plane_table(), "--set", "mesh.remove=0.5, 1.5, 0.4, 0.6", code=2, says="(1, 0.5) is outside")
        self.compare(HEAT.replace("u_xx", "u_x"), heat_table(0), code=2, says="Steklov's is the reference")
        self.compare(HEAT, "x u\n0.5 0.176\n1 0.310\n2 0.335\n", says="printed digits")


if __name__ == "__main__":
    main()
