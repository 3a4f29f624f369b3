"""Holds the present build to what an earlier release promised. usage: check.py FOLDER

The folder has files as that release had or wrote them: its models, each with its JSON result; its help page,
list of methods and header; and a C program and a Python session, with what they printed.
"""
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT, BUILD = Path(os.environ["GNEP_ROOT"]), Path(os.environ["GNEP_BUILD"])
FOLDER = Path(sys.argv.pop()).resolve()
# What a result says of the game, as against the way there.
FINDINGS = ["variables", "multipliers", "slacks", "objectives", "reports"]
# Models with a continuum of equilibria. A release need not pick the same one, but must accept the stored one.
CONTINUA = {"transport.gnep"}


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode:
        raise AssertionError(f"{command} exits with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def keys_of(value, path=""):
    inside = value.items() if isinstance(value, dict) else ()
    return {path}.union(*(keys_of(each, f"{path}/{key}") for key, each in inside))


def declarations(header):
    """The functions' signatures, and each enumerator with its number."""
    text = re.sub(r"\s+", " ", re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S))
    functions = re.findall(r"([\w *]+\bgnep_\w+)\(([^()]*)\);", text)
    found = {(name.strip(), re.sub(r"(?<=[ *])\w+(?=,|$)", "", arguments)) for name, arguments in functions}
    for body in re.findall(r"enum \{(.*?)\}", text):
        found.update(enumerate(word.strip() for word in body.split(",")))
    return found


class Promises(unittest.TestCase):
    def test_models_give_their_results_and_results_open_whole(self):
        models = sorted(FOLDER.glob("*.gnep"))
        self.assertGreater(len(models), 0)
        for model in models:
            path = model.with_suffix(".json")
            stored = json.loads(path.read_text())
            for option in "--seed=1", f"--verify={path}", f"--start-from={path}":
                with self.subTest(model=model.name, option=option):
                    result = json.loads(output_of("gnepc", model, option, "--format=json"))
                    self.assertEqual((result["format"], result["status"]), (1, stored["status"]))
                    self.assertEqual(keys_of(stored) - keys_of(result), set())
                    picks = model.name in CONTINUA and option == "--seed=1"
                    for kind in ["objectives"] if picks else FINDINGS:
                        for name, value in stored[kind].items():
                            error = abs(result[kind][name] - value)
                            self.assertTrue(error <= 1e-6 * max(1, abs(value)), f"{kind} {name}")

    def test_options_methods_and_settings_remain(self):
        for page, option, pattern in (("help.txt", "--help", r"--[a-z-]+"),
                                      ("methods.txt", "--list-methods", r"(?m)^[a-z-]+:|^ +-o \w+=")):
            promised = set(re.findall(pattern, (FOLDER / page).read_text()))
            self.assertGreater(len(promised), 20)
            self.assertEqual(promised - set(re.findall(pattern, output_of("gnepc", option))), set())

    def test_the_header_only_grows(self):
        promised = declarations(FOLDER / "gnep.h")
        self.assertGreater(len(promised), 100)
        self.assertEqual(promised - declarations(ROOT / "compiler/gnep.h"), set())

    def test_a_program_built_with_its_header_runs(self):
        with tempfile.TemporaryDirectory() as scratch:
            program = Path(scratch, "program")
            output_of("gcc", f"-I{FOLDER}", FOLDER / "program.c", BUILD / "libgnep.so.1",
                      f"-Wl,-rpath,{BUILD}", "-o", program)
            self.assertEqual(output_of(program), (FOLDER / "program.txt").read_text())

    def test_its_python_session_runs(self):
        module = {"PYTHONPATH": str(ROOT / "compiler/python"), "GNEP_LIBRARY": str(BUILD / "libgnep.so.1")}
        shown = output_of(sys.executable, "-B", "-m", "doctest", "-v", FOLDER / "python.txt",
                          env={**os.environ, **module})
        self.assertRegex(shown, r"[1-9]\d* passed")


if __name__ == "__main__":
    unittest.main()
