import numpy as np
import pytest
from support import FOUR, T

import fem
import geometries
import nomographs
from geometries import InputError
from geometries.families import build
from nomographs.fit import default_table


@pytest.mark.parametrize("name", FOUR)
def test_a_table_is_within_one_per_cent_of_a_direct_solve(name):
    table = default_table(name)
    shapes = table.family.shape(*table.family.sample(100_000, seed=7))
    direct, fitted = fem.solve_beam(shapes, 1e-4), table.solve(shapes, 1e-4)
    for field in ("strain_range", "peak_strain_range", "shape_factor", "drop_factor"):
        assert np.abs(getattr(fitted, field) / getattr(direct, field) - 1).max() < 0.01
    misses = fitted.strain_range / direct.strain_range - 1
    assert table.error.rms == pytest.approx(np.sqrt(np.mean(misses**2)), rel=0.2)
    assert not table.warnings


@pytest.mark.parametrize(("name", "count"), [("T", 288), ("G", 144), ("Z", 48), ("SC", 48)])
def test_a_grid_of_the_reports_size_says_how_far_off_it_is(name, count):
    table = nomographs.generate(name, grid="report")
    assert len(table.point_designs) == count
    assert 0.01 < table.error.largest < 0.25
    with pytest.warns(geometries.AccuracyWarning, match="off a direct solve"):
        table.strain_range(build(name, **FOUR[name]), 0.01)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (geometries.t_shape(**T | {"height": 2.5}), "h/g is 1.31.*at most 1 for the T table"),
        (geometries.t_shape(**T | {"thickness": 0.005}), "t/h is 0.0049.*at least 0.01"),
        (geometries.t_shape(**T, bend_radius=0.1), "does not cover"),
        (geometries.t_shape(**T, solder_overflow=0.01), "does not cover"),
        (geometries.t_shape(**T, section="wire"), "does not cover"),
        (geometries.g_shape(**T), "does not cover"),
    ],
)
def test_a_table_refuses_what_it_does_not_cover(shape, message):
    with pytest.raises(InputError, match=message):
        default_table("T").strain_range(shape, 0.046)


def test_the_ends_of_the_ranges_are_covered():
    shape = geometries.t_shape(thickness=0.12 * 0.7, height=0.7, drop=0.7, span=0.7)
    direct = fem.solve_beam(shape, 0.01).strain_range
    assert default_table("T").strain_range(shape, 0.01) == pytest.approx(direct)


@pytest.fixture
def saved(tmp_path):
    nomographs.generate("G", grid="report").save(tmp_path / "G.csv")
    return tmp_path / "G.csv"


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", ",,\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: "\n".join(
            line if line.startswith("#") else line.replace(",", ";").replace(".", ",")
            for line in text.splitlines()
        ).encode(),
    ],
)
def test_a_saved_table_gives_the_same_answers(saved, resave):
    saved.write_bytes(resave(saved.read_text()))
    loaded, fresh = nomographs.load(saved), nomographs.generate("G", grid="report")
    shape = geometries.g_shape(**T)
    assert loaded.strain_range(shape, 0.046) == pytest.approx(
        fresh.strain_range(shape, 0.046), 1e-8
    )
    assert (loaded.error, loaded.solver, loaded.grid) == (fresh.error, "beam", "report")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:-1], "do not fill a grid"),
        (lambda lines: [*lines[:-2], lines[-1], lines[-2]], "not in the order"),
        (lambda lines: ["# format = 2", *lines[1:]], "format 2"),
        (lambda lines: [line.replace("g/2", "g/3") for line in lines], "not known"),
        (lambda lines: lines[10:], "not a saved nomograph"),
    ],
)
def test_a_damaged_table_is_refused(saved, damage, message):
    saved.write_text("\n".join(damage(saved.read_text().splitlines())))
    with pytest.raises(InputError, match=message):
        nomographs.load(saved)
