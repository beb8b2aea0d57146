"""steklov study --solver, with a solver whose order and whose faults are planted."""

from solver_support import EXACT, OWN, SOLVER, SolverTest
from support import AWKWARD, main, orders_in, rows_of


class Solver(SolverTest):
    def test_the_order_and_the_results(self):
        self.assertEqual(orders_in(self.study(values="40,10,20", says="PASS").stdout), [2])
        rows = rows_of((self.folder / "results/heat.study-solver.csv").read_text())
        self.assertEqual([(row["field"], row["n"], float(row["error"])) for row in rows], [("u", "10", 1e-2), ("u", "20", 2.5e-3), ("u", "40", 6.25e-4)])
        self.assertTrue((self.folder / "results/heat.study-solver.png").exists())
        self.assertTrue((self.folder / "results/heat.study-solver.levels/40.csv").exists())
        self.write("all.fault", "first-order")
        self.assertEqual(orders_in(self.study(code=1, says="FAIL").stdout), [1])

    def test_against_our_solution(self):
        self.write("heat.ini", OWN)
        self.study(says="The reference's own error is about")
        self.study("--set", "mesh.p=4", code=1, says="no verdict on u")
        self.study("--set", "mesh.p=8", values="10,20,40,5000", says="the reference's error has taken over")

    def test_a_faulty_solver_never_passes_and_costs_no_result(self):
        self.study()
        earlier = self.contents("results"), self.contents("results/heat.study-solver.levels")
        for fault, says in [("fail", "the matrix is singular"), ("crash", "signal 11"), ("killed", "signal 9"), ("silent", "wrote no result"),
                            ("empty", "of no use"), ("nan", "u is 'nan'"), ("two-points", "too few points: 2"), ("cut", "5, after 7"), ("narrow", "cover more")]:
            self.write("40.fault", fault)
            self.assertNotIn("PASS", self.study(code=3, says=says).stdout)
            self.assertEqual(self.starts(), ["10", "20", "40"])
            self.assertEqual((self.contents("results"), self.contents("results/heat.study-solver.levels")), earlier)

    def test_a_hang_is_ended_with_all_that_it_started(self):
        self.write("10.fault", "hang")
        self.study("--timeout", 3, code=3, says="ran past its --timeout of 3 s")
        self.wait_for_the_end_of_the_child()

    def test_errors_that_show_no_order_do_not_pass(self):
        for fault, says in ("exact", "may be exact"), ("few-digits", "17 digits"):
            self.write("all.fault", fault)
            self.study(code=1, says=says)

    def test_a_floor_must_be_given(self):
        self.write("all.fault", "floor")
        self.study(values="10,20,40,4000,8000", code=1, says="stops falling")
        self.study("--floor", 1e-6, values="10,20,40,4000,8000", says="given floor")

    def test_the_command_meets_no_shell(self):
        (self.folder / (AWKWARD + "{n}")).mkdir()
        self.study("--out", AWKWARD + "{n}", solver=SOLVER + """ ; touch ran > ran `touch ran` "a \\"b\\" $HOME" c\\ d'e {n}'* ''""")
        self.assertEqual(self.starts()[0], '10|;|touch|ran|>|ran|`touch|ran`|a "b" $HOME|c de 10*|')

    def test_bad_usage_is_named(self):
        self.study(solver="./nowhere {n} {out}", code=2, says="cannot run './nowhere'")
        self.study(solver="true {n}", code=2, says="needs {n} for the size, and {out}")
        self.study(solver="true '{n} {out}", code=2, says="quote is not closed")
        self.study(values="10,20", code=2, says="3 to 64 sizes")
        self.study("--refine", "time", code=2, says="or else --solver")
        self.study("--fields", "w", code=2, says="'w' is not one of the unknowns")
        self.write("heat.ini", EXACT.replace("u_xx", "u_xx\nv_t = v_xx") + "v = 1\n")
        self.study(code=3, says="--fields picks")
        self.study("--fields", "u")


if __name__ == "__main__":
    main()
