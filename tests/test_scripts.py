import runpy
import sys

import pytest
from support import ROOT


@pytest.fixture
def script(capsys, tmp_path, monkeypatch):
    def run(name, *arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        runpy.run_path(str(ROOT / "scripts" / name), run_name="__main__")
        return capsys.readouterr().out

    return run


def test_a_taller_loop_fails_less(script):
    rows = [line.split() for line in script("loop_height.py").splitlines()[1:]]
    failed = [float(row[-1].rstrip("%")) for row in rows]
    assert len(failed) > 3
    assert failed == sorted(failed, reverse=True)
