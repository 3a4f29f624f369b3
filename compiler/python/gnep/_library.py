"""Finds libgnep, and declares what gnep.h declares."""
from __future__ import annotations

import ctypes
import enum
import os
import weakref
from array import array
from pathlib import Path
from typing import Any, Callable, Iterable, NoReturn

SONAME = "libgnep.so.1"

# The library also passes a context, which is not needed here.
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)

TYPES = {"v": None, "i": ctypes.c_int, "l": ctypes.c_long, "z": ctypes.c_size_t, "d": ctypes.c_double,
         "s": ctypes.c_char_p, "p": ctypes.c_void_p}

# name:result(arguments), in the letters of TYPES.
SIGNATURES = """
version:s() suggest:s(spi) status_name:s(i)
model_new:p() model_free:v(p) model_confine:i(ps) model_add_file:i(pssz) model_compile_file:i(ps)
model_compile_string:i(pssz) model_clone:i(pp) model_set_param:i(psd) model_set_param_text:i(pss)

model_reset_param:i(ps) model_set_concept:i(pi) model_concept:i(p)
model_update:i(p) model_statistic:l(pi) model_emit:i(pip) model_layout:p(p) model_accepts:i(pp)
model_diagnostic_count:i(p) model_diagnostic:p(pi)
diagnostic_severity:i(p) diagnostic_message:s(p) diagnostic_hint:s(p) diagnostic_file:s(p)
diagnostic_position:i(pi) diagnostic_text:s(p)
layout_count:i(pi) layout_name:i(piipz) layout_family:s(pii) layout_find:i(pis) layout_owner:i(pii)
layout_property:d(piii) layout_string:s(pii)
evaluate:i(pipp) evaluate_derivatives:i(pippp) evaluate_conditions:i(pppp) evaluate_product:i(ppipp)
evaluate_residual:i(ppp) best_response:i(pipp) solve_equations:i(ppp) evaluate_deviation:i(pippp)
method_count:i() method_about:s(ii) method_setting_count:i(i) method_setting_about:s(iii)
options_new:p() options_free:v(p) options_set:i(pid) options_set_method:i(ps) options_set_setting:i(pss)
options_start_at:i(pisd) options_start_array:i(pipi) options_start_from:i(pp) options_set_callback:v(ppp)
progress_stage:s(p) progress_iteration:i(p) progress_residual:d(p) progress_point:p(p)
solve:i(ppp) verify:i(ppp) result_free:v(p) result_status:i(p) result_message:s(p) result_method:s(p)
result_advice:s(p)
result_layout:p(p) result_values:p(pi) result_figure:d(pi) result_attempt_count:i(p) result_attempt:s(pipp)
result_counter_count:i(p) result_counter:s(pip) result_certificate:i(p) result_deviator:i(p)
result_deviation:p(ppp) result_reply:p(p)
differentiate:i(ppsp) sensitivity_free:v(p) sensitivity_values:p(pi) sensitivity_warning:s(p)
survey_run:i(ppiiip) survey_free:v(p) survey_starts:i(p) survey_count:i(p) survey_hits:i(pi)
survey_dimension:i(pi) survey_sample_count:i(pi) survey_sample:p(pii) survey_failure:p(p)
model_defer:v(p) model_arity:i(psp) model_file:s(pipp) model_restore_file:i(pssz) model_set_data:i(pspiisz)
layout_names:z(pipz) layout_families:z(pipz) layout_members:i(pisp) layout_arity:i(pii)
layout_subscripts:z(pipiippz) result_keep:p(p) result_save:z(ppz) result_load:i(ppzp)
output_new:p(ipp) output_free:v(p) output_text:s(pp) output_set:i(pii) output_show:i(ps)
output_set_title:i(pss) output_result:i(ppp) output_survey:i(ppp)
study_new:p() study_free:v(p) study_set:i(pii) study_sweep_list:i(pspi) study_scenarios:i(pssz)
study_compare:i(ps) study_differentiate:i(ps) study_supply:i(pipz) study_set_callback:v(ppp)
study_run:i(pppppp) study_enter_case:i(ppi) study_progress_total:i(p) study_progress_solve:i(p)
study_progress_result:p(p) study_planner:i(ps) solve_planner:i(ppsp) result_planner:p(p)
model_set_encoding:i(ps)
"""

Kind = enum.IntEnum(
    "Kind", "PLAYERS VARIABLES CONSTRAINTS MULTIPLIERS LOWER_BOUNDS UPPER_BOUNDS REPORTS PARAMS", start=0)
Property = enum.IntEnum(
    "Property", "LOWER UPPER START MAXIMIZES EQUALITY VALUE EQUATION ANTICIPATED PERP LEADS", start=0)
Figure = enum.IntEnum(
    "Figure", "RESIDUAL ITERATIONS POLISH_ITERATIONS RESIDUAL_EVALUATIONS JACOBIAN_EVALUATIONS "
    "COMPILE_SECONDS SOLVE_SECONDS CERTIFY_SECONDS MAX_GAIN GAIN PLAYERS_PROVED PLAYERS_SEARCHED "
    "POINTS_SEARCHED VARIATIONAL NI_GAP VI_GAP PLAYERS_SUBDIVIDED WELFARE LOSS RELATIVE_LOSS", start=0)


def locate() -> str:
    """A wheel has it beside this file, as `make install` has a link; a checkout has the library in build/."""
    package = Path(__file__).resolve().parent
    for path in package / SONAME, package / "../../../build" / SONAME:
        if path.exists():
            return str(path)
    return SONAME


def open_library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(os.environ.get("GNEP_LIBRARY") or locate())
    except OSError as error:
        raise ImportError(f"cannot load libgnep: {error}. In a checkout, run 'make'; elsewhere, set "
                          f"GNEP_LIBRARY to the path of {SONAME}") from None
    for signature in SIGNATURES.split():
        name, letters = signature.split(":")
        function = getattr(library, "gnep_" + name)
        function.restype = TYPES[letters[0]]
        function.argtypes = [TYPES[letter] for letter in letters[2:-1]]
    return library


c: Any = open_library()


class Handle:
    """Owns a pointer, and can be passed to the library in its place."""

    def __init__(self, pointer: int | None, free: Callable[[int], None]) -> None:
        if not pointer:
            raise MemoryError
        self._as_parameter_ = ctypes.c_void_p(pointer)
        weakref.finalize(self, free, pointer).atexit = False  # at exit, another thread may still be solving

    def __reduce__(self) -> NoReturn:
        raise TypeError("a pointer into the library cannot be pickled")


def encode(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    if "\0" in text:
        raise ValueError(f"{text!r} holds a null character")
    return text.encode("utf-8", "surrogateescape")


def decode(text: bytes) -> str:
    return text.decode("utf-8", "surrogateescape")


def doubles(values: Iterable[float]) -> ctypes.Array[ctypes.c_double]:
    numbers = array("d", values)
    return (ctypes.c_double * len(numbers)).from_buffer(numbers)


def copy_doubles(pointer: int, count: int) -> array[float]:
    return array("d", ctypes.string_at(pointer, count * ctypes.sizeof(ctypes.c_double)))


def address(numbers: array[Any]) -> int:
    return numbers.buffer_info()[0]


def filled(fill: Callable[[Any, int], int], guess: int = 0) -> bytes:
    """What a function writes that takes a buffer and its size, and returns the size that it needs."""
    buffer = ctypes.create_string_buffer(guess)
    size = fill(buffer, guess)
    if size > guess:
        buffer = ctypes.create_string_buffer(size)
        if fill(buffer, size) != size:
            raise MemoryError
    return ctypes.string_at(buffer, size)


def split_words(words: bytes) -> list[str]:
    return decode(words).split("\0")[:-1]


def did_you_mean(word: str, candidates: Iterable[str]) -> str:
    words = [encode(candidate) for candidate in candidates]
    meant = c.gnep_suggest(encode(word), (ctypes.c_char_p * len(words))(*words), len(words))
    return f"; did you mean '{decode(meant)}'?" if meant else ""


def version() -> str:
    return decode(c.gnep_version())
