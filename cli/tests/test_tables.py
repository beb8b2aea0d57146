"""steklov order on the layouts that other codes print. reference/tables/README.md gives each result."""

import math

from support import SOURCE, CommandTest, main, orders_in

TABLES = SOURCE / "reference" / "tables"
TOTALS = "--count cells --dimension 2"


class Tables(CommandTest):
    def orders(self, table, flags, *more, **options):
        path = self.write("t.txt", table) if "\n" in table else TABLES / table
        return orders_in(self.steklov("order", path, *flags.split(), *more, **options).stdout)

    def has_orders(self, table, flags, expected, *more, **options):
        found = self.orders(table, flags, *more, **options)
        self.assertEqual(len(found), len(expected), table)
        for order, wanted in zip(found, expected):
            self.assertAlmostEqual(order, wanted, delta=0.15, msg=table)  # a misread column or size is off by 0.5 or more

    def test_the_reference_tables(self):
        self.has_orders("total_cells.txt", TOTALS + " --error L2 --expect 2", [2])
        self.has_orders("total_cells.txt", "--count cells --error L2", [1], says="give --dimension 2")
        self.has_orders("rates_under_one_name.txt", TOTALS + " --error L2 --expect 2", [2])
        self.has_orders("latex.tex", TOTALS + " --error 4 --expect 2", [2])
        self.has_orders("no_sizes.txt", "--ratio 2 --expect 2", [2] * 6, says="linf: rho_v1")
        self.has_orders("log.txt", "--count Nx --expect 2", [2], "--error", "||u - u_h||_L2")
        self.has_orders("data_frame.txt", "--count N --error L2 --expect 2", [2])
        self.has_orders("no_header.txt", "--count 2 --error 3 --expect 1", [1])
        self.has_orders("two_studies.csv", "--count N --error err --expect 2", [1, 2], code=1, says="Euler")
        self.has_orders("against_finest.csv", "--count N --error err --expect 2", [1.5], code=1, says="ever faster")
        self.has_orders("six_decimals.csv", "--count N --error err --expect 2", [2], says="last printed digit")
        self.has_orders("order_drops.csv", "--step h --error err --expect 4", [1], code=1)

    def test_their_other_columns(self):
        for table, flags, expected in [
            ("total_cells.txt", "--count dofs --dimension 2", [2, 1, 2]),
            ("total_cells.txt", "--ratio 4 --dimension 2 --error H1 --error L2", [1, 2]),
            ("rates_under_one_name.txt", TOTALS, [1, 2]),
            ("rates_under_one_name.txt", "--count 2 --dimension 2 --error 6", [2]),
            ("latex.tex", TOTALS + " --error H1", [1]),
            ("latex.tex", TOTALS + " --error 6 --expect 2", [2]),
            ("no_sizes.txt", "--ratio 2 --error rho_e", [2, 2]),
            ("no_sizes.txt", "--ratio 2 --error error", [2] * 6),
            ("log.txt", "--ratio 2", [2]),
            ("data_frame.txt", "--count N", [2, 2, 1]),
            ("data_frame.txt", "--count 2 --error 5", [1]),
            ("data_frame.txt", "--ratio 2", [2, 2, 1]),
            ("no_header.txt", "--ratio 2", [1]),
            ("two_studies.csv", "--count 1 --error 2", [1, 2]),
            ("two_studies.csv", "--ratio 2", [1, 2]),
        ]:
            with self.subTest(table + " " + flags):
                self.has_orders(table, flags, expected)

    def test_totals(self):
        self.has_orders("n,e\n" + "".join(f"{n**3},{n**-2}\n" for n in (4, 8, 16)), "--count n --error e", [2 / 3], says="--dimension 3")
        self.has_orders("n,e\n8x4,16e-2\n16x8,4e-2\n32x16,1e-2\n", "--count n --dimension 2 --error e", [2])
        self.has_orders("n,e\n8^2,16e-2\n16^2,4e-2\n32^2,1e-2\n", "--count n --dimension 2 --error e", [2])
        self.orders("total_cells.txt", "--step cells --dimension 2", code=2, says="not a step")

    def test_latex(self):
        rows = [(r"\frac{1}{4}", r"$6.25\times10^{-2}$"), ("$2^{-3}$", r"\num{1.5625e-2}"), ("1/16", r"$\mathbf{3.906 \cdot 10^{-3}}$")]
        table = ("\\begin{tabular}{lrr}\n\\toprule\n$h$ & \\multicolumn{2}{c}{$L^2$ error} \\\\ % a & b\n\\cmidrule(lr){2-3}\n"
                 + "".join(f"{h} & {e} & {'2.00' if k else '--'} \\\\[2pt]\n" for k, (h, e) in enumerate(rows))
                 + "\\bottomrule\n\\end{tabular}\n\\caption{Run 3, with 4 cores}\n")
        for flags in "--step h --error L2", "--step h", "--ratio 2":
            self.has_orders(table, flags, [2])
            self.has_orders(table.replace("$h$ & ", "$h$ &\n"), flags, [2])
        self.has_orders("n,e\n1,16e-2\n2,4e-2\n4,1e-2\n% 1 & 16e-2 \\\\\n% 2 & 4e-2 \\\\\n", "--count n", [2])

    def test_data_frames(self):
        rows = [(n, f"{n**-3:.3e}") for n in (10, 20, 40)]
        for head, row in [
            ("shape: (3, 2)\n┌─────┬─────┐\n│ n   ┆ err │\n│ --- ┆ --- │\n│ i64 ┆ f64 │\n╞═════╪═════╡\n", "│ {1}  ┆ {2} │\n"),
            ("# A tibble: 3 × 2\n      n       err\n  <int>     <dbl>\n", "{0}    {1} {2}\n"),
            ("    n        err\n", "{0}  {1}  {2}\n"),
            ("3×2 DataFrame\n Row │ n      err\n     │ Int64  Float64\n─────┼───────────\n", "   {0} │    {1}  {2}\n"),
        ]:
            for flags in "--count n --error err", "--count n", "--ratio 2":
                with self.subTest(head + flags):
                    self.has_orders(head + "".join(row.format(k + 1, *cells) for k, cells in enumerate(rows)), flags, [3])

    def test_logs(self):
        for record in ["N = {n}, err = {e}, time = 3.{n} s\n", "Run {n}: N={n} err={e}\n", "Cycle:\n  N: {n}\n  err: {e}\n\n",
                       "N = {n}\niter = 1 res = 0.1\niter = 2 res = 0.01\nerr = {e}\n", "[12:03:{n}] N = {n}; err = {e}\n"]:
            with self.subTest(record):
                self.has_orders("nu = 0.1\n" + "".join(record.format(n=n, e=n**-2) for n in (10, 20, 40)), "--count N --error err", [2])
        log = "".join(f"degree = {k}\n" + "".join(f"N = {n}\nerr = {n**-k}\n" for n in (10, 20, 40)) for k in (2, 3))
        self.has_orders(log, "--count N", [2, 3], says="degree = 3")
        self.has_orders(log, "--count N --error err --by degree --expect degree", [2, 3])
        times = "".join(f"N = {n}\nt = 1 err = {n**-2}\nt = 2 err = {1 / n}\n" for n in (10, 20, 40))
        self.has_orders(times, "--count N --by t", [2, 1])
        self.orders(log.replace("err = 0.0025\n", ""), "--count N --error err", code=2, says="t.txt:4: err is ''")
        self.orders(log, "--count N --error error", code=2, says="among: degree, N, err")

    def test_every_error_column_is_judged(self):
        table = "h,cpu time,u,order,p,nu\n" + "".join(f"{h},{1.1 / h},{h * h},2.0{k},{0.3 + h / 100},0.5\n" for k, h in enumerate([0.1, 0.05, 0.025]))
        self.has_orders(table, "--step h --expect 2", [2, 0], code=1, says="not taken for errors: cpu time, order, nu")
        self.has_orders("N L2 rate H1 rate\n10 1e-2 1e-1\n20 2.5e-3 2.0 5e-2 1.0\n40 6.25e-4 2.0 2.5e-2 1.0\n", "--count N", [2, 1])
        self.has_orders("1e-2\n2.5e-3\n6.25e-4\n", "--ratio 2", [2])
        self.orders("n,dt\n1,0.1\n2,0.05\n4,0.025\n", "--count n", code=2, says="name one with --error, among: dt")
        self.orders("n,e,n,e\n1,1,1,1\n", "--count n --error e", code=2, says="2 columns that 'n' could mean")
        self.orders("e,rate\n1e-2,-\ndiverged,3\n6e-4,2\n1.5e-4,2\n", "--ratio 2", code=2, says="t.txt:3: e is 'diverged'")

    def test_no_failing_column_or_row_slips_through(self):
        def table(name, cells):
            return f"N,L2,{name}\n" + "".join(f"{n},{n**-2},{cell}\n" for n, cell in zip((8, 16, 32), cells))

        for name in "strain rate error", "err_border", "error 2nd order":
            self.has_orders(table(name, (0.12, 0.06, 0.03)), "--count N --expect 2", [2, 1], code=1)
        self.has_orders(table("H1", ("0.12 (-)", "0.06 (1.00)", "0.03(1.00)")), "--count N --expect 2", [2, 1], code=1)
        self.has_orders(table("r", (1.85, 1.96, 1.99)), "--count N --expect 2", [2], says="not taken for errors: r")
        self.orders(table("v", ["NaN"] * 3), "--count N", code=2, says="v is 'NaN'")
        log = "".join(f"N = {n}, err = {n**-2}\n" for n in (8, 16, 32))
        for text in (log + "N = 64: solver diverged\n", log + "Not converged for N = 64 final err = 0.5\n",
                     table("v", "abc") + "64*,NaN,d\nN,L2,v\n", "N,L2\ncoarse,0.1\nN,L2\n"):
            self.orders(text, "--count N", code=2)

    def test_studies_in_one_file(self):
        def rows(sizes, order, label=""):
            return "".join(f"{label}{n},{3 * n**-order}\n" for n in sizes)

        coarse, fine, flags = (10, 20, 40), (80, 160, 320), "--count n --error e"
        for table in ["n,e\n" + rows(coarse, 1) + "\n" + rows(coarse, 2), "n,e\n" + rows(coarse, 1) + "\n" + rows(fine, 2),
                      "n,e\n" + rows(coarse, 1) + "n,e\n" + rows(fine, 2), "# p = 1\nn,e\n" + rows(coarse, 1) + "# p = 2\nn,e\n" + rows(fine, 2),
                      "Order 1\nn,e\n" + rows(coarse, 1) + "Order 2\nn,e\n" + rows(coarse, 2), "s,n,e\n" + rows(coarse, 1, "a,") + rows(fine, 2, "b,")]:
            self.has_orders(table, flags + " --expect 2", [1, 2], code=1)
        for between in "\n", "n,e\n", "Still running.\n", "-----\n":
            self.has_orders("n,e\n" + rows(coarse, 2) + between + rows(fine, 2), flags, [2])
        self.has_orders("n,e\n" + rows(fine, 2) + "\n" + rows(coarse, 2), flags, [2])
        self.has_orders("s,n,e\n" + rows((16, 64), 2, "a,") + rows((32, 128), 2, "b,"), flags, [2])
        self.has_orders("".join(f"Solving.\nerr = {n**-order}\n" for order in (2, 3) for n in coarse), "--ratio 2", [2, 3])

    def test_many_rows_and_many_series(self):
        self.has_orders("n,e\n" + "".join(f"{n},{n**-2 * (1 + math.sin(n * n) / 20):.3e}\n" for n in range(10, 30010)), "--count n --expect 2", [2])
        self.has_orders("s,n,e\n" + "".join(f"{s},{n},{n**-2}\n" for n in (2, 4, 8) for s in range(10000)), "--count n --error e --by s", [2] * 10000)


if __name__ == "__main__":
    main()
