import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaugemark.datasets.simulate.overdrawing import overdraw
from gaugemark.datasets.simulate.targets import simulate_target
from gaugemark.vision.targets import find_target

SMALL = {"frame_px": (240, 200), "pitch_px": 22.0}


def worst_match_px(found, expected):
    return np.abs(found[:, None] - expected).min(axis=1).max()


@settings(max_examples=8)
@given(st.sampled_from(["dots", "chessboard", "lines"]), st.floats(0, 180))
def test_neighbouring_places_are_one_pitch_apart_at_any_angle(target, angle_deg):
    grid = find_target(
        simulate_target(pattern=target, angle_deg=angle_deg, fill=0.3, **SMALL), target
    )
    apart_px = np.abs(grid.points_px - grid.points_px[0])
    assert len(apart_px) > 70
    assert apart_px == pytest.approx(22 * np.abs(grid.places - grid.places[0]), abs=0.2)


@settings(max_examples=8)
@given(st.integers(0, 30), st.integers(0, 30))
def test_cropping_shifts_the_points(left, top):
    image = simulate_target(**SMALL)
    cropped = find_target(image[top:, left:], "dots").points_px + complex(left, top)
    assert worst_match_px(cropped, find_target(image, "dots").points_px) < 0.05


def test_type_depth_colour_and_mirroring_change_no_point():
    image = simulate_target(**SMALL)
    points = find_target(image, "dots").points_px
    for same in (image.astype(np.uint16) * 16, image / 255, np.dstack([image] * 3)):
        assert worst_match_px(find_target(same, "dots").points_px, points) < 0.005
    assert (
        worst_match_px(239 - find_target(image[:, ::-1], "dots").points_px.conj(), points) < 0.005
    )


def test_a_drawn_target_without_noise_or_blur_has_exact_corners():
    squares = np.kron(np.indices((7, 9)).sum(axis=0) % 2, np.ones((40, 40), bool))
    points = find_target(np.pad(squares, 30, constant_values=True), "chessboard").points_px
    corners = (69.5 + 40 * np.arange(8) + 1j * (69.5 + 40 * np.arange(6))[:, None]).ravel()
    assert len(points) == 48 and worst_match_px(points, corners) < 0.01


def test_an_unknown_target_is_an_error():
    with pytest.raises(ValueError, match="target"):
        find_target(np.zeros((9, 9)), "stars")


@pytest.mark.parametrize(
    ("pattern", "ink", "finish"),
    [
        ("dots", "green", "crisp"),
        ("dots", "black", "crisp"),
        ("chessboard", "red", "scaled"),
        ("lines", "white", "smooth"),
        ("scale", "yellow", "crisp"),
    ],
)
def test_drawn_tools_move_no_point(pattern, ink, finish):
    target = "lines" if pattern == "scale" else pattern
    image = simulate_target(pattern=pattern, fill=0.3, angle_deg=0.4, **SMALL)
    bare = find_target(image, target)
    at = bare.points_px[np.abs(bare.points_px - (120 + 100j)).argmin()] + 3 + 3j  # on an edge
    drawn = overdraw(image, around_px=(at.real, at.imag), size_px=20, ink=ink, finish=finish)
    found = find_target(drawn.image, target)
    assert len(found.points_px) >= 0.7 * len(bare.points_px)  # a row and a column may be hidden
    if pattern == "scale":  # the points may lie anywhere along their lines
        assert worst_match_px(found.points_px.real, bare.points_px.real) < 0.15
    else:
        assert worst_match_px(found.points_px, bare.points_px) < 0.1
