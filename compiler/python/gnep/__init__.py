"""Equilibria of games written in the .gnep language.

    result = gnep.load("market.gnep", N=10).solve()
    if result.ok:
        print(result["price"], result["q"])
"""
from ._errors import Diagnostic, Error, MethodError, ModelError, ModelWarning, UsageError
from ._library import version
from ._methods import Method, Setting, methods
from ._model import Model, load, loads
from ._options import Progress
from ._results import Attempt, Certificate, Equilibrium, Result, Sensitivity, Survey
from ._studies import Comparison, Sweep
from ._values import Values

__version__ = version()
__all__ = [
    "Attempt", "Certificate", "Comparison", "Diagnostic", "Equilibrium", "Error", "Method", "MethodError",
    "Model", "ModelError", "ModelWarning", "Progress", "Result", "Sensitivity", "Setting", "Survey", "Sweep",
    "UsageError", "Values", "load", "loads", "methods",
]
