"""steklov order: its judgement, and the tables that it takes."""

import resource
import unittest

from support import AWKWARD, CommandTest

STEPS = [2.0**-k for k in range(1, 13)]
PLAIN = "h,error\n0.25,6.25e-2\n0.125,1.5625e-2\n0.0625,3.90625e-3\n"


class Order(CommandTest):
    def order(self, text, *arguments, columns=("--step", "h", "--error", "error"), encoding="utf-8", **options):
        (self.folder / "t.txt").write_bytes(text.encode(encoding))
        return self.steklov("order", "t.txt", *columns, *arguments, **options).stdout

    def judge(self, error, *arguments, steps=STEPS, **options):
        return self.order("h,error\n" + "".join(f"{h!r},{error(h)!r}\n" for h in steps), *arguments, **options)

    def test_the_gate_is_two_sided(self):
        for expected, code in (1.6, 1), (1.8, 0), (2.2, 0), (2.4, 1):
            self.order(PLAIN, "--expect", expected, code=code)
        self.order(PLAIN, "--expect", 2.2, "--tolerance", 0.1, code=1)

    def test_any_ratios_and_any_order_of_rows(self):
        self.judge(lambda h: 5 * h**3, "--expect", 3, "--tolerance", 1e-6, steps=[0.1, 0.7, 0.013, 0.3])

    def test_start_and_floor_are_set_aside_and_named(self):
        printed = self.judge(lambda h: min(h**5, 2e-5) + 3e-16 / h**0.5, "--expect", 5, "--tolerance", 0.1)
        self.assertIn("pre-asymptotic", printed.splitlines()[1])
        self.assertIn("rounding floor", printed.splitlines()[12])
        self.judge(lambda h: h**4 if h > 0.01 else 0.0, "--expect", 4, says="rounding floor")

    def test_lost_order_and_a_high_stall_never_pass(self):
        self.judge(lambda h: h**4 + 1e-3 * h**2, "--expect", 4, code=1)
        self.judge(lambda h: h**4 + 1e-6 * h, "--expect", 4, code=1)
        self.judge(lambda h: h**2 + 1e-4, "--expect", 2, code=1, says="too high for rounding")
        self.judge(lambda h: h**2 + 1e-4, "--expect", 2, "--floor", 1e-4, says="given floor")

    def test_an_error_that_rises_from_its_floor_never_passes(self):
        for floor in 0.0, 1e-15, 1e-8:
            self.judge(lambda h: 1e-2 if h < 3e-4 else h**4 if h > 0.02 else floor, "--expect", 4, code=1, says="rises far above")
        self.judge(lambda h: 50.0 if h < 3e-4 else h**2, "--expect", 2, "--floor", 1e-6, code=1, says="rises far above")
        self.judge(lambda h: h**6 + 1e-16 / h**2, "--expect", 6)  # rounding that grows

    def test_an_unstable_start_does_not_raise_the_floor(self):
        self.judge(lambda h: 3e12 if h > 0.3 else h**2, "--expect", 2, says="pre-asymptotic")
        self.judge(lambda h: 1e4 if h > 0.3 else max(h**2, 1e-4), "--expect", 2, code=1, says="too high for rounding")
        self.judge(lambda h: 1e4 if h > 0.3 else min(0.07, 5 * h**2) + 2e-5, "--expect", 2, code=1, says="too high for rounding")
        self.judge(lambda h: 1e9 * max(h**5, 1e-14), "--expect", 5, says="rounding floor")

    def test_rounding_may_raise_a_rate_and_may_grow(self):
        self.judge(lambda h: h**4 / 300 - 8e-16 * (h > 5e-4), "--expect", 4, "--tolerance", 0.05)
        self.judge(lambda h: h**2 / 14 + 1e-16 / h**2, "--expect", 2, steps=[0.5 / 10**k for k in range(7)])
        self.judge(lambda h: h**2 / 14 + 6e-8 / h**2, "--expect", 2, "--floor", 1e-4)

    def test_the_scale_tells_what_rounding_is(self):
        self.judge(lambda h: 1e-9 * max(h**2, 1e-3), "--expect", 2, "--scale", 1e-9, code=1, says="too high for rounding")
        self.judge(lambda h: 1e-14 * h**2, "--expect", 2)

    def test_an_error_that_vanishes_is_noted(self):
        self.order(PLAIN + "0.03125,0\n", "--expect", 2, says="vanishes far sooner")

    def test_too_few_usable_rows_are_an_error(self):
        for arguments in (), ("--expect", 2):
            self.judge(lambda h: h**2, *arguments, steps=STEPS[:2], code=2, says="too few usable rows")
            self.judge(lambda h: 1e-15, *arguments, code=2, says="too few usable rows")
            self.order("h,error\n", *arguments, code=2)

    def test_series_and_their_own_orders(self):
        text = "q,n,error\n" + "".join(f"{q},{n},{n**-q}\n" for n in (10, 20, 40) for q in (2, 3))
        counts = ("--count", "n", "--error", "error")
        self.order(text, "--by", "q", "--expect", "q", columns=counts, says="q = 3")
        self.order(text, "--by", "q", "--expect", 2, columns=counts, code=1, says="1 of 2 series")
        self.order(text, columns=counts, code=2, says="t.txt:3: a second row with n = 10")

    def test_tables_as_they_come(self):
        expected = self.order(PLAIN)
        for text in [
            "sep=;\r\nh;error;\r\n0,25;6,25E-02;\r\n;;\r\n0,125;0,015625;\r\n0,0625;0,00390625;\r\n",
            "Table of h and error\n\nH\tError\n1/4\t0.625D-01\n1/8\t1.5625d-2\n1/16\t3.90625(-3)\nDone.\n",
            "# run 7\n#   h   rate   error\n  2^-2         6.25e-2\n  2^-3  2.00   1.5625e-2\n  2^-4  2.00   3.90625e-3\n",
            "| h | error |\n|---|---|\n| 0.25 | 6.25e−2 |\n| 0.125 | 1.5625×10^-2 |\n| 0.0625 | 3.90625e-3 |\n",
            '"h","error"\n"s","m"\n"0,25","0,0625"\n"0,125","0,015625"\n% note\n"h","error"\n"0,0625","0,00390625"',
            "h error rate\n0.25 6.25e-2\n0.125 1.5625e-2 2\n0.0625 3.90625e-3 2\n",
            "h\t\terror\t\tother\trate\n0.25\t6.25e-2\t9\n0.125\t1.5625e-2\t9\t2\n0.0625\t3.90625e-3\t9\t2\n",
            "h error\n0.25 6.25e-2 # coarse\n# error and h\n0.125 1.5625e-2\nerror h\n3.90625e-3 0.0625\n",
            "        h       error\n0  0.2500  0.06250000\n1  0.1250  0.01562500\n2  0.0625  0.00390625\n",
            '"h" "error"\n"1" 0.25 0.0625\n"2" 0.125 0.015625\n"3" 0.0625 0.00390625\n',
        ]:
            for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-be":
                self.assertEqual(self.order(text, encoding=encoding), expected, text)
        self.order(PLAIN.partition("\n")[2], "--expect", 2, columns=("--step", 1, "--error", 2))
        self.order("# 3 runs, 2 columns\n" + PLAIN.partition("\n")[2].replace(",", " "), "--expect", 2, columns=("--step", 1, "--error", 2))
        self.order("cells   L2 error\n512     4e-4\n1,024   1e-4\n2,048   2.5e-5\n", "--expect", 2, "--tolerance", 1e-6,
                   columns=("--count", "cells", "--error", "L2 error"))

    def test_a_grid_counts_as_one_of_its_sides(self):
        counts = ("--count", "n", "--error", "error")
        for grid in "{0}x{0}", "{0} × {0} × {0}", "{0}^2", "{0}³":
            self.order("n,error\n" + "".join(f"{grid.format(n)},{n**-2}\n" for n in (8, 16, 32)), "--expect", 2, columns=counts)
        self.order("n,error\n2^2,4\n2^3,1\n2^4,0.25\n", "--expect", 2, columns=counts)
        self.order("n,error\n8x4,4\n16x8,1\n32x16,0.25\n", columns=counts, code=2, says="'8x4', a grid")

    def test_no_row_is_lost_without_a_header(self):
        self.order("10  4e-2       9\n20  1e-2  2.0  9  1.0\n40  2.5e-3  2.0  9  1.0\n", "--expect", 2, columns=("--count", 1, "--error", 2))

    def test_what_is_wrong_or_ambiguous_is_named(self):
        for old, new, says in [
            ("3.90625e-3", "NaN", "t.txt:4: error is 'NaN'"),
            ("3.90625e-3", "", "t.txt:4: error is ''"),
            ("0.125", "0,125", "t.txt:3: the cells do not fit"),
            ("0.125", "1/8th", "t.txt:3: h is '1/8th'"),
            ("0.25", "n/a", "t.txt:2: h is 'n/a'"),
            ("0.25", "#DIV/0!", "t.txt:2: h is '#DIV/0!'"),
            ("0.125", "#N/A", "t.txt:3: h is '#N/A'"),
            ("0.125", "#NV", "t.txt:3: h is '#NV'"),
            ("0.0625,3.90625e-3", "****,******", "t.txt:4: h is '****'"),
            ("0.0625,3.90625e-3", "####,####", "t.txt:4: h is '####'"),
            ("3.90625e-3", "0.0039(2)", "t.txt:4: error is '0.0039(2)'"),
            ("0.125", "-0.125", "must be positive"),
            ("0.25", '"1,024"', "may be a decimal mark or separate thousands"),
            ("error", "errors", "did you mean 'errors'?"),
        ]:
            self.order(PLAIN.replace(old, new), "--expect", 2, code=2, says=says)

    def test_awkward_names_reach_the_plot_as_text(self):
        (self.folder / AWKWARD).mkdir()
        text = f"h\t{AWKWARD}\tkind\n" + "".join(f"{h}\t{h * h}\t{AWKWARD}\n" for h in STEPS)
        for name, start in ("plot.png", b"\x89PNG"), ("plot.pdf", b"%PDF"):
            self.order(text, "--by", "kind", "--plot", f"{AWKWARD}/{name}", columns=("--step", "h", "--error", AWKWARD), says=AWKWARD)
            self.assertEqual((self.folder / AWKWARD / name).read_bytes()[:4], start)
        whole = self.contents(AWKWARD)
        for name in whole:
            self.order(PLAIN, "--plot", f"{AWKWARD}/{name}", code=3,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
        self.assertEqual(self.contents(AWKWARD), whole)
        self.order(PLAIN, "--plot", "plot.svg", code=2, says="must end in .png or .pdf")


if __name__ == "__main__":
    unittest.main()
