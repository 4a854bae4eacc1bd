"""Every lesson as a notebook: untouched, and with each solution and each likely mistake as the answer."""

import os
import re
import subprocess
import unittest
from functools import partial
from pathlib import Path

import nbformat
from nbclient import NotebookClient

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


def is_barred(definition, answer):
    return any(re.search(rf"\b{name}\b", answer) for name in labelled(definition, "Without"))


def said(cell):
    return " ".join(" ".join(output.get("text") or output.data["text/plain"] for output in cell.outputs).split())


class Lessons(unittest.TestCase):
    def test_each_runs_untouched(self):
        self.assertGreater(len(LESSONS), 10)
        for lesson in LESSONS:
            with self.subTest(lesson):
                notebook = NotebookClient(export(lesson), timeout=120).execute()
                for cell in answers(notebook):
                    self.assertRegex(said(cell), "No answer yet|Not that|error")

    def test_each_marks_as_the_prompt_does(self):
        for lesson in LESSONS:
            notebook, expected = export(lesson), []
            definitions = notebook.cells[1].source.split("\n\n# Exercise: ")[1:]
            for cell, definition in zip(answers(notebook), definitions, strict=True):
                label = partial(labelled, definition)
                solution = "\n".join(line for line in definition.splitlines()[1:] if not line.startswith("# "))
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
