import cv2
import numpy as np
import pytest

from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import simulate_mark
from gaugemark.datasets.simulate.overdrawing import FINISHES, overdraw
from gaugemark.datasets.simulate.targets import simulate_target
from gaugemark.vision.drawings import find_drawings
from gaugemark.vision.pixels import to_grey

SMALL = {"width_px": 320, "height_px": 240}


@pytest.fixture(scope="module")
def metal():
    return simulate_mark("laser-dot", 3, **SMALL)


def drawn_on(metal, frame=None, **how):
    image, truth = metal
    place = {"around_px": (truth.x_px, truth.y_px), "size_px": 1.3 * truth.size_px}
    return overdraw(image if frame is None else frame, **place, **how)


def assert_covers(image, cover, most=2.0):
    """Nearly all of the ink is masked, and little else."""
    mask = find_drawings(image).inked
    assert cover[mask].sum() > 0.96 * cover.sum()
    assert mask.sum() < most * np.count_nonzero(cover > 0.02)


@pytest.mark.parametrize("finish", FINISHES)
@pytest.mark.parametrize("ink", ["green", "red", "white", "black"])
@pytest.mark.parametrize("tint", [None, (1.2, 1.0, 0.7)])
def test_tools_are_found_on_grey_and_colour_frames(metal, ink, finish, tint):
    frame = tint and np.clip(metal[0][..., None] * tint, 0, 255).astype(np.uint8)
    drawn = drawn_on(metal, frame, ink=ink, finish=finish, tools=("crosshair", "circle"))
    assert_covers(drawn.image, drawn.cover, most=5 if finish == "jpeg" else 1.5)


@pytest.mark.parametrize("tools", [("circle",), ("box",), ("scale_bar",), ("crosshair", "caption")])
@pytest.mark.parametrize(("ink", "finish"), [("white", "smooth"), ("black", "crisp")])
def test_each_tool_is_found_by_itself(metal, tools, ink, finish):
    frame = cv2.copyMakeBorder(metal[0], 0, 240, 0, 320, cv2.BORDER_REFLECT)
    drawn = drawn_on(metal, frame, ink=ink, finish=finish, tools=tools)
    assert_covers(drawn.image, drawn.cover, most=3)


@pytest.mark.parametrize("scale", [0.5, 0.75, 1.5, 2])
@pytest.mark.parametrize("ink", ["cyan", "white"])
def test_a_frame_that_was_scaled_with_its_tools(metal, scale, ink):
    drawn = drawn_on(metal, ink=ink, tools=("crosshair", "circle"))
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    image, cover = (
        cv2.resize(one, None, fx=scale, fy=scale, interpolation=how)
        for one in (drawn.image, drawn.cover)
    )
    assert_covers(image, cover)


@pytest.mark.parametrize("ink", ["white", "black"])
def test_a_smoothed_ring_on_a_dark_pit_is_found_and_the_pit_s_own_edge_is_none(ink):
    image, truth = simulate_mark("punch-coaxial", 4, **SMALL)
    how = {"around_px": (truth.x_px, truth.y_px), "size_px": truth.size_px, "ink": ink}
    for seed in range(5):
        for tools in (("crosshair", "circle"), ("crosshair",)):
            drawn = overdraw(image, seed, tools=tools, finish="scaled", **how)
            assert_covers(drawn.image, drawn.cover, most=1.25)


@pytest.mark.parametrize("ink", ["white", "black"])
def test_a_smoothed_ring_on_the_very_rim_is_found_away_from_the_crosshair(ink):
    image, truth = simulate_mark("punch-coaxial", 4, **SMALL)
    how = {"ink": ink, "finish": "scaled"}
    ruled = overdraw(image, around_px=(40, 40), tools=("crosshair",), **how).image
    place = {"around_px": (truth.x_px, truth.y_px), "size_px": truth.size_px, "slack": 0.15}
    for seed in range(12):
        ring = overdraw(ruled, seed, tools=("circle",), **place, **how)
        assert find_drawings(ring.image).mask[ring.cover > 0.3].mean() > 0.9, seed


@pytest.mark.parametrize("name", ["marks/brinell-oblique-214.jpg", "hard/oblique-round.jpg"])
def test_white_tools_on_tinted_grain_are_left_out_whole(shared, name):
    photo = read_image(shared / "images/real" / name)
    small = cv2.resize(photo, None, fx=1 / 3, fy=1 / 3, interpolation=cv2.INTER_AREA)[:150, :150]
    for seed in range(20):
        drawn = overdraw(small, seed, tools=("crosshair",), ink="white", finish="scaled")
        assert find_drawings(drawn.image).mask[drawn.cover > 0.3].mean() > 0.95, seed


def test_a_dashed_crosshair_and_a_slanted_line(metal):
    cover = np.zeros_like(metal[0])
    cover[100, np.arange(320) % 10 < 6] = cover[np.arange(240) % 10 < 6, 150] = 1
    cv2.line(cover, (20, 200), (300, 130), 1)
    assert_covers(np.where(cover, 255, metal[0]), cover)


def test_coloured_tools_in_a_frame_that_was_saved_as_grey(metal):
    drawn = drawn_on(metal, ink="red", tools=("crosshair", "circle"))
    assert_covers(to_grey(drawn.image), drawn.cover)


def test_type_and_depth_change_nothing(metal):
    image = drawn_on(metal, ink="white").image
    mask = find_drawings(image).mask
    for same in (image.astype(np.uint16) * 16, image / 255, np.dstack([image] * 3)):
        assert np.array_equal(find_drawings(same).mask, mask)


def test_filling_continues_edges_and_touches_nothing_else(metal):
    image = drawn_on(metal, tools=("crosshair", "circle")).image
    drawings, grey = find_drawings(image), to_grey(image)
    errors = drawings.filled(grey).astype(int) - metal[0]
    assert not errors[~drawings.mask].any()
    assert np.abs(errors).max() < 20
    assert np.array_equal(grey, to_grey(image))


@pytest.mark.parametrize("finish", ["smooth", "scaled"])
@pytest.mark.parametrize("ink", ["green", "red", "orange"])
@pytest.mark.parametrize("tint", [(1.0, 1.0, 1.0), (0.8, 0.9, 1.1)])
def test_the_scene_is_recovered_under_a_smoothed_colour(metal, ink, finish, tint):
    frame = np.clip(metal[0][..., None] * tint, 0, 255).astype(np.uint8)
    drawn = drawn_on(metal, frame, ink=ink, finish=finish, tools=("crosshair", "circle"))
    drawings = find_drawings(drawn.image)
    veiled = (drawn.cover > 0.15) & (drawn.cover < 0.7)
    assert drawings.mask[drawn.cover > 0.8].all() and drawings.mask[veiled].mean() < 0.05
    errors = drawings.filled(to_grey(drawn.image)).astype(int) - to_grey(frame)
    errors = np.abs(errors[veiled & ~drawings.mask])
    assert errors.mean() < 3 and errors.max() <= 6  # the ink itself moves them by up to 100


@pytest.mark.parametrize("finish", ["crisp", "smooth"])
def test_two_inks_are_unmixed_each_by_itself(metal, finish):
    lines = drawn_on(metal, ink="green", finish=finish, tools=("crosshair",))
    ring = drawn_on(metal, lines.image, ink="red", finish="smooth", tools=("circle",))
    drawings = find_drawings(ring.image)
    errors = drawings.filled(to_grey(ring.image)).astype(int) - metal[0]
    assert drawings.mask[ring.cover > 0.1].mean() < 0.6
    assert np.quantile(np.abs(errors[drawings.inked & ~drawings.mask]), 0.99) <= 4


def test_the_outlines_are_few_and_enclose_the_mask(metal):
    drawings = find_drawings(drawn_on(metal).image)
    painted = np.zeros(drawings.mask.shape, np.uint8)
    cv2.fillPoly(painted, [np.array(one) for one in drawings.outlines_px], 1)
    assert sum(map(len, drawings.outlines_px)) < 400
    assert cv2.dilate(painted, np.ones((3, 3)))[drawings.mask].all()


@pytest.mark.parametrize(
    ("scene", "how"),
    [
        ("scribed-line", {"angle_deg": 0.0, "size_px": 12.0}),
        ("scribed-line", {"angle_deg": 90.0, "size_px": 6.0, "blur_px": 0.7}),
        ("laser-line", {"angle_deg": 0.0, "size_px": 6.0, "inverted": True}),
        ("laser-cross", {"angle_deg": 0.0, "size_px": 6.0, "blur_px": 0.7}),
        ("laser-hollow", {"size_px": 20.0, "blur_px": 0.7}),
        ("punch-ring", {"exposure": 2.0}),
        ("punch-coaxial", {"exposure": 0.3}),
        ("clean", {"noise": 0.0, "blur_px": 0.3}),
    ],
)
def test_a_mark_that_looks_ruled_is_no_drawing(scene, how):
    assert find_drawings(simulate_mark(scene, 1, **SMALL, **how)[0]) is None


@pytest.mark.parametrize("pattern", ["lines", "scale", "dots"])
def test_a_fine_target_along_the_rows_is_no_drawing(pattern):
    scene = {"angle_deg": 0, "fill": 0.08, "blur_px": 0.6, "frame_px": (320, 240)}
    assert find_drawings(simulate_target(pattern=pattern, **scene)) is None


def test_nothing_is_drawn_in_the_photographs(shared):
    real = shared / "images/real"
    paths = [
        path for name in ("marks", "hard", "blank", "dials") for path in real.glob(f"{name}/*")
    ]
    paths += sorted(real.glob("indicators/*"))[::3]
    assert len(paths) > 40
    assert [path.name for path in paths if find_drawings(read_image(path))] == []


def test_a_red_crosshair_leaves_a_red_pointer(shared):
    dial = read_image(shared / "images/real/dials/indicator-haimer-3d-taster-webcam.png")
    drawn = overdraw(dial, ink="red", finish="smooth", tools=("crosshair",))
    assert_covers(drawn.image, drawn.cover, most=1.1)


def test_a_grey_picture_keeps_its_coloured_patch(metal):
    frame = np.dstack([metal[0]] * 3)
    frame[20:80, 30:90, 2] //= 2
    drawn = drawn_on(metal, frame, tools=("crosshair",))
    assert_covers(drawn.image, drawn.cover, most=1.1)


def test_the_samples_lose_exactly_their_green(shared):
    for path in (shared / "images/simulated/drawn").glob("*.png"):
        image = read_image(path)
        green = image[..., 1].astype(int) - image[..., 0]
        mask = find_drawings(image).inked
        assert mask[green > 10].all() and not mask[green == 0].any()
