"""NumPy and pandas, which are imported only by the calls that need them."""
from __future__ import annotations

import importlib
from typing import Any


def need(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {module}, which is optional: pip install {module}") from error
