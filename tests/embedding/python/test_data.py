"""Params and tables from memory, and results by name."""
import collections
import copy
import gc
import io
import json
import subprocess
from fractions import Fraction
from pathlib import Path

import gnep
from support import Case

SHIPPING = """
set From = {"Ås", "a,b"}; set To = 1..3;
param aim[From, To] = [[1, 2, 3], [4, 5, 6]];
param label = "x"; param lambda = 1;
player port[i in From] {
  var ship[i, j in To];
  minimize sum((ship[i, j] - lambda * aim[i, j])^2 for j in To);
  subject to dock[j in 2..3]: 0 <= ship[i, j] <= 5.5;
}
report label;
"""


class Params(Case):
    def test_every_form_of_value(self):
        forms = [[2, 4, 6], (2.0, 4, Fraction(6)), range(2, 7, 2), iter([2, 4, 6]), {2: 4, 3: 6}]
        for cost in forms:
            self.near(gnep.load(Path("cournot.gnep"), N=3, cost=cost).solve()["q"], {1: 6, 2: 4, 3: 2})
        self.near(self.model.set({"cost[2]": 2}).solve()["q"], {1: 6, 2: 6})
        self.near(self.model.set(cost=5).solve()["q"], {1: 5, 2: 5})
        self.near(self.model.reset().solve()["q"], {1: 7, 2: 4})

    def test_matrices_strings_and_awkward_names(self):
        model = gnep.loads(SHIPPING, {"lambda": 0.5}, aim=[[2, 4, 6], [8, 10, 0]], label="3")
        model.set(aim={"Ås": {1: 7}, ("a,b", 3): 9})
        result = model.solve()
        self.near(result.variables.to_array(), [3.5, 2, 3, 4, 5, 4.5])
        self.assertEqual((result["label"], model.params["label"], model.reports(result)),
                         ("3", "3", {"label": "3"}))

    def test_an_element_is_reset_by_the_name_that_results_give_it(self):
        model = gnep.loads(SHIPPING, aim={("Ås", 1): 0, ("a,b", 1): 0}).reset("aim[Ås,1]", 'aim["a,b",1]')
        self.assertEqual(list(model.params["aim"].values()), [1, 2, 3, 4, 5, 6])

    def test_a_transposed_or_ragged_matrix_is_refused(self):
        model = gnep.loads(SHIPPING)
        for aim in [[1, 4], [2, 5], [3, 6]], [[1, 2], [3, 4, 5, 6]]:
            self.assertRaisesRegex(gnep.UsageError, "rows given for 'aim'", model.set, aim=aim)
        self.assertEqual(model.params["aim"]["Ås", 2], 2)

    def test_a_failed_change_changes_nothing(self):
        self.model.set(cost=[3, 5]).set({"cost[1]": 2}, cap=9)
        for error, change in [(gnep.Error, {"cap": 1, "capp": 2}), (gnep.Error, {"N": 3}),
                              (gnep.Error, {"cost": {1: 0, 7: 1}}), (TypeError, {"N": 1, "cap": None}),
                              (TypeError, {"cost": {1, 2}}), (ValueError, {"cap": float("nan")}),
                              (ValueError, {"cap": 3, "cap\0": 1}), (ValueError, {"cost": {1.5: 1}})]:
            with self.subTest(change):
                self.assertRaises(error, self.model.set, change)
                self.near(self.model.solve()["q"], {1: 6, 2: 3})
        self.assertRaisesRegex(gnep.UsageError, "no param 'capp'", self.model.reset, "capp")

    def test_new_numbers_need_no_compile_and_no_analysis(self):
        for cap in 9, 8, 7:
            self.near(self.model.set(cap=cap).solve(start=self.model.last_result)["q", 1], (cap + 3) / 2)
        self.assertEqual([self.model.statistics[name] for name in ("compiles", "analyses")], [1, 1])


class Frame:
    def to_csv(self):
        return ",firm,cost\n0,north,2\n1,south,5\n"


class Tables(Case):
    def test_every_form_of_table(self):
        text = "firm,cost\nnorth,2\nsouth,5\n"
        Path("other.csv").write_text(text)
        row = collections.namedtuple("row", "firm cost")
        for table in [text, text.encode("utf-16"), Path("other.csv"), io.StringIO(text), Frame(),
                      {"firm": ("north", "south"), "cost": [2.0, 5]},
                      [{"firm": "north", "cost": 2}, {"cost": 5, "firm": "south", "note": 'a "b", c'}],
                      [("firm", "cost"), ("north", 2), ("south", 5)], [row("north", 2), row("south", 5)]]:
            with self.subTest(table):
                model = gnep.load("from-table.gnep", files={"firms.csv": table}, confine=True)
                self.near(model.solve()["q"], {"north": 7, "south": 4})

    def test_numbers_arrive_exactly(self):
        costs = [1.234, 0.1 + 0.2, 1e-300, -1234.5, 1e22]
        model = gnep.load("from-table.gnep", files={"firms.csv": {"firm": range(5), "cost": costs}})
        self.assertEqual(model.params["cost"], dict(enumerate(costs)))

    def test_a_bad_table_is_refused_and_the_last_one_stays(self):
        Path("firms.csv").write_text("firm,cost\nnorth,2\n")
        model = gnep.load("from-table.gnep")
        for output in 9, 8:  # first the table is on disk, then in memory
            for error, table in [(gnep.ModelError, [{"firm": "north", "cost": None}]), (TypeError, 3),
                                 (gnep.UsageError, {"firm": ["a", "b"], "cost": [1]}),
                                 (TypeError, {"north": 2})]:
                self.assertRaises(error, model.set, files={"firms.csv": table})
                self.near(model.solve()["q"], {"north": output})
            model.set(files={"firms.csv": "firm,cost\nnorth,4\n"})
        self.assertRaisesRegex(gnep.ModelError, "may read", gnep.load, "from-table.gnep", confine="models")


class Results(Case):
    def test_elements_and_families(self):
        result = gnep.loads(SHIPPING).solve()
        self.near([result['ship["a,b",2]'], result["ship", "a,b", 2], result["ship"]["a,b", 2]], [5, 5, 5])
        self.near(result.multipliers["dock"]['port["a,b"]', 3, "upper"], 1)
        self.near(result.slacks["port[Ås].dock[2].lower"], 2)
        self.near(result.objectives["port"], {"Ås": 0, "a,b": 0.25})
        self.assertEqual(list(result.variables)[2:4], ["ship[Ås,3]", 'ship["a,b",1]'])
        self.assertEqual(("ship" in result, "boat" in result, result.variables.get("boat")),
                         (True, False, None))
        self.assertRaisesRegex(KeyError, "did you mean 'ship'", lambda: result["shop"])
        self.assertRaises(KeyError, lambda: result["ship", "Ås", 4])

    def test_bounds_have_multipliers(self):
        result = self.model.set(cost=[2, 15]).solve()  # firm 1 alone makes 9, at the price 11
        self.near([result["q[2].lower"], result.upper_multipliers["q[2].upper"]], [4, 0])
        self.near(result.lower_multipliers["q"][2, "lower"], 4)

    def test_a_long_name(self):
        name = "x" * 200
        model = gnep.loads(f"player p {{ var {name}; minimize ({name} - 1)^2; }}")
        self.near(model.solve().variables, {name: 1})

    def test_values_outlive_their_result_and_model(self):
        values = self.model.solve().variables
        self.model.set(N=5)
        del self.model
        gc.collect()
        self.near(dict(values), {"q[1]": 7, "q[2]": 4})

    def test_plain_data_suits_the_command(self):
        result = self.model.solve()
        Path("point.json").write_text(json.dumps(result.to_dict()))
        subprocess.run(["gnepc", "cournot.gnep", "--verify=point.json"], check=True, capture_output=True)

    def test_a_copy_of_a_model_is_independent(self):
        twin = copy.deepcopy(self.model.set(cap=9))
        self.model.set(cap=7)
        self.assertRaises(gnep.Error, twin.set, cap=[1, 2])
        self.near([twin.solve()["q[1]"], self.model.solve()["q[1]"]], [6, 5])
