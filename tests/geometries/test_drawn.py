import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FOUR, standard, traced

import fem
from geometries import (
    Arc,
    InputError,
    Line,
    from_function,
    from_outline,
    from_points,
    from_segments,
)


def strain(shape):
    return fem.solve_beam(shape, 0.001).strain_range


def test_corner_points_are_the_lines_and_arcs_that_they_imply():
    drawn = from_points([(0, 0), (1, 0), (1, 1), (2, 1)], thickness=0.05, bend_radius=0.2)
    chain = [Line(0.8), Arc(0.2, 90), Line(0.6), Arc(0.2, -90), Line(0.8)]
    assert strain(drawn) == pytest.approx(strain(from_segments(chain, thickness=0.05)))


def test_corner_points_may_be_arrays_and_may_run_backwards():
    many = from_points([(0, 0), (1, np.array([0.3, 0.6])), (2, 0)], thickness=[[0.02], [0.05]])
    one = from_points([(2, 0), (1, 0.6), (0, 0)], thickness=0.05)
    assert strain(many)[1, 1] == pytest.approx(strain(one))


@pytest.mark.parametrize(
    ("function", "thin_limit"),
    [(lambda x: 0.01 * (1 - np.cos(np.pi * x)), 2), (lambda x: (x * (2 - x)) ** 0.5, 2.1395)],
)
def test_a_function_gives_its_closed_form(function, thin_limit):
    result = fem.solve_beam(from_function(function, span=2, thickness=1e-4), 1e-6)
    assert result.shape_factor == pytest.approx(thin_limit, rel=0.003)


@pytest.mark.parametrize("name", FOUR)
@pytest.mark.parametrize(("count", "noise"), [(200, 0), (200, 0.002), (20_000, 0.002)])
def test_a_noisy_trace_gives_the_strain_of_its_shape(name, count, noise):
    shape = from_points(traced(standard(name), count, noise), thickness=0.051)
    assert strain(shape) == pytest.approx(strain(standard(name)), rel=0.01)


def test_noise_does_not_become_sharp_bends():
    result = fem.solve_beam(from_points(traced(standard("G"), 3000, 0.003), thickness=0.051), 0.01)
    assert result.peak_strain_range < 1.05 * result.strain_range
    assert not result.warnings


def test_a_wire_bends_like_a_ribbon_as_thick_but_is_three_quarters_as_stiff_for_its_area():
    thin = {"thickness": 0.002}
    wire, ribbon = (
        fem.solve_beam(standard("G", section=s, **thin), 0.01) for s in ("wire", "ribbon")
    )
    assert wire.strain_range == pytest.approx(ribbon.strain_range, rel=1e-3)
    ratio = (np.pi * 0.002**4 / 64) / (0.002**3 / 12)
    assert wire.forces.horizontal / ribbon.forces.horizontal == pytest.approx(ratio, rel=1e-3)


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(0, 0), (2, 1), (2, 0), (1, 1), (3, 2)], r"crosses itself at \(1.3333, 0.66667\)"),
        ([(0, 0), (1, 0), (1, 0.05), (2, 0.05)], "do not fit between"),
        ([(0, 0), (0, 1)], "span"),
        ([(0, 0), (1, np.nan)], "coordinate"),
        ([1, 2, 3], "rows of x and y"),
        (np.zeros((50_001, 2)), "limit is 50,000"),
    ],
)
def test_impossible_points_are_refused(points, words):
    with pytest.raises(InputError, match=words):
        from_points(points, thickness=0.05)


@pytest.mark.parametrize(
    ("points", "options", "words"),
    [
        ([(0, 0), (2, 1), (2, 0), (0, 1)], {}, r"crosses itself at \(1, 0.5\)"),
        ([(0, 0), (2, 0), (2, 1)], {}, "no vertical edge to hold at its left"),
        ([(0, 0), (2, 0), (2, 1), (0, 1)], {"holes": [[(3, 0), (4, 0), (4, 1)]]}, "separate part"),
        ([(0, 0), (2, 0), (2, 1), (0, 1)], {"fixed": (5, 5, 6, 6)}, "holds no metal"),
    ],
)
def test_impossible_outlines_are_refused(points, options, words):
    with pytest.raises(InputError, match=words):
        from_outline(points, thickness=0.1, **options)


coordinates = st.one_of(st.floats(-5, 5), st.integers(-3, 3))
point_lists = st.lists(st.tuples(coordinates, coordinates), max_size=18)


@given(point_lists, st.booleans(), st.floats(1e-3, 1))
def test_any_points_give_a_strain_or_a_refusal(points, in_order, thickness):
    try:
        shape = from_points(sorted(points) if in_order else points, thickness=thickness)
        result = fem.solve_beam(shape, 1e-3 * shape.span)
    except InputError:
        return
    assert 0 < result.strain_range <= result.peak_strain_range < np.inf


@given(point_lists)
def test_any_polygon_gives_an_outline_or_a_refusal(points):
    try:
        outline = from_outline([(-6, 1), (-6, 0), *sorted(points), (6, 6), (6, 7)], thickness=1)
    except InputError:
        return
    assert outline.span == pytest.approx(12)
