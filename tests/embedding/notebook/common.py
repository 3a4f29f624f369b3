"""These tests use the package as pip installed it, in a folder that holds the two games of cournot.h."""
import subprocess
import sys
import unittest

import numpy as np

import gnep

assert gnep.__file__.startswith(sys.prefix), gnep.__file__

# Each firm chooses q = cost, and each port ships what it aims at.
OPEN = "set Firms; param cost[Firms]; player p[i in Firms] { var q[i]; minimize (q[i] - cost[i])^2; }"
SHIPPING = """set From; set To; param aim[From, To] default -1;
player port[i in From] { var ship[i, j in To]; minimize sum((ship[i, j] - aim[i, j])^2 for j in To); }"""
# q = (a - c) / (N + 1) for each firm.
MARKET = """param N = 2; param a = 20; param c = 2; let price = a - sum(q[j] for j in 1..N);
player firm[i in 1..N] { var q[i] >= 0; maximize (price - c) * q[i]; } report price;"""


def command(*arguments, text=None):
    return subprocess.run(["gnepc", *arguments], input=text, capture_output=True, text=True).stdout


class Case(unittest.TestCase):
    def near(self, actual, expected):
        np.testing.assert_allclose(np.asarray(actual, float), expected, atol=1e-7, equal_nan=False)
