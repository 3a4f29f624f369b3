"""Sweeps, scenarios and comparisons, here and on executors."""
import contextlib
import io
import os
import pickle
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

import gnep
from common import MARKET, OPEN, Case, command


class Sweeps(Case):
    def setUp(self):
        self.model = gnep.loads(MARKET)

    def test_the_table_is_the_commands(self):
        sweep = self.model.sweep(a=[20, 23], N=range(1, 4), sensitivity="c")
        text = command("-", "--sweep=a=20,23", "--sweep=N=1:3:3", "--sensitivity=c", "--format=csv",
                       text=MARKET)
        table = sweep.to_pandas()
        self.assertEqual(sweep.to_csv(), text)
        self.assertEqual(list(table), list(pd.read_csv(io.StringIO(text))))
        self.near(table["q[1]"], (table.a - 2) / (table.N + 1))
        self.near(table["d(q[1])/d(c)"], -1 / (table.N + 1))
        self.assertEqual(list(table["q[3]"].isna()), [True, True, False] * 2)
        self.assertEqual(self.model.params, {"N": 2, "a": 20, "c": 2})

    def test_a_case_is_a_result_and_a_fault_is_a_row(self):
        sweep = self.model.sweep(N=[2, 2.5, 5])
        self.model.set(a=50)
        self.assertEqual(list(sweep.to_pandas().status), ["equilibrium", "error", "equilibrium"])
        self.assertEqual((len(sweep), sweep.ok, sweep[1]), (3, False, None))
        self.near(sweep[-1]["q"], [3] * 5)
        self.near(pickle.loads(pickle.dumps(sweep.results[2]))["q"], [3] * 5)
        self.assertIn("3 cases: 2 equilibrium, 1 error", str(pickle.loads(pickle.dumps(sweep))))
        self.assertIn("How the answer moves", sweep._repr_html_())

    def test_scenarios_from_a_frame(self):
        frame = pd.DataFrame({"a": [20, 26.5], "c": [2, 2.5]}, ["base", "-10% tax"])
        for scenarios in frame, frame.to_dict("index"), frame.rename_axis("name").reset_index():
            table = self.model.sweep(scenarios=scenarios, N=[2, 5]).to_pandas()
            self.assertEqual(list(table.scenario), ["base", "base", "-10% tax", "-10% tax"])
            self.near(table["q[1]"], [6, 3, 8, 4])
        self.near(self.model.sweep(frame.set_index("a")).to_pandas()["q[1]"], [6, 8])

    def test_cases_supply_data(self):
        table = gnep.loads(OPEN, Firms=["a", "b"]).sweep(cost=[[1, 2], {"b": 4, "a": 3}, np.inf]).to_pandas()
        self.near(table[["q[a]", "q[b]"]][:2], [[1, 2], [3, 4]])
        self.assertEqual(list(gnep.load("cournot.gnep").sweep(cap=[9, np.inf]).to_pandas().cap), [9, np.inf])

    def test_mistakes_are_raised_before_any_solve(self):
        for error, words, keywords in [(gnep.UsageError, "no param 'b'", {"b": [1]}),
                                       (TypeError, "a list of values", {"a": 3}),
                                       (gnep.UsageError, "not a number", {"a": [np.nan]}),
                                       (gnep.UsageError, "no values", {"a": []}),
                                       (gnep.UsageError, "named 'z'", {"a": [1], "show": "z"}),
                                       (gnep.UsageError, "'gain'", {"a": [1], "planner": "gain"})]:
            self.assertRaisesRegex(error, words, self.model.sweep, progress=self.fail, **keywords)

    def test_progress_is_drawn_and_ctrl_c_ends_a_sweep(self):
        with contextlib.redirect_stderr(io.StringIO()) as drawn:
            self.model.sweep(a=range(10, 20), progress=True)
        self.assertRegex(drawn.getvalue(), r"\r\[#+\] 10 of 10 cases")
        seen = []

        def interrupt(done, total):
            seen.append(done)
            signal.raise_signal(signal.SIGINT)

        self.assertRaises(KeyboardInterrupt, self.model.sweep, a=range(10, 5000), progress=interrupt)
        self.assertEqual(seen, [1])
        self.near(self.model.solve()["q"], [6, 6])

    def test_a_comparison(self):
        methods = ["newton", "interior-point"]
        with ThreadPoolExecutor(2) as threads:
            here, there = (self.model.compare(methods, starts=3, executor=each) for each in (None, threads))
        pd.testing.assert_frame_equal(*(each.to_pandas().drop(columns="seconds") for each in (here, there)))
        self.assertEqual(list(here.to_pandas().solved), [3, 3])
        self.near(there.results["interior-point"][2]["q"], [6, 6])
        self.assertIn("Convergence", there.to_html())


class Executors(Case):
    """A nonlinear game, whose last digits and iterations depend on where each case starts."""

    def setUp(self):
        self.model = gnep.load("models/library/fk-a16.gnep")
        self.caps = np.linspace(75, 200, 60)
        self.table = self.model.sweep(cap=self.caps).to_pandas()

    def expect_the_table(self, **keywords):
        table = self.model.sweep(cap=self.caps, **keywords).to_pandas()
        pd.testing.assert_frame_equal(table, self.table, check_exact=True)

    def test_threads_and_processes(self):
        for executor in ThreadPoolExecutor(2), ProcessPoolExecutor(2):
            with executor:
                self.expect_the_table(executor=executor, shards=7)

    def test_dask_with_a_worker_killed_on_the_way(self):
        with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1",
                          silence_logs=50) as cluster, Client(cluster) as client:
            (address, victim), _ = client.run(os.getpid).items()
            os.kill(victim, signal.SIGSTOP)  # so that it surely holds unfinished shards when it dies
            held = []

            def kill(done, total):
                if not held:
                    held.append(len(client.processing()[address]))
                    os.kill(victim, signal.SIGKILL)

            self.expect_the_table(executor=client.get_executor(), progress=kill)
            self.assertGreater(held[0], 0)
            client.wait_for_workers(2)  # or the cluster would close on the one that is starting
