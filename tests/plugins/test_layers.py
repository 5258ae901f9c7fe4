"""The converters, with no window."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.measure.camera import Camera
from gaugemark.plugins.layers import dial
from gaugemark.plugins.layers.pictures import MAX_TEXTURE_PX, Overview, picture_layer
from gaugemark.plugins.layers.placement import place_images
from gaugemark.plugins.layers.scene import scene_of
from gaugemark.plugins.reader import get_reader
from gaugemark.plugins.wording import LOOKS
from gaugemark.records.model import ImageEntry
from gaugemark.review.session import open_review
from gaugemark.review.stops import FLAGGED

cameras = st.builds(
    Camera,
    pixel_um=st.floats(1, 50),
    u_pixel_um=st.just(0.0),
    aspect=st.floats(0.9, 1.1),
    rotation_deg=st.floats(-180, 180),
    flip_x=st.booleans(),
    flip_y=st.booleans(),
)


def frame(image="a", x_mm=250.0, y_mm=-40.0, **fields):
    return ImageEntry(image, "frame", "", 64, 48, x_mm=x_mm, y_mm=y_mm, **fields)


@given(cameras, st.floats(0, 63), st.floats(0, 47))
def test_a_pixel_lies_where_the_camera_measures_it(camera, x_px, y_px):
    placement = place_images([frame()], camera)["a"]
    world = placement.to_world((x_px, y_px))
    x_mm, y_mm = camera.offset_mm(x_px, y_px, 64, 48)
    assert world == pytest.approx((40 - y_mm, 250 + x_mm), abs=1e-9)
    assert placement.to_pixel(world) == pytest.approx((x_px, y_px), abs=1e-6)


@given(cameras)
def test_the_overview_shows_a_spot_at_its_stage_position(camera):
    placements = place_images([frame(), frame("b", x_mm=252.0)], camera)
    overview, grey = Overview(placements), np.zeros((48, 64), np.uint8)
    grey[10:15, 48:53] = 255
    overview.paste("a", grey)
    pixels, options, _ = overview.layer(("pixel", "mm", "mm"), "en")
    spot = np.average(np.argwhere(pixels), axis=0, weights=pixels[pixels > 0])
    world = (spot * options["scale"] + options["translate"])[1:]
    assert placements["a"].to_pixel(world) == pytest.approx((50, 12), abs=0.3)


def test_runs_segments_and_unplaced_images_each_get_a_plane():
    entries = [frame("c", run=2), frame("a", segment="1"), frame("b", segment="2")]
    entries += [frame("d", run=2), frame("e", None, None, run=3), frame("f", None, None, run=3)]
    planes = {name: one.plane for name, one in place_images(entries, Camera(6, 0)).items()}
    assert planes == {"a": 0, "b": 1, "c": 2, "d": 2, "e": 3, "f": 4}


def test_a_stitched_image_is_shown_in_levels_that_keep_its_pixels():
    pixels = np.zeros((20, 60_000), np.uint8)
    placement = place_images([frame()], Camera(6, 0))["a"]
    levels, options, _ = picture_layer(pixels, placement, ("mm", "mm"), "en")
    assert options["multiscale"] and levels[0] is pixels
    assert levels[-1].shape[1] <= MAX_TEXTURE_PX


def test_the_reader_puts_each_mark_at_its_stage_position_from_one_image(marker_job, monkeypatch):
    from gaugemark.plugins.layers import pictures

    read, read_entry = [], pictures.read_entry
    monkeypatch.setattr("napari.current_viewer", lambda: None)
    monkeypatch.setattr(
        pictures, "read_entry", lambda *name: read.append(name) or read_entry(*name)
    )
    points, options, kind = get_reader(str(marker_job))(str(marker_job))[-1]
    assert kind == "points" and len(read) == 1
    sightings = {seen.image: seen for seen in open_review(marker_job).record.sightings}
    for point, image in zip(points, options["features"]["image"], strict=True):
        seen = sightings[image]
        assert point == pytest.approx((seen.run - 1, -seen.y_mm, seen.x_mm), abs=1e-6)


def test_the_reader_leaves_other_files_to_other_plugins(tmp_path):
    (tmp_path / "pyproject.toml").touch()
    for path in (tmp_path, tmp_path / "pyproject.toml", tmp_path / "job.toml"):
        assert get_reader(str(path)) is None


def test_a_flag_is_never_told_by_colour_alone():
    sound = LOOKS["sound"]
    assert all(LOOKS[s].symbol != sound.symbol and LOOKS[s].sign != sound.sign for s in FLAGGED)
    assert len({look.word.zh for look in LOOKS.values()}) == len(LOOKS)


def test_a_dials_band_lies_at_30_and_80_percent_of_its_short_marks(dial_job):
    scene = scene_of(open_review(dial_job))
    view = scene.dial_view(scene.review.stops[0])
    vectors, options, _ = dial.drawing_layer(view, "en")
    in_band = (np.round(options["edge_color"][:, :3] * 255) == (255, 145, 0)).all(axis=1)
    radii = np.linalg.norm(vectors[in_band, 0, ::-1] - view.centre, axis=1)
    short = next(mark for mark in view.dial.marks if mark.length == "short")
    inner, outer = np.linalg.norm([short.inner_px, short.outer_px] - view.centre, axis=1)
    shares = np.sort((radii - inner) / (outer - inner)).reshape(2, -1)
    assert np.median(shares, axis=1) == pytest.approx((0.3, 0.8), abs=0.03)
    names = [m.name for stop in scene.review.stops for m in dial.landmarks(scene.dial_view(stop))]
    assert names.count("width") == len(scene.review.record.width_places) >= 3


def test_chinese_is_drawn_with_no_system_font(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    code = """
from qtpy.QtGui import QFont, QTextLayout
from qtpy.QtWidgets import QApplication
from gaugemark.plugins.widgets.basics import ensure_chinese_font
app = QApplication([])
ensure_chinese_font()
layout = QTextLayout("\\u6807\\u8ddd\\u4eea", QFont())
layout.beginLayout(), layout.createLine(), layout.endLayout()
print(len({index for run in layout.glyphRuns() for index in run.glyphIndexes()} - {0}))
"""
    fontless = {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "QT_QPA_PLATFORM": "offscreen"}
    drawn = subprocess.check_output([sys.executable, "-c", code], env=os.environ | fontless)
    assert int(drawn) == 3
