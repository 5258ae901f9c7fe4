"""Jobs whose positions come from the screen, or from inside their image files."""

import csv
import json
import shutil
from dataclasses import replace

import cv2
import numpy as np
import pytest
import tifffile

from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.readouts import Style, render_readout
from gaugemark.pipeline.detection import detect
from gaugemark.pipeline.evaluation import evaluate
from gaugemark.pipeline.heights import with_sound_heights
from gaugemark.pipeline.kinds.marker import MARKER
from gaugemark.pipeline.staging import in_runs
from gaugemark.records.model import ImageEntry, ReadAxis
from gaugemark.records.store import latest_sound_record, open_job
from gaugemark.words import InputError, MeasurementError

VIDEO, X_BOX, Y_BOX = np.s_[64:544, 24:664], np.s_[96:144, 740:970], np.s_[156:204, 740:970]
SMALL_TYPE = Style(size_px=12, ink=(0, 0, 0), paper=(255, 255, 255), smoothing="cleartype")
SIGNED = "--by", "A. Operator", "--reason", "read from the screenshot"


@pytest.fixture(scope="module")
def source(shared):
    return shared / "images/simulated/screenshot-job"


@pytest.fixture(scope="module")
def detected(source):
    job = open_job(source)
    return job, detect(job)


@pytest.fixture
def folder(source, tmp_path):
    shutil.copytree(source, tmp_path / "job", copy_function=shutil.copyfile)
    for path in (tmp_path / "job", tmp_path / "job/shots"):
        path.chmod(0o755)
    return tmp_path / "job"


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def largest_error_um(source, distances_mm):
    truth = [float(row["distance_mm"]) for row in rows(source / "truth.csv")]
    return 1000 * np.abs(np.subtract(distances_mm, truth)).max()


def save(path, pixels):
    path.write_bytes(cv2.imencode(".png", pixels[..., ::-1])[1])


def repaint(path, change):
    pixels = read_image(path).copy()
    changed = change(pixels)
    save(path, pixels if changed is None else changed)


def showing(x_text, y_text):
    def change(pixels):
        for box, text in ((X_BOX, x_text), (Y_BOX, y_text)):
            pixels[box] = render_readout(text, SMALL_TYPE, (230, 48))

    return change


def edit_job(folder, old, new):
    text = (folder / "job.toml").read_text()
    assert old in text
    (folder / "job.toml").write_text(text.replace(old, new))


def test_the_reference_job_needs_no_table_and_no_scale(source, detected):
    record = evaluate(*detected, [])
    read = [(one.image, one.x_mm, one.y_mm) for one in record.images]
    assert read == [
        (r["image"], float(r["x_mm"]), float(r["y_mm"])) for r in rows(source / "readouts.csv")
    ]
    assert [row.values["x_mm"] for row in record.tables["frames"]] == [one[1] for one in read]
    assert largest_error_um(source, [mark.distance_mm for mark in record.marks]) < 3
    assert not {"unread_position", "camera_mismatch"} & {one.code for one in record.warnings}
    assert 0 < record.camera["u_pixel_um"] < 0.01 * record.camera["pixel_um"]


def test_bad_screenshots_are_named_left_out_and_corrected(source, folder, cli):
    for row in rows(source / "readouts.csv"):
        x_text = row["x_mm"].replace("-20.7339", "-20.7839")
        repaint(
            folder / row["image"], showing(x_text.replace(".", ","), row["y_mm"].replace(".", ","))
        )
    shots = sorted((folder / "shots").iterdir())
    repaint(shots[1], lambda pixels: pixels[100:122, 940:960].fill(90))
    repaint(shots[11], lambda pixels: np.roll(pixels, (2, -3), (0, 1)))
    repaint(shots[6], lambda pixels: pixels[64:544, 24:970])  # just the span, as capture stores it

    def run():
        code, out, _ = cli("run", folder, "--json")
        outcome = json.loads(out)
        assert code == 0
        assert largest_error_um(source, [mark["distance_mm"] for mark in outcome["marks"]]) < 3
        unread = (one for one in outcome["warnings"] if one["code"] == "unread_position")
        return {one["image"].removeprefix("shots/"): one["message"] for one in unread}

    unread = run()
    assert unread.keys() == {"run1_001.png", "run2_004.png", "run3_011.png"}
    assert "X readout" in unread["run1_001.png"]
    assert "0.05" in unread["run2_004.png"] or "0.049" in unread["run2_004.png"]
    assert "window was moved by -3 px" in unread["run3_011.png"]

    amend = "amend", folder, *SIGNED, "--image"
    assert cli(*amend, "run1_001.png", "--position", "-11.0133", "30.5447")[0] == 0
    assert cli(*amend, "run3_011.png", "--position", "9.1346", "30.2889")[0] == 2
    assert cli(*amend, "run2_004.png", "--exclude")[0] == 0
    assert cli(*amend, "run1_000.png", "--at", "330", "300")[0] == 0
    assert cli(*amend, "run1_000.png", "--restore")[0] == 0
    assert run().keys() == {"run3_011.png"}
    record = latest_sound_record(folder)
    assert record.amendments[0].detected == {"x_mm": None, "y_mm": 30.5447}
    assert record.amendments[2].after == {"x_px": 306, "y_px": 236}
    assert cli("verify", folder)[0] == 0
    job = open_job(folder)
    assert evaluate(job, detect(job, reuse=record), record.amendments).marks == record.marks


def in_inches(entries):
    def converted(one):
        return replace(one, value_mm=round(one.value_mm / 25.4, 5))

    return [replace(e, readouts=tuple(map(converted, e.readouts))).as_detected() for e in entries]


def test_a_counter_in_inches_is_named(detected):
    job, found = detected
    with pytest.raises(InputError, match='position_unit = "inch"'):
        MARKER.read(job, in_inches(found.entries), found)
    mixed = [*found.entries[:8], *in_inches(found.entries[8:])]
    notice = MARKER.read(job, mixed, found).notices[0]
    assert (notice.code, notice.cause, notice.image) == (
        "unread_position",
        "inches",
        mixed[8].image,
    )


def test_inches_with_more_decimals_are_named_too(detected):
    def refused(one):
        return replace(one, text=f"{one.value_mm / 25.4:.5f}", value_mm=None, fault="format")

    job, found = detected
    *others, last = found.entries
    last = replace(last, readouts=tuple(map(refused, last.readouts))).as_detected()
    notice = MARKER.read(job, [*others, last], found).notices[0]
    assert (notice.code, notice.cause, notice.image) == ("unread_position", "inches", last.image)


def test_a_job_that_fails_says_which_frames_were_left_out(detected):
    job, found = detected
    blank = replace(found.entries[0].readouts[0], value_mm=None, fault="empty")
    unread = [
        replace(one, readouts=(blank, one.readouts[1])).as_detected() for one in found.entries
    ]
    with pytest.raises(MeasurementError, match=r"run1_000.png: The X readout is blank"):
        MARKER.read(job, unread, found)
    with pytest.raises(MeasurementError, match="near each corner"):
        MARKER.read(job, found.entries[:4], found)


@pytest.mark.parametrize(
    ("places", "runs"),
    [("012012", "111222"), ("012210012", "111222333"), ("01122", "11111"), ("01-01", "11122")],
)
def test_runs_are_told_from_the_positions_where_names_have_none(places, runs):
    entry = ImageEntry("a.png", "frame", "", 1, 1, y_mm=0.0)
    entries = [replace(entry, x_mm=None if at == "-" else 10.0 * int(at)) for at in places]
    assert "".join(str(one.run) for one in in_runs(entries, 10)) == runs


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("y_readout_px = [740, 156, 230, 48]", "", "y_readout_px"),
        ("[740, 96, 230, 48]", "[740, 96, 230]", "[left, top, width, height]"),
        ("[740, 96, 230, 48]", "[740, 96, 970, 144]", "x_readout_px = [740, 96, 970, 144] reaches"),
        ("from_stage = true", "from_stage = true\npixel_um = 6", "both from_stage and pixel_um"),
        ("screenshots =", "pattern =", "has no use without screenshots"),
    ],
)
def test_a_wrong_key_is_named(folder, cli, old, new, told):
    edit_job(folder, old, new)
    code, _, errors = cli("run", folder)
    assert code == 2
    assert told in " ".join(errors.split())


def test_positions_come_from_inside_an_ome_tiff(source, folder):
    for run in "12":
        own = [row for row in rows(source / "readouts.csv") if f"run{run}" in row["image"]]
        plane = {
            f"Position{axis}": [float(row[f"{axis.lower()}_mm"]) for row in own] for axis in "XY"
        }
        stack = np.stack([read_image(source / row["image"])[VIDEO][..., 0] for row in own])
        metadata = {"axes": "TYX", "Plane": plane}
        tifffile.imwrite(
            folder / f"run{run}.ome.tif", stack, photometric="minisblack", metadata=metadata
        )
    head = (folder / "job.toml").read_text().split("screenshots")[0]
    keys = 'pattern = "run{run}.ome.tif"\npositions_in_files = true\nposition_unit = "mm"\n'
    (folder / "job.toml").write_text(head + keys)
    images = open_job(folder).images
    assert (images[5].name, images[5].run, images[5].x_mm) == ("run2.ome.tif#2", 2, -10.7673)


def test_a_focus_stack_takes_its_heights_from_the_screen(shared, tmp_path):
    table = rows(shared / "images/simulated/focus.csv")[::2]
    (tmp_path / "focus").mkdir()
    for number, row in enumerate(table):
        video = read_image(shared / "images/simulated" / next(iter(row.values())))
        height, width = video.shape[:2]
        screen = np.full((height + 40, width, 3), 200, np.uint8)
        screen[:height] = video.reshape(height, width, -1)
        z_mm = float(row["z_mm"]) + (3 if number == 2 else 0)
        screen[height + 4 : -4, :120] = render_readout(f"{z_mm:.4f}", SMALL_TYPE, (120, 32))
        save(tmp_path / f"focus/{number}.png", screen)
    (tmp_path / "job.toml").write_text(
        'spec = "thickness-gauge"\n[instrument]\nrange_mm = 10\nresolution_mm = 0.01\n'
        f"[camera]\npixel_um = 6\nvideo_px = [0, 0, {width}, {height}]\n"
        f'[dial]\nfocus_screenshots = "focus/*.png"\nz_readout_px = [0, {height + 4}, 120, 32]\n'
    )
    job = open_job(tmp_path)
    record = evaluate(job, detect(job), [])
    tip = next(result for result in record.results if result.item == "tip_height")
    assert tip.value == pytest.approx(0.318, abs=0.01)
    assert [one.image for one in record.warnings if one.code == "unread_position"] == [
        "focus/2.png"
    ]

    def in_inch(one):
        return replace(one, readouts=(ReadAxis("z", (0,) * 4, "", "mm", one.z_mm / 25.4),)).at(None)

    with pytest.raises(InputError, match="inches"):
        with_sound_heights(job, [in_inch(one) for one in record.images if one.z_mm is not None])
