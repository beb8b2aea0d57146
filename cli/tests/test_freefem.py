"""A real client: FreeFem++ against Steklov's solution. Elements of degree k have order k + 1."""

import shlex

from support import SOURCE, CommandTest, main, orders_in

EXAMPLE = SOURCE / "lib/examples/freefem"


class FreeFem(CommandTest):
    def study(self, flags, expected, **options):
        solver = f"FreeFem++ -nw {shlex.quote(str(EXAMPLE / 'screened.edp'))} {flags} -Dcells={{n}} -out {{out}}"
        return self.steklov("study", EXAMPLE / "screened.ini", "--solver", solver, "--values", "8,16,32,64", "--expect", expected, **options)

    def test_linear_and_quadratic_elements(self):
        for degree in 1, 2:
            print(self.study(f"-Delements=P{degree} -DatNodes=0", degree + 1, says="PASS").stdout)
        self.study("-Delements=P1 -DatNodes=0", 3, code=1)

    def test_nodal_values_superconverge(self):
        printed = self.study("-Delements=P2 -DatNodes=1", 3, code=1, says="superconverge").stdout
        self.assertGreater(orders_in(printed)[0], 3.3)


if __name__ == "__main__":
    main()
