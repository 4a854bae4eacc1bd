"""Each way to install the wheel, as docs/notebooks.md gives it, and then `jupyter run` with that kernel."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOOLS = Path(sys.executable).parent


class Installation(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        command = [TOOLS / "maturin", "build", "--quiet", "--out", folder.name]
        subprocess.run(command, cwd=Path(__file__).parents[2], check=True)
        [cls.wheel] = Path(folder.name).glob("*.whl")

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.home = Path(folder.name)
        places = {"JUPYTER_DATA_DIR": "data", "UV_CACHE_DIR": "cache", "UV_TOOL_DIR": "uv", "UV_TOOL_BIN_DIR": "bin"}
        places |= {"PIPX_HOME": "pipx", "PIPX_BIN_DIR": "bin", "PIPX_MAN_DIR": "man"}
        self.environment = os.environ | {name: str(self.home / place) for name, place in places.items()}
        (self.home / "a.iso").write_text("n = 6")
        (self.home / "b.iso").write_text("print(7*n)")

    def call(self, *command, check=True):
        done = subprocess.run(command, cwd=self.home, env=self.environment, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode == 0, check, done.stderr)
        return done

    def run_scripts(self, check=True):
        return self.call(TOOLS / "jupyter-run", "--kernel=isocalc", "a.iso", "b.iso", check=check)

    def assert_needs_registering(self, folder):
        self.assertIn("isocalc", self.run_scripts(check=False).stderr)
        self.call(self.home / folder / "isocalc", "--install-kernel")
        self.assertEqual(self.run_scripts().stdout, "42\n")

    def test_pip_registers_it_only_in_its_own_environment(self):
        self.call(sys.executable, "-m", "venv", "class")
        self.call(self.home / "class/bin/pip", "install", "--no-index", self.wheel)
        self.assert_needs_registering("class/bin")
        # This is where a Jupyter in that environment looks.
        self.environment["JUPYTER_DATA_DIR"] = str(self.home / "class/share/jupyter")
        self.assertEqual(self.run_scripts().stdout, "42\n")

    def test_pipx(self):
        self.call(TOOLS / "pipx", "install", self.wheel)
        self.assert_needs_registering("bin")

    def test_uv_tool(self):
        self.call(TOOLS / "uv", "tool", "install", "--offline", "--python", sys.executable, self.wheel)
        self.assert_needs_registering("bin")
