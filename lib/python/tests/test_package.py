"""The Python package, against closed forms. This file needs nothing else of the checkout."""

import concurrent.futures
import importlib.util
import mmap
import multiprocessing
import os
import pathlib
import pickle
import signal
import sys
import tempfile
import threading
import unittest
import unittest.mock
import warnings

import numpy as np

import steklov

HEAT = """
[parameters]
k = 1
[mesh]
x = 0, pi
y = 0, pi
leaves = 2
[equation]
u_t = k*(u_xx + u_yy)
[exact]
u = exp(-2*k*t)*sin(x)*sin(y)
[time]
end = 1
steps = 100
[record]
mass = integral(u)
"""
ROD = """
[mesh]
x = 0, pi
[equation]
i*u_t = -u_xx
[exact]
u = exp(-i*t)*sin(x)
[time]
end = 1
steps = 100
"""
DRUM = "[mesh]\ndisc = 0, 0, 1\n[equation]\n-u_xx - u_yy = lambda*u\n[boundary]\nall: u = 0\n"

# 100 steps of order 4 leave 3e-11 in these problems; a wrong time or field is off by 1e-3 or more.
CLOSE = {"rtol": 0, "atol": 1e-9}


def heat(x, y, t, k=1):
    return np.exp(-2 * k * t) * np.sin(x) * np.sin(y)


def centre_for(k):
    return steklov.solve(HEAT, {"parameters.k": k, "mesh.leaves": 12}).evaluate("u", 1, 1)


class InFolder(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)


class Solve(InFolder):
    def test_values_and_estimate(self):
        pathlib.Path("heat.ini").write_text(HEAT, encoding="utf-16")
        result = steklov.solve("heat.ini", set={"solve.accuracy": 1e-8}, probes=[(1, 2)])
        x, y = np.meshgrid(np.linspace(0, np.pi, 7), np.linspace(0, np.pi, 5))
        values = result.evaluate("u", x, y)
        self.assertEqual((values.shape, values.dtype), ((5, 7), np.float64))
        self.assertIs(type(result.estimate("u")), float)
        self.assertLess(np.sqrt(np.mean((values - heat(x, y, 1))**2)), result.estimate("u"))
        self.assertLess(result.estimate("u"), 1e-8)
        self.assertLess(abs(result.evaluate("u", 1, 2) - heat(1, 2, 1)),
                        result.estimate_at("u", 1, 2))
        self.assertTrue(result.is_accurate)
        self.assertEqual(os.listdir(), ["heat.ini"])

    def test_any_time_in_any_order(self):
        for settings in ({}, {"time.tolerance": 1e-11}, {"solve.accuracy": 1e-9}):
            result = steklov.solve(HEAT, settings)
            end = result.evaluate("u", 1, 2)
            for t in (0.3, 0.777, 0.7771, 0.05, 0, 1):
                np.testing.assert_allclose(result.evaluate("u", 1, 2, t), heat(1, 2, t), **CLOSE)
            t = np.linspace(0, 1, 8)[:, None]
            np.testing.assert_allclose(result.evaluate("u", [1, 2], 2, t=t),
                                       heat(np.array([1, 2]), 2, t), **CLOSE)
            self.assertEqual(result.evaluate("u", 1, 2), end)
            for t in (-0.1, 1.1, np.nan):
                with self.assertRaisesRegex(steklov.InputError, "from t = 0 to 1"):
                    result.evaluate("u", 1, 2, t)

    def test_going_back_again_and_again_takes_no_more_memory(self):
        def resident():
            return int(pathlib.Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE

        for line in ("u_t = u_xx - u^3*sin(x)", "u_t = ((1 + u^2)*u_x)_x"):
            result = steklov.solve(f"[mesh]\nx = 0, 1\n[equation]\n{line}\n[manufactured]\n"
                                   "u = sin(x + t)\n[time]\nend = 1\nsteps = 10\n", estimate=False)
            sizes = []
            for t in np.linspace(0.09, 0.01, 600):
                self.assertAlmostEqual(result.evaluate("u", 0.5, t=t), np.sin(0.5 + t), delta=1e-4)
                sizes.append(resident())
            # Compiling the formulas anew would take some 10 kB each time.
            self.assertLess(sizes[-1] - sizes[100], 500 * 1000)

    def test_backward_in_time(self):
        result = steklov.solve(HEAT, {"parameters.k": -1, "time.start": 1, "time.end": 0})
        for t in (0.5, 0.25):
            share = result.evaluate("u", 1, 2, t) / heat(1, 2, t, -1)
            np.testing.assert_allclose(share, 1, **CLOSE)
        self.assertEqual(result.series["t"][[0, -1]].tolist(), [1, 0])

    def test_arrays_of_any_kind(self):
        result = steklov.solve(HEAT, {"mesh.leaves": (2, 3), "parameters.k": np.float32(1)})
        x = np.arange(12).reshape(3, 4).T[::2] / 4
        for given in (x, x.astype(np.float32), x.tolist(), x.astype(">f8")):
            np.testing.assert_allclose(result.evaluate("u", given, 1), heat(x, 1, 1), **CLOSE)
        np.testing.assert_allclose(result.evaluate("u_x", x, 1), heat(x + np.pi / 2, 1, 1), **CLOSE)
        self.assertEqual(result.evaluate("u", [], []).shape, (0,))

    def test_series_and_grid(self):
        result = steklov.solve(HEAT, estimate=False)
        np.testing.assert_allclose(result.series["t"], np.linspace(0, 1, 101), **CLOSE)
        np.testing.assert_allclose(result.series["mass"], 4 * np.exp(-2 * result.series["t"]),
                                   **CLOSE)
        x, y, values = result.grid("u", 4, 3, t=0.5)
        np.testing.assert_allclose(values, heat(x, y[:, None], 0.5), **CLOSE)
        self.assertLess(result.error() / 3, result.estimate())  # a maximum, against an rms

    def test_complex_in_one_dimension(self):
        result = steklov.solve(ROD)
        x = np.linspace(0, 3, 5)
        np.testing.assert_allclose(result.evaluate("u", x, t=0.45), np.exp(-0.45j) * np.sin(x),
                                   **CLOSE)
        self.assertEqual(result.series, {})
        with self.assertRaisesRegex(steklov.InputError, "t="):
            result.evaluate("u", x, 0.5)

    def test_failures_carry_the_library_s_messages(self):
        with self.assertRaisesRegex(ValueError, r"problem:9:\d+: unknown name 'kk'") as caught:
            steklov.solve(HEAT.replace("= k*(", "= kk*("))
        self.assertEqual(pickle.loads(pickle.dumps(caught.exception)).cause, 52)  # ..._CAUSE_NAME
        with self.assertRaisesRegex(steklov.ComputationError, "diverged"):
            steklov.solve("[mesh]\nx = 0, 1\n[equation]\nu_t = u_xx + u^2\n[boundary]\n"
                          "all: u_n = 0\n[initial]\nu = 2\n[time]\nend = 1\nsteps = 50\n")
        self.assertRaises(FileNotFoundError, steklov.solve, "none.ini")
        self.assertRaises(steklov.InputError, steklov.solve, HEAT, {"mesh.p": "8\0"})
        result = steklov.solve(HEAT)
        for arguments, words in ((("u", 4, 1), "outside"), (("v", 1, 1), "no field 'v'"),
                                 (("u", 1), "needs y"), (("u", 1j, 1), "real"),
                                 (("u", np.nan, 1), "outside")):
            with self.assertRaisesRegex(steklov.InputError, words):
                result.evaluate(*arguments)

    def test_a_large_error_is_a_warning_at_the_caller_s_line(self):
        with self.assertWarnsRegex(steklov.SteklovWarning, "may be off") as caught:
            result = steklov.solve(HEAT, {"mesh.p": 4, "mesh.leaves": 1})
        self.assertEqual(caught.filename, __file__)
        self.assertTrue(any(remark.is_warning for remark in result.remarks))

    def test_ctrl_c_stops_a_run_that_would_take_hours(self):
        endless = {"time.steps": 10**8}
        unsolved = ROD.replace("[exact]", "[boundary]\nall: u = 0\n[initial]")
        for run in (lambda: steklov.solve(ROD, endless),
                    lambda: steklov.study(ROD, "time", endless),
                    lambda: steklov.compare(unsolved, {"x": [1, 2, 3], "u": [0, 0, 0]}, endless)):
            previous = signal.signal(signal.SIGINT, signal.default_int_handler)
            self.addCleanup(signal.signal, signal.SIGINT, previous)
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            self.assertRaises(KeyboardInterrupt, run)
            self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)
        self.assertLess(steklov.solve(ROD).error(), 1e-9)


class InParallel(InFolder):
    def test_processes_after_a_threaded_solve(self):
        ks = [0.5, 1]
        wanted = [heat(1, 1, 1, k) for k in ks]
        np.testing.assert_allclose(centre_for(1), wanted[1], **CLOSE)
        for method in ("fork", "spawn"):
            with multiprocessing.get_context(method).Pool(2) as pool:
                np.testing.assert_allclose(pool.map_async(centre_for, ks).get(200), wanted, **CLOSE)
                with self.assertRaisesRegex(steklov.InputError, "unknown name"):
                    pool.apply_async(centre_for, ("q",)).get(200)

    def test_a_result_comes_back_from_a_process_and_finds_its_files(self):
        pathlib.Path("k.csv").write_text("0,1\n9,1\n")
        with multiprocessing.get_context("fork").Pool(1) as pool:
            result = pool.apply(steklov.solve, (HEAT, {"parameters.k": 1}))
            tabled = pool.apply(steklov.solve, (HEAT.replace("k = 1", 'k = table("k.csv", 2)'),))
        stored = pickle.dumps(tabled)
        os.mkdir("elsewhere")
        os.chdir("elsewhere")
        self.assertEqual(len(result.series["mass"]), 101)
        np.testing.assert_allclose(tabled.evaluate("u", 1, 2), heat(1, 2, 1), **CLOSE)
        pathlib.Path("../k.csv").write_text("0,2\n9,2\n")
        with self.assertRaisesRegex(steklov.InputError, "has changed"):
            pickle.loads(stored).evaluate("u", 1, 2)

    def test_threads_share_a_result(self):
        result, times = steklov.solve(HEAT), [0.95, 0.15, 0.55, 0.35]
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            values = list(pool.map(lambda t: result.evaluate("u", 1, 2, t), times))
        np.testing.assert_allclose(values, heat(1, 2, np.array(times)), **CLOSE)


class Verify(InFolder):
    def test_study_with_and_without_jobs(self):
        alone = steklov.study(ROD, "time", {"time.steps": 4}, expect=4)
        self.assertTrue(alone.passed, alone)
        self.assertEqual(alone.series[0].resolutions.tolist(), [4, 8, 16, 32])
        jobs = steklov.study(ROD, "time", {"time.steps": 4}, expect=3, jobs=2)
        self.assertEqual((jobs.verdict, bool(jobs), jobs.order), ("fail", False, alone.order))
        self.assertEqual(os.listdir(), [])

    def test_study_of_another_solver(self):
        pathlib.Path("solver.py").write_text(
            "import sys, math\nwith open(sys.argv[2], 'w') as out:\n    print('x,y,u', file=out)\n"
            "    for x in 1, 2, 3:\n        u = math.exp(-2) * math.sin(x) * math.sin(1)\n"
            "        print(x, 1, u + int(sys.argv[1])**-2, sep=',', file=out)\n")
        found = steklov.study(HEAT, solver=f"'{sys.executable}' solver.py {{n}} {{out}}",
                              values=[8, 16, 32], expect=2)
        self.assertAlmostEqual(found.order, 2, 6)

    def test_order_of_columns_and_of_a_file(self):
        h = 0.5**np.arange(2, 7)
        found = steklov.order({"h": h, "error": 3 * h**2}, step="h", expect=2)
        self.assertTrue(found)
        self.assertAlmostEqual(found.order, 2, 9)
        np.savetxt("drag.txt", np.c_[1 / h**2, 7 + h**3], header="cells drag", comments="")
        (series,) = steklov.order("drag.txt", count="cells", dimension=2, value="drag").series
        np.testing.assert_allclose([series.order, series.limit], [3, 7], atol=1e-6)
        self.assertFalse(steklov.order({"h": h[:2], "error": h[:2]}, step="h"))
        with self.assertRaisesRegex(steklov.InputError, "dx"):
            steklov.order("drag.txt", step="dx")

    def test_compare_and_export(self):
        exported = {}
        exec(steklov.export(HEAT), exported)
        x = np.array([0.5, 1, 2])
        table = {"x": x, "y": x, "u": exported["exact_u"](x, x, 1) + 1e-3}
        found = steklov.compare(HEAT, table, within=1e-4)
        self.assertEqual(found.verdict, "fail")
        self.assertAlmostEqual(found.differences[0].rms, 1e-3, 12)


def drum_or_skip(test, **options):
    try:
        return steklov.eigen(DRUM, **options)
    except steklov.SteklovError as failure:
        if "ARPACK" not in str(failure):
            raise
        return test.skipTest("built without ARPACK")


class Eigen(unittest.TestCase):
    def test_the_drum(self):
        modes = drum_or_skip(self, count=3, near=5)
        zeros = np.array([2.404825557695773, 3.831705970207512, 3.831705970207512])  # of J0 and J1
        self.assertEqual(modes.values.dtype, np.float64)
        np.testing.assert_array_less(np.abs(modes.values - zeros**2), modes.estimates)
        np.testing.assert_array_less(modes.estimates, 1e-6)
        self.assertLess(abs(modes.evaluate("u", 0, 0, mode=1)), 1e-9)
        self.assertAlmostEqual(modes.evaluate("u", 0, 0), 1, 3)  # its largest value is at a node
        self.assertRaises(IndexError, modes.evaluate, "u", 0, 0, mode=3)


class Plots(unittest.TestCase):
    def test_without_matplotlib_only_a_plot_fails(self):
        with unittest.mock.patch.dict(sys.modules, matplotlib=None):
            result = steklov.solve(ROD)
            self.assertRaisesRegex(ImportError, "Matplotlib", result.plot)

    @unittest.skipUnless(importlib.util.find_spec("matplotlib"), "needs Matplotlib")
    def test_they_show_the_values(self):
        os.environ["MPLBACKEND"] = "agg"
        x, y = steklov.solve(ROD).plot().lines[0].get_data()
        np.testing.assert_allclose(y, np.abs(np.sin(x)), **CLOSE)
        shown = drum_or_skip(self, count=1).plot().collections[0].get_array()
        self.assertAlmostEqual(shown.count() / shown.size, np.pi / 4, 1)  # a disc in its square
        ax = steklov.study(ROD, "time", {"time.steps": 4}).plot()
        self.assertRegex(ax.get_legend().get_texts()[0].get_text(), r"order (3\.9|4\.0)")


if __name__ == "__main__":
    warnings.simplefilter("error", steklov.SteklovWarning)
    unittest.main(argv=[*sys.argv, "-k", os.environ.get("STEKLOV_TEST_FILTER", "*")],
                  warnings=False)
