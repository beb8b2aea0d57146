"""Radau and Gauss steps, waves and the user's own pair, as problem files ask for them."""

import math
import random
import re

from support import SOURCE, CommandTest, main, orders_in, rows_of

HEAT = """
[mesh]
x = 0, 2
leaves = 4
p = 18
[equation]
u_t = u_xx
[manufactured]
u = sin(3*x + 12*t)
[time]
end = 1
steps = 8
"""

STRING = """
[mesh]
x = 0, pi
leaves = 2
[equation]
u_tt = 4*u_xx
[boundary]
all: u = 0
[initial]
u = sin(x)
u_t = 6*sin(3*x)
[time]
end = 1
steps = 20
"""

# The solution rises by the pulse's integral.
PULSE = """
[mesh]
x = 0, 2
[equation]
u_t = u_xx + exp(-((t - 0.33)/1e-5)^2)/1e-5
[boundary]
all: u_n = 0
[initial]
u = 300
[time]
end = 1
steps = 8
"""

TABLEAUX = (SOURCE / "reference" / "tableaux.csv").read_text(encoding="utf-8")


def published(order):
    """That pair's rows, under the header."""
    return "".join(line for line in TABLEAUX.splitlines(True) if not line.startswith("ARK") or line[3] == str(order))


def settings(*entries):
    return [word for entry in entries for word in ("--set", entry)]


class MethodTest(CommandTest):
    def solve(self, text, *entries, **options):
        return self.steklov("run", self.write("p.ini", text), "--no-estimate", *settings(*entries), **options)

    def error(self, text, *entries, **options):
        self.solve(text, *entries, **options)
        return float(rows_of((self.folder / "results" / "p.run.csv").read_text())[-1]["error"])

    def value(self, text, *entries):
        done = self.steklov("run", self.write("p.ini", text), "--probe", 1, *settings(*entries))
        self.assertNotIn("warning", done.stderr)
        return float(rows_of(done.stdout)[0]["real"])


class Collocation(MethodTest):
    def test_the_independent_errors_are_met(self):
        table = rows_of((SOURCE / "reference" / "independent" / "collocation.csv").read_text())
        rows = [row for row in table if row["problem"] == "heat" and row["steps"] == "8"]
        self.assertEqual(len(rows), 8)
        for row in rows:
            entries = [f"time.{key}={row[key]}" for key in ("method", "stages", "formulation")]
            self.assertLess(self.error(HEAT, *entries), 1.5 * float(row["error"]))

    def test_a_study_finds_two_orders_above_the_stages(self):
        done = self.steklov("study", self.write("p.ini", HEAT + "method = radau\n"), "--refine", "time",
                            "--set", "time.steps=4", "--expect", 7, says="hold 5 stages to an order of about 7")
        self.assertIn("by 5-stage Radau IIA steps at order 9", done.stdout)

    def test_a_gauss_step_sees_a_pulse(self):
        """A step ends on the peak, and no Gauss stage lies there."""
        for method in "gauss", "radau":
            self.assertAlmostEqual(self.value(PULSE, f"time.method={method}", "time.tolerance=1e-6"),
                                   300 + math.sqrt(math.pi), delta=2e-6)  # the tolerance, times the range

    def test_a_method_that_is_set_replaces_the_keys_of_another(self):
        done = self.solve(HEAT + "order = 5\nnonlinear = explicit\n", "time.method=gauss", "equation.u_t=u_xx - u^3",
                          says="iterated: -u^3")
        self.assertNotIn("no effect", done.stdout + done.stderr)
        self.solve(HEAT + "method = Radau\nstages = 3\n", "time.method=ark", says="at order 4")

    def test_keys_that_do_not_fit_the_method_are_named(self):
        self.solve(HEAT + "method = radau\norder = 5\n", says="order is for method = ark")
        for lines, words in (("method = ark\nstages = 3", "stages go with method"), ("method = gauss\nstages = 9", "from 1 to 8"),
                             ("method = rado", "method is ark, radau, gauss or"), ("method = .", "there is no file"),
                             ("method = radau\nnonlinear = explicit", "no explicit table")):
            self.solve(HEAT + lines, "equation.u_t=u_xx - u^3", code=2, says=words)


class Waves(MethodTest):
    # Five Gauss stages miss the faster mode by (5!)^2 / (10! 11!) 0.3^11 a step, which is below rounding;
    # and 16 nodes a leaf leave 1e-10.
    def test_a_string_starts_from_its_shape_and_its_velocity(self):
        exact = math.sin(1) * math.cos(2) + math.sin(3) * math.sin(6)
        self.assertAlmostEqual(self.value(STRING), exact, delta=1e-9)
        self.solve(STRING, says="by 5-stage Gauss steps")
        self.solve(STRING, says="Legendre")
        for line in "u_xx = u_tt/4", "4*u_xx - u_tt = 0", "(1 + x)*u_tt = 4*(1 + x)*u_xx", "i*u_tt = 4*i*u_xx":
            self.assertAlmostEqual(self.value(STRING.replace("u_tt = 4*u_xx", line)), exact, delta=1e-9)

    def test_damping_coupling_and_varying_factors_keep_the_manufactured_solution(self):
        for lines in ("u_tt + 3*u_t = u_xx", "u_tt + x*u_t + u_t^3/100 = ((1 + x)*u_x)_x", "(2 + x)*u_tt = u_xx - t*u",
                      "u_tt = u_xx - v_x\nv_t = v_xx - u_t"):
            text = HEAT.replace("u_t = u_xx", lines).replace("steps = 8", "tolerance = 1e-8")
            text = text.replace("[time]", "v = cos(x - t)\n[time]") if "v" in lines else text
            self.assertLess(self.error(text), 1e-8, lines)

    def test_a_stiff_source_does_not_loosen_the_tolerance_of_a_slow_mode(self):
        """The source is 1e5 in size, but the stiffness holds it. The mean swings freely, so its errors add up."""
        text = STRING.replace("4*u_xx", "1e5*u_xx").replace("u = 0", "u_n = 0").replace("steps = 20", "tolerance = 1e-6")
        text = re.sub(r"\[initial\].*\n.*\n.*", "[manufactured]\nu = sin(t)*(1 + cos(x)) + cos(x)", text)
        self.assertLess(self.error(text, "time.end=20", "time.method=radau", "time.stages=3"), 1e-6)

    def test_a_stiff_damping_that_varies_needs_no_iteration(self):
        text = HEAT.replace("u_t = u_xx", "(2 + x)*u_tt + 1000*x^2*u_t = u_xx").replace("steps = 8", "steps = 16")
        order = math.log2(self.error(text, says="Solves: 48.") / self.error(text, "time.steps=32"))
        self.assertGreater(order, 5 - 0.3)  # the stage order, by the rule of the suite

    def test_a_study_of_a_driven_wave_blames_no_mesh(self):
        self.steklov("study", self.write("p.ini", HEAT.replace("u_t =", "u_tt =") + "method = radau\nstages = 3\n"),
                     "--refine", "time", "--expect", 5)

    def test_what_is_no_wave_is_refused(self):
        for old, new, words in (("u_t = 6*sin(3*x)", "", "no initial velocity"), ("4*u_xx", "-u_xx", "ill posed"),
                                ("u_tt =", "(t - 1)*u_tt =", "ill posed"), ("u_tt =", "u_t =", "that has _tt"),
                                ("u_tt =", "u_tt + u_ttt =", "no higher ones"),
                                ("steps", "method = ark\nsteps", "needs the method gauss or radau")):
            self.solve(STRING.replace(old, new), code=2, says=words)

    def test_a_velocity_that_contradicts_the_exact_solution_is_named(self):
        self.solve(STRING + "[exact]\nu = sin(x)*cos(2*t)\n", says="warning: the initial velocity data of u differ")

    def test_an_unknown_may_be_called_u_tt(self):
        text = HEAT.replace("u_t = u_xx", "u_t = u_xx + u_tt\nu_tt_t = u_tt_xx").replace("[time]", "u_tt = x\n[time]")
        self.solve(text, says="explicit: u_tt")

    def test_export_gives_the_initial_velocity(self):
        done = self.steklov("export", self.write("p.ini", HEAT.replace("u_t =", "u_tt =")), "--language", "python")
        functions = {}
        exec(done.stdout, functions)
        self.assertAlmostEqual(functions["initial_u_t"](1, 0, 5), 12 * math.cos(3), delta=1e-13)
        self.assertAlmostEqual(functions["forcing_u"](1, 0, 0), -135 * math.sin(3), delta=1e-12)


class OwnPair(MethodTest):
    def test_a_published_pair_from_a_file_has_its_order_and_its_results(self):
        for order in 3, 4, 5:
            self.write("pair.csv", published(order))
            own = self.error(HEAT + "method = pair.csv\n", "equation.u_t=u_xx - u^3", says=f"stages and order {order}")
            self.assertEqual(own, self.error(HEAT, f"time.order={order}", "equation.u_t=u_xx - u^3"))

    def test_the_pair_of_the_manual_shows_its_order_reduction(self):
        page = (SOURCE / "docs" / "stepping.md").read_text(encoding="utf-8")
        (self.folder / "sub").mkdir()
        self.write("sub/my pair.csv", re.search(r"^```csv\n(.*?)^```", page, re.M | re.S)[1])
        file = self.write("sub/p.ini", HEAT + "method = my pair.csv\n")
        self.steklov("study", file, "--refine", "time", "--set", "time.steps=64", "--expect", 2, "--jobs", 2,
                     says="has 3 stages and order 2")
        self.write("sub/my pair.csv", published(5))
        done = self.steklov("study", file, "--refine", "time", *settings("time.steps=64", "time.formulation=stage"),
                            says="The pair has order 5, but stage order 2")
        self.assertAlmostEqual(orders_in(done.stdout)[0], 3, delta=0.3)  # as in moving_boundary.csv

    def test_a_slip_lowers_the_order_that_is_reported(self):
        self.write("pair.csv", published(4).replace("b,2,,0\n", "b,2,,1e-6\n").replace("b,6,,0.25", "b,6,,0.249999"))
        self.solve(HEAT + "method = pair.csv\n", says="has 6 stages and order 1\n    its next order conditions fail by up to 5.0e-07")

    def test_a_pair_without_a_stage_at_the_end_sees_a_pulse(self):
        self.write("pair.csv", "part,i,j,value\na_implicit,2,2,1/2\nb,2,,1\nb_embedded,1,,1\n")
        self.assertAlmostEqual(self.value(PULSE, "time.method=pair.csv", "time.tolerance=1e-3"),
                               300 + math.sqrt(math.pi), delta=2e-3)  # the tolerance, times the range

    def test_a_pair_that_is_not_a_stable_brings_a_warning(self):
        self.write("pair.csv", "part,i,j,value\na_implicit,2,1,0.6\na_implicit,2,2,0.4\nb,1,,0.6\nb,2,,0.4\n")
        self.solve(HEAT + "method = pair.csv\n", says="warning: the pair is not A-stable")

    def test_files_as_spreadsheets_save_them(self):
        text = published(3)
        self.write("pair.csv", text)
        expected = self.error(HEAT + "method = pair.csv\n")
        rows = [line.split(",") for line in text.splitlines() if not line.startswith("#")]
        for data in (("\ufeff" + text.replace("\n", "\r\n") + ",,,,\r\n").encode(),
                     ("sep=;\n" + "\n".join(";".join(row).replace(".", ",") for row in rows)).encode(),
                     "\n".join("\t".join(reversed(row)).upper() for row in rows).encode("utf-16"),
                     "\n".join(", ".join(f'"{cell}"' for cell in row[1:]) for row in rows).encode()):
            (self.folder / "pair.csv").write_bytes(data)
            self.assertEqual(self.error(HEAT + "method = pair.csv\n"), expected)

    def test_a_bad_file_is_refused_with_its_place(self):
        good = published(3)
        for text, words in ((TABLEAUX, "a file holds one pair"), ("", "it must have from 2"), ("a,b\n1,2\n", "pair.csv:1:1"),
                            (good + ",b,1,,1\n", "given twice"), (good + ",d,1,,1\n", "unknown part 'd'"),
                            (good + ",b,0,,1\n", "from 1 to"), (good + ",b,5,1,1\n", "leave j empty"),
                            (good + ",b,5,,many\n", "unknown name"), (good + ",b,5\n", "3 cells"),
                            (good + ",a_implicit,1,2,1\n", "pair.csv: a_implicit(1, 2) lies above")):
            self.write("pair.csv", text)
            self.solve(HEAT + "method = pair.csv\n", code=2, says=words)
        self.write("pair.csv", re.sub(r".*b_embedded.*\n", "", good))
        self.solve(HEAT + "method = pair.csv\n", "time.tolerance=1e-6", code=2, says="has no b_embedded")

    def test_no_damage_to_a_file_gives_a_crash(self):
        dice = random.Random(1)
        for _ in range(40):
            data = bytearray(published(3).encode())
            for _ in range(dice.randint(1, 3)):
                data[dice.randrange(len(data))] = dice.choice(b'\0\n",;#-19e\xff')
            (self.folder / "pair.csv").write_bytes(data)
            self.solve(HEAT + "method = pair.csv\n[output]\nsnapshots = 1", code=None)


if __name__ == "__main__":
    main()
