"""Pickles, warnings, messages, and how things print."""
import json
import os
import pickle
import re
import tempfile
import warnings
from pathlib import Path

import gnep
from common import MARKET, Case, command


def again(thing):
    return pickle.loads(pickle.dumps(thing))


def untimed(text):
    return re.sub(r"[\d.]+ s$", "", text.rstrip(), flags=re.M)


class Pickles(Case):
    def test_a_model_takes_its_files_along(self):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "m.gnep").write_text(Path("from-table.gnep").read_text())
            Path(folder, "firms.csv").write_text("firm,cost\nnorth,2\nsouth,8\n")
            saved = pickle.dumps(gnep.load(os.path.join(folder, "m.gnep"), cost={"south": 5}, confine=folder))
        model = again(pickle.loads(saved))
        self.near(model.solve()["q"], [7, 4])
        self.near(model.reset().solve()["q"], [8, 2])
        self.near(model.set(files={"firms.csv": "firm,cost\nwest,4\n"}).solve()["q"], [8])

    def test_a_result_is_whole_whatever_became_of_its_model(self):
        model = gnep.load("cournot.gnep", cap=9, equilibrium="general")
        result, refuted = model.solve(planner=True), model.verify([1, 1])
        page = result.to_html()
        model.set(N=5)
        copy = again(result)
        self.assertEqual((copy.to_json(), str(copy), copy.to_html()), (result.to_json(), str(result), page))
        self.assertEqual(again(refuted).certificate, refuted.certificate)
        self.assertEqual(again(result.variables), result.variables)
        self.assertEqual(again(result.planner).figures, result.planner.figures)
        self.assertEqual(model.set(N=2).solve(start=copy).iterations, 0)

    def test_a_model_keeps_its_encoding(self):
        table = "firm,cost\n東京,2\n".encode("shift_jis")
        model = gnep.load("from-table.gnep", files={"firms.csv": table}, encoding="shift_jis")
        self.near(again(model).solve()["q"]["東京"], 9)
        own = gnep.loads('param encoding = "a"; player p { var x; minimize x^2; }', encoding="b")
        self.assertEqual(own.params, {"encoding": "b"})

    def test_surveys_and_sensitivities(self):
        model = gnep.loads(MARKET)
        self.near(again(model.sensitivity(model.solve(), "a"))["q"], [1 / 3, 1 / 3])
        survey = model.survey(4)
        self.assertIn("found 1 isolated equilibrium", str(survey))
        self.near(again(survey).equilibria[0].result["q"], [6, 6])

    def test_damaged_bytes_are_refused(self):
        saved = bytearray(pickle.dumps(gnep.loads(MARKET).solve()))
        saved[saved.index(b"gnep result") + 40] ^= 1
        self.assertRaisesRegex(gnep.UsageError, "damaged", pickle.loads, saved)

    def test_plain_data_is_a_start_and_a_point(self):
        model = gnep.load("cournot.gnep", cap=9)
        result = model.solve()
        for plain in result.to_dict(), json.loads(result.to_json()):
            self.assertEqual((model.solve(start=plain).iterations, model.verify(plain).ok), (0, True))
            self.near(model.residual(plain), 0)


class Words(Case):
    def test_a_warning_points_at_the_caller_once(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            gnep.loads("param a = 1; player p { var x; var idle; minimize (x - a)^2; }").set(a=2).solve()
        self.assertEqual([(each.category, each.filename) for each in caught], [(gnep.ModelWarning, __file__)])
        self.assertIn("idle", str(caught[0].message))

    def test_messages_name_keywords(self):
        result = gnep.load("models/papers/river-basin.gnep").solve(max_iter=0)
        self.assertIn("Raise max_iter", result.message)
        for text in result.message, result.advice, str(result), str(gnep.loads(MARKET, N=200).solve()):
            self.assertNotIn("--", text)
        self.assertRaisesRegex(gnep.UsageError, r"gnep\.methods\(\)", gnep.loads(MARKET).solve, "zzzzzz")

    def test_every_option_that_the_library_names_has_a_keyword(self):
        sources = [path for folder in ("compiler", "runtime", "lang")
                   for path in Path(os.environ["GNEP_ROOT"], folder).rglob("*.c")
                   if path.parent.name != "command"]
        texts = [text for path in sources for text in re.findall(r'"(?:[^"\\\n]|\\.)*"', path.read_text())
                 if re.search(r"--[a-z]", text)]
        self.assertGreater(len(texts), 20)
        spoken = [gnep._keywords.in_keywords(text.replace("\\n", " ").replace("%s", "x")) for text in texts]
        self.assertEqual([text for text in spoken if re.search(r"--[a-z]", text)], [])

    def test_a_model_and_a_result_print_usefully(self):
        model = gnep.load("cournot.gnep")
        self.assertRegex(repr(model), r"cournot.gnep.*2 players \(firm\), 2 variables \(q\).*N=2")
        self.assertEqual(untimed(str(model.solve())), untimed(command("cournot.gnep")))

    def test_a_notebook_shows_the_report_and_keeps_its_own_style(self):
        part = gnep.loads(MARKET, N=3).solve()._repr_html_()
        self.assertIn('<figure class="bars"><figcaption>q<', part)
        style = re.search("<style>(.*)</style>", part, re.S)[1]
        selectors = [each for rule in re.findall(r"([^{}]+)\{", style) for each in rule.strip().split(",")]
        self.assertEqual([each for each in selectors if not each.startswith((".gnep-report", "@media"))], [])

    def test_tables_for_a_paper_and_the_planner(self):
        result = gnep.loads(MARKET, a=21).solve(planner=True)
        self.assertIn("q[1] & 6.33 \\\\", result.to_latex(show="q[*]", digits=3))
        self.assertIn("| q[2] | 6.3 |", result.to_markdown(show=["q[2]"], digits=2))
        self.near([result.planner["price"], result.planner.figures["relative_loss"]], [11.5, 1 / 9])
        self.assertRaisesRegex(gnep.UsageError, "^error: show: .*'z'", result.to_text, show="z")
        self.assertRaisesRegex(gnep.UsageError, "digits", result.to_text, digits=0)
