"""The tests run in a folder that holds the two games of cournot.h, whose closed form is given there."""
import unittest

import gnep


class Case(unittest.TestCase):
    def setUp(self):
        self.model = gnep.load("cournot.gnep")

    def near(self, actual, expected):
        if isinstance(expected, dict):
            self.assertEqual(list(actual), list(expected))
            self.near([actual[key] for key in expected], list(expected.values()))
        elif isinstance(expected, list):
            self.assertEqual(len(actual), len(expected))
            for pair in zip(actual, expected):
                self.near(*pair)
        else:
            self.assertAlmostEqual(actual, expected, delta=1e-6)
