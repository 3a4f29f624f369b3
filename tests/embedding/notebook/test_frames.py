"""Sets and params from NumPy and pandas, and results into them."""
import numpy as np
import pandas as pd

import gnep
from common import OPEN, SHIPPING, Case


class In(Case):
    def test_every_form_of_a_set_and_a_param(self):
        frame = pd.DataFrame({"firm": ["north", "south"], "cost": [2, 5]})
        by_firm = frame.set_index("firm")
        sets = [["north", "south"], np.array(["north", "south"]), frame.firm, by_firm.index, frame[["firm"]],
                frame.firm.astype("category"), {"north": 0, "south": 0}.keys()]
        params = [[2, 5], np.array([2, 5], "float32"), np.matrix([[2], [5]]), {"south": 5, "north": 2}, frame,
                  by_firm, by_firm.cost[::-1], by_firm.cost.astype("Int64")]
        for firms, cost in [*((each, [2, 5]) for each in sets), *((sets[0], each) for each in params)]:
            with self.subTest(firms=firms, cost=cost):
                q = gnep.loads(OPEN, Firms=firms, cost=cost).solve()["q"]
                self.near([q["north"], q["south"]], [2, 5])

    def test_two_subscripts_wide_long_or_stacked(self):
        wide = pd.DataFrame([[1, 2, 3], [4, np.nan, 6]], ["a", "b"], ["x", "y", "z"])
        stacked = wide.stack().dropna()
        for aim in wide, stacked, stacked.reset_index(), wide.reset_index(), stacked.to_dict(), wide[::-1]:
            with self.subTest(aim):
                result = gnep.loads(SHIPPING, From=wide.index, To=wide.columns, aim=aim).solve()
                self.near(result.to_pandas("ship").unstack(), wide.fillna(-1))

    def test_a_set_of_pairs(self):
        model = gnep.loads("set E; param w[E]; player p { var x[E]; minimize sum((x[i, j] - w[i, j])^2 "
                           "for (i, j) in E); }")
        weights = pd.Series([3.0, 4.0], pd.MultiIndex.from_tuples([("a", 1), ("b", 2)]))
        for pairs in weights.index, list(weights.index), weights.index.to_frame():
            pd.testing.assert_series_equal(model.set(E=pairs, w=weights).solve().to_pandas("x"),
                                           weights.rename("x"))

    def test_faulty_data_is_refused_and_changes_nothing(self):
        model = gnep.loads(OPEN, Firms=range(1, 4), cost=[1, 2, 3])
        for words, change in [
                ("repeated key: cost.1", {"cost": pd.Series([7, 8, 9], [1, 1, 2])}),
                ("repeated key: cost.1", {"cost": {1: 7, "1": 8}}),
                ("repeated key: Firms.a", {"Firms": ["a", "b", "a"]}),
                ("no element 'cost.0", {"cost": pd.Series([7, 8, 9])}),
                ("NaN, at position 1", {"cost": pd.Series([7, None, 9], [1, 2, 3])}),
                ("NaN, at position 2", {"cost": np.ma.array([7, 8, 9], mask=[0, 0, 1])}),
                ("takes 3 values", {"cost": np.ones(4)}),
                ("1 subscript", {"cost": pd.DataFrame(np.ones((3, 3)))})]:
            with self.subTest(words):
                self.assertRaisesRegex(gnep.Error, words, model.set, change)
                self.near(model.solve()["q"], [1, 2, 3])
        self.assertRaises(TypeError, model.set, cost=np.array([1j, 2, 3]))
        self.assertRaises(TypeError, model.set, Firms=pd.date_range("2020", periods=3))

    def test_a_transposed_array_is_refused(self):
        model = gnep.loads(SHIPPING, From=[1, 2], To=[1, 2, 3])
        self.assertRaisesRegex(gnep.UsageError, "rows given", model.set, aim=np.ones((3, 2)))

    def test_data_may_come_later_and_be_replaced_whole(self):
        model = gnep.loads(OPEN)
        self.assertIn("'Firms' has not been given", repr(model))
        self.assertRaisesRegex(gnep.ModelError, r"model\.set\(Firms=", model.solve)
        self.assertRaisesRegex(gnep.ModelError, "'cost' has not been given", model.set(Firms=["a"]).solve)
        self.assertRaisesRegex(gnep.ModelError, "'cost.b.' has not",
                               model.set, Firms=["a", "b"], cost={"a": 1})
        self.near(model.set(cost={"a": 1}).solve()["q"], [1])
        self.near(model.set(Firms=["b", "c"], cost={"b": 2, "c": 3}).solve()["q"], [2, 3])
        self.near(model.set(cost={"c": 4}).clone().solve()["q"], [2, 4])


class Out(Case):
    def test_every_mapping_is_an_array_of_numbers(self):
        result = gnep.load("cournot.gnep", cap=9).solve()
        for mapping, expected in [(result.variables, [6, 3]), (result["q"], [6, 3]),
                                  (result.multipliers, [3]),
                                  (result.objectives["firm"], [54, 18]), (result.slacks, [0]),
                                  (result.params["cost"], [2, 5]), (result.lower_multipliers, [0, 0])]:
            self.assertEqual(np.asarray(mapping).dtype, float)
            self.near(mapping, expected)

    def test_a_series_is_indexed_by_subscripts(self):
        result = gnep.loads(OPEN, Firms=[3, "x", -1], cost=[1, 2, 3]).solve()
        self.assertEqual(list(result.to_pandas("q").index), [3, "x", -1])
        self.assertEqual(list(result.to_pandas().index), ["q[3]", "q[x]", "q[-1]"])
        self.near(result.to_pandas("cost"), [1, 2, 3])
        self.assertRaisesRegex(KeyError, "did you mean 'cost'", result.to_pandas, "cots")

    def test_a_look_up_is_a_dict_of_ones_own_and_is_not_built_twice(self):
        result = gnep.load("cournot.gnep").solve()
        first, second = result["q"], result["q"]
        first[1] = 0
        self.assertIsInstance(second, dict)
        self.near([second[1], result["q"][1]], [7, 7])
        result["q"].clear()
        self.near(result["q"], [7, 4])
        result["q"].note = "kept"
        self.assertEqual(result["q"].note, "kept")
