"""Runs the Python that the README and the manual show."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```python" in page.read_text()
]
commands = runpy.run_path(str(ROOT / "docs/make-pictures"))["commands"]
# These blocks talk to hardware, or to a server that the reader has started. Other tests cover them.
NEEDS_MORE = re.compile(r"\bimport (adi|pyvisa)\b|/dev/tty|tcp://")


def written_by_commands(text, code):
    """The page's commands, as far as the last that writes a file which its Python reads."""
    calls = commands(text)
    read = set(re.findall(r'(?<!save\()"([\w-]+\.[a-z]\w+)"', code))
    return calls[: max((number + 1 for number, call in enumerate(calls) if read & set(call)), default=0)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_python_on_a_page_runs(page, tmp_path):
    text = page.read_text()
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    code = "".join(block for block in blocks if not NEEDS_MORE.search(block))
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for call in written_by_commands(text, code):
        subprocess.run([os.environ["BEAMWRIGHT_TOOL"], *call], cwd=tmp_path, check=True, capture_output=True)
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
