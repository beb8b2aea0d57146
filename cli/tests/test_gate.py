"""The rules of steklov order, on series whose order is known; and on values that have no exact one.

STEKLOV_GATE_TABLES and STEKLOV_GATE_SEED give the seeded test another count and another first seed.
"""

import math
import os
import random
import re

from support import CommandTest, main, orders_in


def draw_table(seed):
    """(order, rows): e = C n^-q (1 + a (n0/n)^m) noise + floor, as printed.

    A table must show its order to be judged by it. So four rows are 50 times any floor and the last
    printed digit, they span a factor of 4, and without the noise their last rate is within 0.1."""
    draw = random.Random(seed)
    while True:
        order, first = draw.choice([0.5, 1, 1, 1.5, 2, 2, 2, 3, 4, 4, 5, 6]), draw.choice([4, 5, 8, 10, 16, 20])
        ratio, close = draw.choice([2, 2, 2, 1.5, 2**0.5, 3]), draw.uniform(1.05, 1.25)
        sizes = draw.choice([[round(first * ratio**k) for k in range(draw.randint(4, 10))]] * 3
                            + [[round(8 * first * close**k) for k in range(draw.randint(8, 30))], [first * k for k in range(2, draw.randint(9, 16))]])
        constant, term, power = 10**draw.uniform(-3, 0), draw.uniform(-0.5, 2), draw.choice([1, 2])
        errors = [constant * (sizes[0] / n)**order * (1 + term * (sizes[0] / n)**power) for n in sizes]
        level, noise = draw.choice([0, 10**draw.uniform(-15.5, -12)]), draw.choice([0, draw.uniform(0, 0.03)])
        floors = draw.choice([[level] * len(sizes), [level * draw.gauss(0, 1) for _ in sizes],
                              [level * draw.uniform(0.5, 1.5) * n / sizes[-1] for n in sizes]])
        form = draw.choice(["%.17g", "%.3e", "%.2e", "%.1e", "%.4g", "%.6f", "%.8f"])
        last = sum(e > 50 * max(level, 10.0**-int(form[2]) * (form[-1] == "f")) for e in errors) - 1
        if last >= 3 and sizes[last] >= 4 * sizes[0] and abs(math.log(errors[last - 1] / errors[last], sizes[last] / sizes[last - 1]) - order) < 0.1:
            return order, [(n, form % abs(e * draw.lognormvariate(0, noise) + f)) for n, e, f in zip(sizes, errors, floors)]


class Rules(CommandTest):
    def judge(self, rows, *arguments, size="--count", **options):
        table = self.write("t.csv", "n,e\n" + "".join(f"{n},{e}\n" for n, e in rows))
        return self.steklov("order", table, size, "n", "--error", "e", *arguments, **options).stdout

    def test_seeded_tables(self):
        first, count = int(os.environ.get("STEKLOV_GATE_SEED", 0)), int(os.environ.get("STEKLOV_GATE_TABLES", 2000))
        tables = {seed: draw_table(seed) for seed in range(first, first + count)}
        passed = {}
        for off in 0, 0.5, -0.5:
            self.write("t.csv", "seed,q,n,e\n" + "".join(f"{seed},{q + off},{n},{e}\n" for seed, (q, rows) in tables.items() for n, e in rows))
            printed = self.steklov("order", "t.csv", "--count", "n", "--error", "e", "--by", "seed", "--expect", "q", code=None).stdout.split("\n\n")
            self.assertEqual(len(printed), count)
            passed[off] = [series for series in printed if "PASS" in series]
        print(f"Of {count} tables, {count - len(passed[0])} fail falsely, and {len(passed[0.5] + passed[-0.5])} pass half a unit off.")
        self.assertFalse(passed[0.5] + passed[-0.5], "\n".join(passed[0.5] + passed[-0.5]))
        self.assertGreater(len(passed[0]), 0.98 * count)

    def test_closely_spaced_sizes(self):
        noisy = [(n, f"{n**-2 * (1 + 0.03 * (-1)**(n // 4)):.3e}") for n in range(40, 104, 4)]  # neighbours' rates are 0.5 to 3.5
        self.judge(noisy, "--expect", 2)
        self.judge(noisy, "--expect", 1.5, code=1)
        self.judge([(n, n**-2) for n in (100, 101, 102)], "--expect", 2)
        self.judge([(100, 1.1e-5), (105, 1.0e-5), (110, 9e-6)], "--expect", 2, code=1, says="unsure")

    def test_the_last_digit_hides_no_stall(self):
        sizes = [10 * 2**k for k in range(9)]
        self.judge([(n, f"{n**-2:.6f}") for n in sizes], "--expect", 2, says="last printed digit")
        self.judge([(n, f"{max(n**-2, 8e-6):.6f}") for n in sizes], "--expect", 2, code=1, says="stops falling")
        self.judge([(10, 0.8), (20, 0.4), (40, 0.2), (80, 0.1)], "--expect", 1)

    def test_steps_with_few_digits(self):
        self.judge([(f"{h:.3f}", h**2) for h in (1 / 3 / 2**k for k in range(9))], "--expect", 2, "--tolerance", 0.01, size="--step")
        self.judge([(f"{h:.2f}", h**2) for h in (0.1, 0.05, 0.02, 0.01)], "--expect", 2, "--tolerance", 0.01, size="--step")

    def test_errors_against_the_finest_run(self):
        for order in 1, 1.5, 2, 4:
            for sizes, reference in ([8, 16, 32, 64], 128), ([8, 16, 32, 64], 64), ([10, 20, 30, 50, 80], 120):
                rows = [(n, f"{n**-order - reference**-order:.4e}") for n in sizes]
                self.assertAlmostEqual(orders_in(self.judge(rows, "--expect", order))[0], order, delta=0.1)  # what a smaller rise leaves
                self.judge(rows, "--expect", order + 0.5, code=1)

    def test_a_rate_that_is_leaving_does_not_pass(self):
        sizes = [2**k for k in range(1, 7)]
        self.judge([(n, n**-2 - 0.005 / n + 2e-4 * (n == 8)) for n in sizes[1:]] + [(100, 2e-5)], "--expect", 3, code=1, says="rises ever faster")
        self.judge([(n, n**-2 + 1.5e-4) for n in sizes], "--expect", 1.6, code=1, says="falls ever faster")
        self.judge([(n, n**-2 + 7e-5) for n in sizes], "--expect", 2, code=1, says="barely within")

    def test_right_solvers_that_are_not_quite_settled_pass(self):
        self.judge(zip([8 * 2**k for k in range(7)], [8.446e-08, 1.677e-08, 2.298e-09, 2.046e-10, 1.431e-11, 9.218e-13, 5.806e-14]), "--expect", 4)
        self.judge([(10, "0.000071"), (15, "0.000014"), (22, "0.000003")], "--expect", 4, says="unsure")
        self.judge([(2**k, 4.0**-k * (50 if k == 3 else 1)) for k in range(9)], "--expect", 2)

    def test_a_steady_fall_is_no_rounding(self):
        for order, lower in (4, 1), (3, 1), (5, 2), (2, 1):
            for rows in range(13, 16):
                errors = [(2**k, 1e-11 * (2**(-order * (k - 8)) + 2**(-lower * (k - 8)))) for k in range(1, rows)]
                self.judge(errors, "--expect", order, code=1)

    def test_too_high_an_order_is_explained(self):
        self.judge([(n, n**-4) for n in (4, 8, 16)], "--expect", 3, code=1, says="superconverge")
        self.assertNotIn("superconverge", self.judge([(n, n**-2) for n in (4, 8, 16)], "--expect", 3, code=1))


class Values(CommandTest):
    def judge(self, sizes, values, *arguments, **options):
        table = self.write("t.csv", "n,v\n" + "".join(f"{n},{v}\n" for n, v in zip(sizes, values)))
        printed = self.steklov("order", table, "--count", "n", "--value", "v", *arguments, **options).stdout
        return re.findall(r"Observed order (\S+)\. Extrapolated value (\S+)\.\nGrid convergence index (\S+) %", printed)

    def test_the_three_examples_of_celik_et_al(self):
        for sizes, values, figures, says in [
            ((18000, 8000, 4500), (6.063, 5.972, 5.863), (1.53, 6.1685, 2.2), ""),
            ((18000, 4500, 980), (10.7880, 10.7250, 10.6050), (0.75, 10.8801, 1.1), ""),
            ((18000, 4500, 980), (6.0042, 5.9624, 6.0909), (1.51, 6.0269, 0.5), "oscillate"),
        ]:
            (found,) = self.judge(sizes, values, "--dimension", 2, says=says)
            self.assertEqual(tuple(round(float(f), digits) for f, digits in zip(found, (2, 4, 1))), figures)  # as they print them

    def test_any_ratios_give_the_order_and_the_limit(self):
        for sizes in (10, 20, 40), (10, 14, 90), (10, 70, 95), (5, 9, 14, 31, 60):
            for order in 0.5, 2, 5:
                (found,) = self.judge(sizes, [-3 + 7 * n**-order for n in sizes], "--expect", order, "--tolerance", 1e-4)
                self.assertEqual(float(found[1]), -3)

    def test_what_does_not_converge_is_named_and_never_passes(self):
        for values, says in [((1, 1.1, 1.5), "values diverge"), ((1, 2, 3), "values diverge"), ((1, 1.1, 0.7), "oscillate and diverge"),
                             ((1, 1.1, 1.1), "does not change")]:
            self.assertEqual(self.judge((10, 20, 40), values, says=says), [])
            self.judge((10, 20, 40), values, "--expect", 2, code=1)
        self.judge((10, 20, 40), (1.16, 1, 1.04), "--expect", 2, code=1, says="oscillate")
        self.assertEqual(self.judge((10, 100, 130), [math.log(n) for n in (10, 100, 130)], says="diverge"), [])  # though its changes shrink
        self.judge((10, 20), (1, 2), code=2)
        self.judge((10, 20, 40, 80, 160, 320), ("1.900", "1.600", 1.525, 1.534, 1.543, 1.552), "--expect", 2, code=1, says="diverge")
        self.judge((10, 20, 40, 80), ("1.10000", 1.05, 1.025, 1.019), "--expect", 2, code=1, says="not settled")

    def test_changes_in_the_last_digits_are_set_aside(self):
        sizes = [2**k for k in range(1, 13)]
        self.judge(sizes, [f"{1 + n**-2 / 3:.6f}" for n in sizes], "--expect", 2, "--plot", "v.png", says="too small a change")
        self.judge(sizes, [1 + n**-6 / 3 for n in sizes], "--expect", 6, says="too small a change")


if __name__ == "__main__":
    main()
