"""The module's declarations against gnep.h, which ctypes cannot check."""
import os
import re
import unittest
from pathlib import Path

from gnep import _core, _library, _options

HEADER = re.sub(r"/\*.*?\*/", "", Path(os.environ["GNEP_ROOT"], "compiler/gnep.h").read_text(), flags=re.S)


def letter(declaration):
    if re.fullmatch(r"const char \*\w*", declaration):
        return "s"
    if "*" in declaration or re.match(r"gnep_(\w*callback|writer)", declaration):
        return "p"
    return {"void": "v", "double": "d", "long": "l", "size_t": "z"}.get(declaration.split()[0], "i")


def enumerators(name):
    body = re.search(r"\{([^{}]*)\} gnep_" + name + ";", HEADER)[1]
    return [re.sub(f"^GNEP_({name.upper()}_)?", "", word) for word in re.findall(r"\w+", body)]


class Header(unittest.TestCase):
    def test_signatures(self):
        declared = set()
        for result, name, arguments in re.findall(r"^([\w *]+?) ?gnep_(\w+)\(([^)]*)\);", HEADER, re.M):
            letters = "".join(letter(each.strip()) for each in arguments.split(",") if each != "void")
            declared.add(f"{name}:{letter(result)}({letters})")
        self.assertEqual(set(_library.SIGNATURES.split()) - declared, set())

    def test_enumerations(self):
        for name in "Kind", "Property", "Figure":
            ours = [member.name for member in getattr(_library, name)]
            self.assertEqual(ours, enumerators(name.lower())[:len(ours)])
        words = {"statistic": _core.STATISTICS, "emit": _core.EMITTED, "concept": _core.CONCEPTS}
        for name, ours in words.items():
            self.assertEqual([word.upper() for word in ours], enumerators(name)[:len(ours)])
        self.assertEqual([word[:3].upper() for word in _options.NUMBERS],
                         [word[:3] for word in enumerators("option")][:len(_options.NUMBERS)])
