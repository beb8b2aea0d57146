"""The flags of the seven experiments, and the names and columns of their tables."""

import unittest

from support import ORIGIN, POINT_COLUMNS, FrozenTest, column

FLOW = "t,steps,max_u,min_u,max_v,min_v,overshoot,asymmetry"
FLOW_PARTS = {"_points": POINT_COLUMNS, "_probes": POINT_COLUMNS,
              "_snapshots": "frame,t,x,y,u,v,vorticity,dilatation"}

# The columns of NAME.csv and of each NAME_PART.csv.
TABLES = {
    "time_dependent_bc": {"": "formulation,order,horizon,dt,error",
                          "_profiles": "formulation,order,horizon,dt,x,error"},
    "derivative_jump": {"": "penalty,order,steps,dt,value,error",
                        "_profiles": "penalty,order,steps,x,u,exact"},
    "schrodinger_harmonic": {"": "order,p,leaves,steps,error,h", "_mesh": "kind,x,y",
                             "_space": "p,leaves,error,h"},
    "richardson": {"": "order,extrapolations,error,error_real,leaves,steps,p",
                   "_runs": "order,steps,error,error_real,leaves,p"},
    "schrodinger_nonanalytic": {"": "p,leaves,error,error_relative,h", "_points": POINT_COLUMNS,
                                "_probes": POINT_COLUMNS, "_snapshots": "frame,t,x,y,modulus"},
    "burgers_vortex": {"": FLOW + ",radial_defect", **FLOW_PARTS},
    "burgers_crossflow": {"": FLOW, **FLOW_PARTS},
}


class Experiments(FrozenTest):
    def experiment(self, name, flags, without=(), size="quick", **expected):
        """A tiny run. `expected` gives the values that columns of the main table must take."""
        self.call(name, *flags.split(), f"--size={size}", "--out", "out", "--threads", 1)
        custom = {word for word in flags.split() if word.startswith("--")} - {"--probe"}
        tables = {}
        for part in TABLES[name].keys() - set(without):
            tables[part], notes = self.table(self.folder / "out" / f"{name}{part}.csv",
                                             TABLES[name][part], ORIGIN | {"size", "custom"})
            self.assertEqual((notes["size"], notes["threads"]), (size, "1"))
            self.assertEqual(set(notes["custom"].split()), custom)
        for key, values in expected.items():
            self.assertEqual(set(column(tables[""], key)), values, key)
        if "--probe" in flags:
            self.assertEqual({(row["x"], row["y"]) for row in tables["_probes"]}, {("0.5", "1.5")})
        return tables[""]

    def test_time_dependent_bc(self):
        rows = self.experiment("time_dependent_bc", "--order 3,5 --steps 2,4 --p 8 --leaves 2",
                               order={3, 5}, dt={0.5, 0.25})
        self.assertEqual({row["formulation"] for row in rows}, {"slope", "stage"})
        self.assertEqual({row["horizon"] for row in rows}, {"one_step", "final"})

    def test_derivative_jump(self):
        rows = self.experiment("derivative_jump", "--order 3,5 --steps 2,4 --p 8 --leaves 4",
                               size="paper", order={3, 5}, steps={2, 4})
        self.assertEqual({row["penalty"] for row in rows}, {"on", "off"})

    def test_schrodinger_harmonic(self):
        self.experiment("schrodinger_harmonic", "--p 6 --leaves 4,8", order={3, 4, 5}, h={4, 2})
        self.experiment("schrodinger_harmonic", "--order 3,4 --p 6,8 --leaves 4,6 --steps 2,3",
                        without=["_space"], order={3, 4}, p={6, 8}, leaves={4, 6}, steps={2, 3})

    def test_richardson(self):
        self.experiment("richardson", "--order 3,4 --p 8 --leaves 4 --steps 2,4",
                        order={3, 4}, p={8}, leaves={4}, steps={2, 4}, extrapolations={0, 1})

    def test_schrodinger_nonanalytic(self):
        self.experiment("schrodinger_nonanalytic", "--p 6 --leaves 2,4 --order 3 --steps 4 "
                        "--reference-p 8 --reference-leaves 4 --probe 0.5,1.5",
                        p={6}, leaves={2, 4})

    def test_burgers(self):
        flags = "--order 3 --p 12 --leaves 6 --steps 2 --end 0.01 --probe 0.5,1.5"
        self.experiment("burgers_vortex", flags + " --tolerance 1e-3 --nonlinear iterated",
                        t={0.01})
        self.experiment("burgers_crossflow", flags + " --tolerance 1e-2 --nonlinear explicit "
                        "--half-width 1", t={0.01})

    def test_exit_codes(self):
        for name in TABLES:
            self.assertIn("--size", self.call(name, "--help"))
            self.assertRegex(self.call(name, "--version"), r"\d+\.\d+\.\d+")
            self.call(name, "--no-such-flag", 1, code=2)
        # Explicit advection with steps a hundred times too long.
        self.call("burgers_vortex", *"--p 12 --leaves 6 --end 50 --steps 20".split(), code=3)


if __name__ == "__main__":
    unittest.main()
