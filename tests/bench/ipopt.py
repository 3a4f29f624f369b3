"""Ipopt's C interface, for a smooth objective under linear constraints."""
import ctypes
import time
from dataclasses import dataclass
from typing import Callable

import numpy as np
import scipy.sparse as sp

INT, REAL, DATA = ctypes.c_int, ctypes.c_double, ctypes.c_void_p
REALS, INTS = ctypes.POINTER(REAL), ctypes.POINTER(INT)
OPTIONS = {"sb": "yes", "mu_strategy": "adaptive", "jac_c_constant": "yes", "jac_d_constant": "yes"}
NO_BOUND = 1e20


@dataclass
class Problem:
    value: Callable
    gradient: Callable
    hessian: Callable  # the values of `pattern`
    pattern: tuple  # the rows and columns of the Hessian's lower triangle
    matrix: sp.spmatrix
    rows: tuple  # the bounds of matrix @ x
    bounds: tuple
    start: np.ndarray


def quadratic(square, linear, **rest):
    square = square.tocsr()
    square.eliminate_zeros()
    lower = sp.tril(square).tocoo()
    return Problem(value=lambda x: x @ (square @ x) / 2 + linear @ x, gradient=lambda x: square @ x + linear,
                   hessian=lambda x: lower.data, pattern=(lower.row, lower.col), **rest)


def put(pointer, values):
    if len(values):
        np.ctypeslib.as_array(pointer, (len(values),))[:] = values
    return 1


def callbacks(problem):
    entries = problem.matrix.tocoo()
    rows = entries.tocsr()

    def point(x):
        return np.ctypeslib.as_array(x, (len(problem.start),))

    @ctypes.CFUNCTYPE(INT, INT, REALS, INT, REALS, DATA)
    def value(n, x, is_new, out, data):
        return put(out, [problem.value(point(x))])

    @ctypes.CFUNCTYPE(INT, INT, REALS, INT, INT, REALS, DATA)
    def constraints(n, x, is_new, m, out, data):
        return put(out, rows @ point(x))

    @ctypes.CFUNCTYPE(INT, INT, REALS, INT, REALS, DATA)
    def gradient(n, x, is_new, out, data):
        return put(out, problem.gradient(point(x)))

    @ctypes.CFUNCTYPE(INT, INT, REALS, INT, INT, INT, INTS, INTS, REALS, DATA)
    def jacobian(n, x, is_new, m, count, row, column, out, data):
        return put(out, entries.data) if out else put(row, entries.row) and put(column, entries.col)

    @ctypes.CFUNCTYPE(INT, INT, REALS, INT, REAL, INT, REALS, INT, INT, INTS, INTS, REALS, DATA)
    def hessian(n, x, is_new, weight, m, multipliers, are_new, count, row, column, out, data):
        if out:
            return put(out, weight * problem.hessian(point(x)))
        return put(row, problem.pattern[0]) and put(column, problem.pattern[1])

    return value, constraints, gradient, jacobian, hessian


def solve(problem):
    """The minimiser, and the processor seconds of the solve alone."""
    library = ctypes.CDLL("libipopt.so")
    library.CreateIpoptProblem.restype = DATA
    arrays = [np.clip(np.array(each, float), -NO_BOUND, NO_BOUND)
              for each in (*problem.bounds, *problem.rows, problem.start)]
    lower, upper, least, most, x = (each.ctypes.data_as(REALS) if len(each) else None for each in arrays)
    functions = callbacks(problem)
    handle = DATA(library.CreateIpoptProblem(
        len(problem.start), lower, upper, problem.matrix.shape[0], least, most, problem.matrix.tocoo().nnz,
        len(problem.pattern[0]), 0, *functions))
    library.AddIpoptIntOption(handle, b"print_level", 0)
    for name, setting in OPTIONS.items():
        library.AddIpoptStrOption(handle, name.encode(), setting.encode())
    began = time.process_time()
    status = library.IpoptSolve(handle, x, None, None, None, None, None, None)
    if status not in (0, 1):
        raise SystemExit(f"Ipopt ended with status {status}")
    return arrays[-1], time.process_time() - began
