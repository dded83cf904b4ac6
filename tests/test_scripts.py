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


def test_a_drawing_gets_its_nomograph(script, tmp_path):
    lines = script("drawing_to_nomograph.py", ROOT / "examples" / "omega.csv", 0.05).splitlines()
    table, beam, plane = (float(line.split()[1]) for line in lines[1:])
    assert table == pytest.approx(beam, rel=0.01)
    assert plane == pytest.approx(beam, rel=0.03)
    assert (tmp_path / "omega_nomograph.pdf").read_bytes().startswith(b"%PDF")


def test_no_linear_strain_is_a_tenth_off_without_a_warning(script):
    rows = [line.split() for line in script("guard_sweep.py", 50).splitlines()[1:]]
    assert [row[0] for row in rows] == ["T", "G", "Z", "SC"]
    assert all(int(row[2]) > 0 and int(row[3]) == 0 for row in rows)
