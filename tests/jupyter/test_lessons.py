"""Every lesson as a notebook: untouched, and with each solution and each likely mistake as the answer."""

import os
import re
import subprocess
import tempfile
import unittest
import warnings
from functools import partial
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from running import WithKernel

LESSONS = sorted(path.stem for path in Path(__file__).parents[2].glob("examples/course/*.iso"))


def export(lesson):
    command = [os.environ["ISOCALC"], "--export", "notebook", "--learn", lesson]
    notebook = nbformat.reads(subprocess.check_output(command, encoding="utf-8"), as_version=4)
    nbformat.validate(notebook)
    return notebook


def answers(notebook):
    return [cell for cell in notebook.cells if "exercise" in cell.metadata.get("tags", [])]


def labelled(definition, name):
    return re.findall(f"^# {name}: (.*)", definition, re.MULTILINE)


def solution_of(definition):
    return "\n".join(line for line in definition.splitlines()[1:] if not line.startswith("# "))


def definitions_of(notebook):
    return notebook.cells[1].source.split("\n\n# Exercise: ")[1:]


def is_barred(definition, answer):
    return any(re.search(rf"\b{name}\b", answer) for name in labelled(definition, "Without"))


def said(cell):
    return " ".join(" ".join(output.get("text") or output.data["text/plain"] for output in cell.outputs).split())


class Lessons(unittest.TestCase):
    def test_each_runs_untouched_and_then_takes_every_right_answer(self):
        self.assertGreater(len(LESSONS), 10)
        for lesson in LESSONS:
            with self.subTest(lesson):
                notebook = export(lesson)
                untouched, solved = answers(notebook), []
                for cell, definition in reversed(list(zip(untouched, definitions_of(notebook), strict=True))):
                    # The solution that is shown may use what the student is to do without.
                    notebook.cells[1].source = re.sub("\n# Without: .*", "", notebook.cells[1].source)
                    solved.append(
                        nbformat.v4.new_code_cell(f"{cell.source.splitlines()[0]}\n{solution_of(definition)}")
                    )
                notebook.cells += [
                    nbformat.v4.new_code_cell("K = 0; C = 0; J = 0; P = 0; b = 0; c = 0; x = 0"),
                    *solved,
                ]
                NotebookClient(notebook, timeout=120).execute()
                for cell in untouched:
                    self.assertRegex(said(cell), "No answer yet|Not that")
                for cell in solved:
                    self.assertIn("Right.", said(cell))

    def test_each_runs_without_its_exercises(self):
        for lesson in LESSONS:
            with self.subTest(lesson):
                notebook = export(lesson)
                notebook.cells = [cell for cell in notebook.cells if not cell.source.startswith(":")]
                NotebookClient(notebook, timeout=120).execute()

    def test_html_shows_no_solution(self):
        notebook = export("eta")
        for version in [notebook, NotebookClient(export("eta"), timeout=120).execute()]:
            with warnings.catch_warnings():
                warnings.filterwarnings("error", "No lexer")
                page = HTMLExporter().from_notebook_node(version)[0]
            self.assertIn("Eta functions", page)
            for words in ["Hint:", "Why:", "Wrong:", "leave it folded"]:
                self.assertNotIn(words, page)

    def test_the_course_is_written_whole_and_its_links_lead_somewhere(self):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.check_output(
                [os.environ["ISOCALC"], "--export", "notebook", "--learn", "all", "--output", folder]
            )
            files = sorted(Path(folder).iterdir())
            self.assertEqual((files[0].name, len(files)), ("00-start.ipynb", len(LESSONS) + 1))
            for file in files:
                notebook = nbformat.read(file, as_version=4)
                nbformat.validate(notebook)
                links = re.findall(r"\]\(([^)]*\.ipynb)\)", " ".join(cell.source for cell in notebook.cells))
                self.assertTrue(links and all(Path(folder, link).exists() for link in links), file.name)

    def test_each_marks_as_the_prompt_does(self):
        for lesson in LESSONS:
            notebook, expected = export(lesson), []
            for cell, definition in zip(answers(notebook), definitions_of(notebook), strict=True):
                label = partial(labelled, definition)
                solution = solution_of(definition)
                trials = [
                    mistake.split(" => ") for mistake in label("Wrong") if "answer" not in mistake.split(" => ")[0]
                ]
                trials += [(":hint", label("Hint")[0]), (":skip", label("Why")[0])]
                trials.append((solution, "Right."))
                # Even the solution that is shown may use what the student is to do without.
                trials = [
                    (answer, "to be done without" if is_barred(definition, answer) else words)
                    for answer, words in trials
                ]
                cells = [nbformat.v4.new_code_cell(f"{cell.source.splitlines()[0]}\n{answer}") for answer, _ in trials]
                index = notebook.cells.index(cell)
                notebook.cells[index : index + 1] = cells
                expected += zip(cells, (words for _, words in trials))
            NotebookClient(notebook, timeout=120).execute()
            for cell, words in expected:
                with self.subTest(lesson, answer=cell.source):
                    self.assertIn(" ".join(words.split()), said(cell))


class Order(WithKernel):
    """Cells that are edited, left out or run in another order."""

    CELLS = '\n#| step-1 "n = 3"\n#| exercise-1 "s = n^2"\n#| step-3 "n = 100"'
    EXERCISES = "\n\n# Exercise: 1\ns = n^2"

    def verdict(self, answer):
        return self.value(f":exercise 1\n{answer}")["text/plain"].split(".")[0]

    def run_all(self, *cells, listing=CELLS):
        for code in [f":exercises{listing}{self.EXERCISES}", *cells]:
            self.assertEqual(self.run_cell(code)[0]["status"], "ok")

    def test_an_edit_in_its_turn_counts(self):
        self.run_all("n = 5", ":exercise 1", "n = 100", "mine = 20")
        self.assertEqual([self.verdict(answer) for answer in ["9", "10000", "n + mine"]], ["Not that"] * 2 + ["Right"])
        self.assertEqual(self.value("[n, s]")["text/plain"], "[100, 25]")

    def test_an_edit_counts_at_any_time_if_the_client_names_the_cell(self):
        self.run_all("n = 3", ":exercise 1", "n = 100")
        request = self.client.session.msg("execute_request", {"code": "n = 7"}, metadata={"cellId": "step-1"})
        self.client.shell_channel.send(request)
        self.run_cell("n = 100")
        self.assertEqual(self.verdict("49"), "Right")

    def test_a_cell_that_was_left_out_is_run_for_the_marking(self):
        self.run_all("n = 100")
        self.assertEqual(self.verdict("9"), "Right")

    def test_a_notebook_that_lists_no_cells_is_marked_in_the_session(self):
        self.run_all("n = 4", ":exercise 1", listing="")
        self.assertEqual((self.value("s")["text/plain"], self.verdict("16")), ("16", "Right"))

    def test_tab_completes_terms_commands_and_parameters(self):
        for typed, word in [("?isot", "isotropic"), (":hi", ":hint"), ("isogeny_graph(C, 3, rad", "radius")]:
            self.assertEqual(self.client.complete(typed, reply=True)["content"]["matches"], [word])
