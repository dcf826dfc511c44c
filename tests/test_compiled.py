"""Compiled code never outlives the source that it came from."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import smsbench

CALLER = """
from smsbench.callee import answer
from smsbench.compiled import compiled

@compiled("int64()")
def ask():
    return answer()
"""
CALLEE = "from smsbench.compiled import helper\n\n@helper\ndef answer():\n    return {}\n"


@pytest.mark.parametrize("is_writable", [True, False])
def test_a_change_in_another_file_compiles_anew(is_writable, tmp_path):
    (package := tmp_path / "smsbench").mkdir()
    for name in ("compiled.py", "fingerprint.py"):
        shutil.copy(Path(smsbench.__file__).with_name(name), package)
    (package / "__init__.py").touch()
    (package / "caller.py").write_text(CALLER)
    if not is_writable:
        (package / "__pycache__").touch()  # unlike permissions, this also stops root
    places = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "user"), "NUMBA_CACHE_DIR": ""}

    def asked(answer):
        (package / "callee.py").write_text(CALLEE.format(answer))
        command = [sys.executable, "-B", "-c", "from smsbench.caller import ask; print(ask())"]
        done = subprocess.run(command, cwd=tmp_path, env=places, capture_output=True, text=True)
        return done.stdout.strip(), "compiling" in done.stderr

    assert [asked(1), asked(1), asked(2)] == [("1", True), ("1", False), ("2", True)]
    (index,) = tmp_path.rglob("*.nbi")
    assert index.is_relative_to(package if is_writable else tmp_path / "user")
