"""Options, errors, interruption, threads, evaluation and studies."""
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import gnep
from support import Case


class Solving(Case):
    def first_point(self, start):
        points = []
        self.model.solve(start=start, callback=lambda progress: points.append(progress.point))
        return points[0]

    def test_every_form_of_start(self):
        for start, point in [(3, [3, 3]), ([2, 3], [2, 3]), ([2, 3, 4], [2, 3, 4]), ({"q[2]": 5}, [1, 5]),
                             ({"q": [2, 3], "capacity": 4}, [2, 3, 4]), ({"q": {2: 5}}, [1, 5]),
                             (self.model.solve(), [7, 4]), (self.model.solve().variables, [7, 4])]:
            self.near(self.first_point(start)[:len(point)], point)

    def test_options_reach_the_solver(self):
        result = self.model.solve("levenberg-marquardt", settings={"scale": False}, certify=False)
        self.assertEqual((result.method, result.status, result.ok, result.certificate.kind),
                         ("levenberg-marquardt", "stationary", True, "none"))
        self.assertEqual(result.attempts[0].method, "levenberg-marquardt")
        result = self.model.solve("interior-point", max_iter=1)
        self.assertEqual((result.status, result.iterations, bool(result)), ("limit", 1, False))
        self.assertEqual(self.model.solve(time_limit=0).status, "limit")
        self.assertIn("fb", gnep.methods()["levenberg-marquardt"].settings["phi"].accepts)
        self.assertTrue(self.model.accepts("auto"))

    def test_the_general_concept(self):
        self.model.equilibrium = "general"
        self.assertEqual(self.model.multipliers, ["firm[1].capacity", "firm[2].capacity"])
        self.assertEqual(gnep.load("cournot.gnep", equilibrium="general").equilibrium, "general")

    def test_mistakes_are_explained(self):
        for words, options in [("did you mean 'interior-point'", {"method": "interior-pint"}),
                               ("tol takes a positive number", {"tol": -1}), ("needs 2", {"start": [1]}),
                               ("no setting 'x'", {"settings": {"x": 1}}), ("'z'", {"start": {"z": 1}}),
                               ("'q' needs 2 values", {"start": {"q": [1]}})]:
            self.assertRaisesRegex(gnep.UsageError, words, self.model.solve, **options)
        self.assertRaisesRegex(TypeError, "did you mean 'max_iter'", self.model.verify, [7, 4], max_itr=1)
        self.assertRaisesRegex(gnep.ModelError, "absent.gnep", gnep.load, "absent.gnep")
        self.assertRaisesRegex(gnep.UsageError, "'general'", gnep.load, "cournot.gnep", equilibrium="nash")

    def test_diagnostics_travel_with_the_exception(self):
        with self.assertRaises(gnep.ModelError) as caught:
            gnep.loads("player p {\n  var θ; minimize θ * b;\n}", filename="game.gnep")
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual(error.diagnostics[0][:7],
                         ("error", "game.gnep", 2, 23, 2, 24, "'b' is not declared"))
        self.assertIn("game.gnep:2:23: error", str(error))
        warnings = gnep.loads("player p { var x; var idle; minimize x^2; }").warnings
        self.assertEqual([warning.severity for warning in warnings], ["warning"])


class Interrupting(Case):
    def test_an_exception_in_the_callback_comes_out(self):
        self.assertRaises(ZeroDivisionError, self.model.solve, callback=lambda progress: 1 / 0)
        self.assertEqual(self.model.last_result.status, "interrupted")
        self.assertRaisesRegex(gnep.UsageError, "callback", self.model.solve,
                               callback=lambda progress: self.model.set(cap=1))
        self.near(self.model.solve()["q[1]"], 7)

    def test_ctrl_c_stops_a_solve_that_has_no_callback(self):
        """The signal is sent once the library has called back, and arrives while it computes."""
        model = gnep.load("models/scale/market.gnep", N=200000)
        began = threading.Event()

        def interrupt():
            began.wait()
            os.kill(os.getpid(), signal.SIGINT)

        def notice(frame, event, argument):
            if (event, frame.f_code.co_name, frame.f_back.f_code.co_name) == ("return", "watch", "_call"):
                sys.setprofile(None)
                began.set()

        thread = threading.Thread(target=interrupt, daemon=True)
        thread.start()
        sys.setprofile(notice)
        self.assertRaises(KeyboardInterrupt, model.solve)
        thread.join()
        self.assertEqual(model.last_result.status, "interrupted")

    def test_threads_with_clones_and_with_one_model(self):
        caps = [4 + step / 4 for step in range(24)]
        with ThreadPoolExecutor(8) as pool:
            self.near(list(pool.map(lambda cap: self.model.clone().set(cap=cap).solve()["q[1]"], caps)),
                      [(cap + 3) / 2 for cap in caps])
            for result in pool.map(lambda cap: self.model.set(cap=cap).solve(), caps):
                self.near(result["q[1]"], (result["cap"] + 3) / 2)


class Evaluating(Case):
    def test_the_model_describes_itself(self):
        model = self.model
        self.assertEqual((model.players, model.constraints, model.start),
                         (["firm[1]", "firm[2]"], ["capacity"], [1, 1]))
        self.assertEqual(model.owners, {"q[1]": "firm[1]", "q[2]": "firm[2]"})
        self.assertEqual(model.bounds, [(0, 50), (0, 50), (0, float("inf"))])
        self.assertIn("capacity", model.emit("kkt"))

    def test_values_and_derivatives(self):
        model = self.model
        for x in [1, 2], {"q": [1, 2]}, {"q[2]": 2, "q": {1: 1}}:
            self.near(model.objectives(x), {"firm[1]": 15, "firm[2]": 24})
        self.near(model.slacks([1, 2]), {"capacity": 97})
        self.near(model.hessian("firm[2]", [1, 2]), [[0, -1], [-1, -2]])
        self.near(model.conditions({"q": [1, 2], "capacity": 3}), [-11, -7, 97])
        self.near(model.jacobian_times([1, 2, 0], [1, 0, 2]), [4, 3, -1])
        self.near(model.jacobian_times([1, 2, 0], [1, 0, 2], transposed=True), [0, -1, 1])
        self.near(model.best_response("firm[2]", [1, 2]), [1, 7])
        self.near(model.residual(model.set(cap=9).solve()), 0)

    def test_a_point_of_the_wrong_size_never_reaches_the_library(self):
        for words, call in [("needs 2 values", lambda: self.model.objectives([1])),
                            ("needs 3 values", lambda: self.model.jacobian([1, 2])),
                            ("needs 3 values", lambda: self.model.jacobian_times([1, 2, 3], [1])),
                            (r"no value for q\[2\]", lambda: self.model.slacks({"q[1]": 1})),
                            ("no 'r'", lambda: self.model.slacks({"r": 1})),
                            ("no player 'firm'", lambda: self.model.gradient("firm", [1, 2]))]:
            self.assertRaisesRegex(gnep.UsageError, words, call)


class Studying(Case):
    def test_verify(self):
        self.assertTrue(self.model.verify({"q": [7, 4]}))
        refuted = self.model.verify([8, 2])
        self.near([refuted.certificate.gain, refuted.figures["ni_gap"]], [2.25, 2.25])

    def test_sensitivity(self):
        slope = self.model.sensitivity(self.model.set(cap=9).solve(), "cap")
        self.near([slope["q"], slope["capacity"], slope["price"]], [{1: 0.5, 2: 0.5}, -1.5, -1])

    def test_a_survey_of_points_a_continuum_and_nothing(self):
        survey = gnep.load("models/papers/harker.gnep", equilibrium="general").survey(40, seed=2)
        point, line = sorted(survey.equilibria, key=lambda found: found.dimension)
        self.assertEqual((survey.starts, survey.failure, point.dimension, line.dimension), (40, None, 0, 1))
        self.near(point.result.variables, {"x": 5, "y": 9})
        self.near([sample["x"] + sample["y"] for sample in line.samples], [15] * len(line.samples))
        survey = gnep.load("tests/models/edge/infeasible.gnep").survey(2)
        self.assertEqual((survey.equilibria, survey.failure.ok), ([], False))

    def test_variables_that_nobody_chooses(self):
        model = gnep.loads("var P; var fee >= 0; equation demand: q == 100 - P;"
                           "equation cap: q <= 30 perp fee; player firm { var q; maximize (P - fee) * q; }")
        self.assertEqual((model.owners, model.equations), ({"q": "firm"}, {"demand": None, "cap": "fee"}))
        result = model.solve()
        self.near(result.variables, {"q": 30, "P": 70, "fee": 40})
        self.near(model.solve_equations([10, 0, 40]), [10, 90, 40])
        self.near([model.deviation("firm", result, [10, 0, 0])], [500])

    def test_a_leader(self):
        model = gnep.loads("let price = 100 - x - y; player second { var y >= 0; maximize (price - 10) * y; }"
                           "leader first { var x >= 0; maximize (price - 10) * x; }")
        result = model.solve()
        self.assertEqual((model.leaders, result.reply), (["first"], {}))
        self.near(result.variables, {"x": 45, "y": 22.5})
        self.near(model.best_response("first", [30, 30]), [45, 22.5])
        self.near([model.deviation("first", result, [30, 0])], [900])
        refuted = pickle.loads(pickle.dumps(model.verify({"x": 30, "y": 30})))
        self.near(refuted.reply, {"x": 45, "y": 22.5})
