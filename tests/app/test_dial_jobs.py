"""The dial command, and whole thickness-gauge jobs made of images."""

import json
import shutil

import numpy as np
import pytest

from gaugemark.datasets.images import encode_png, read_image
from gaugemark.datasets.simulate.dial_job import write_dial_job

KEYS = {
    *("image", "error", "flags", "centre_x_px", "centre_y_px", "divisions", "zero_deg"),
    *("pointer_deg", "reading_div", "u_reading_div", "mark_width_mm", "u_mark_width_mm"),
    *("tip_cover_percent", "u_tip_cover_percent", "turns"),
}


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("厚度表")
    return folder, write_dial_job(folder, seed=2)


def results_of(document, item):
    return [result for result in document["results"] if result["item"] == item]


def test_the_simulated_job_gives_its_truth_within_u(job, cli, tmp_path):
    folder, truth = job
    code, out, _ = cli("run", folder, "--out", tmp_path, "--json")
    document = json.loads(out)
    assert (code, document["warnings"]) == (0, [])
    for item, true, count in (
        ("zero_offset", truth.zero_offset_div, 1),
        ("tip_cover", truth.tip_cover_percent, 1),
        ("tip_height", truth.tip_height_mm, 1),
        ("mark_width", truth.mark_width_mm, 3),
    ):
        results = results_of(document, item)
        assert len(results) == count
        for result in results:
            assert abs(result["value"] - true) < result["U"]
            assert result["reference"] and len(result["budget"]) > 1
    errors = {one["at_mm"]: one["value"] for one in results_of(document, "indication_error")}
    assert errors == pytest.approx(truth.indication_errors_mm, abs=3e-4)
    [variability] = results_of(document, "variability")
    assert variability["value"] == pytest.approx(truth.variability_mm, abs=3e-4)


def test_a_job_whose_stack_misses_a_peak_has_no_tip_height(job, cli, tmp_path):
    shutil.copytree(job[0] / "images", tmp_path / "images")
    lines = (job[0] / "focus.csv").read_text("utf-8").splitlines()
    (tmp_path / "focus.csv").write_text("\n".join(lines[:9]), "utf-8")
    (tmp_path / "job.toml").write_text(
        'spec = "thickness-gauge"\n[instrument]\nresolution_mm = 0.01\n'
        '[dial]\nimage = "images/closed.png"\nfocus = "focus.csv"\n[camera]\npixel_um = 55\n',
        "utf-8",
    )
    code, out, _ = cli("run", tmp_path, "--json")
    document = json.loads(out)
    messages = " ".join(warning["message"] for warning in document["warnings"])
    assert code == 1 and not results_of(document, "tip_height")
    assert "misses the peak" in messages and "Take a close-up" in messages
    assert len(results_of(document, "mark_width")) >= 3


def test_dial_reads_a_face_and_warns_of_coarse_pixels(job, cli):
    folder, truth = job
    code, out, err = cli("dial", folder / "images" / "block-01.png", "--pixel-um", 55, "--json")
    [image] = json.loads(out)["images"]
    assert code == 0 and image.keys() >= KEYS
    true_div = 50 + 100 * truth.indication_errors_mm[0.5]
    assert image["reading_div"] == pytest.approx(true_div, abs=0.03)
    assert "coarse_pixels" in image["flags"] and "Take a close-up" in err


def test_dial_gives_the_counters_whole_turns(job, cli):
    folder, truth = job
    [image] = json.loads(cli("dial", folder / "images" / "block-04.png", "--json")[1])["images"]
    shown_mm = image["turns"] + image["reading_div"] / 100
    assert shown_mm == pytest.approx(3 + truth.indication_errors_mm[3], abs=3e-4)


def small_job(job, cli, folder, dial, rows="", turned=False):
    """The closed gauge and a few blocks, perhaps all lying on their side."""
    for name in ("closed", "block-03", "block-04"):
        pixels = read_image(job[0] / "images" / f"{name}.png")
        (folder / f"{name}.png").write_bytes(encode_png(np.rot90(pixels, -turned).copy()))
    (folder / "rows.csv").write_text(f"reference_mm,image\n2,block-03.png\n{rows}", "utf-8")
    (folder / "job.toml").write_text(
        'spec = "thickness-gauge"\n[instrument]\nresolution_mm = 0.01\n'
        f'[indication]\ntable = "rows.csv"\n[dial]\nimage = "closed.png"\n{dial}\n',
        "utf-8",
    )
    return json.loads(cli("run", folder, "--json")[1])


def test_a_gauge_on_its_side_is_read_but_needs_its_spindles_direction(job, cli, tmp_path):
    truth = job[1]
    document = small_job(job, cli, tmp_path, "", turned=True)
    [error] = results_of(document, "indication_error")
    assert error["value"] == pytest.approx(truth.indication_errors_mm[2], abs=3e-4)
    assert not results_of(document, "zero_offset")
    assert any("axis_deg" in warning["message"] for warning in document["warnings"])
    [offset] = results_of(
        small_job(job, cli, tmp_path, "axis_deg = 90", turned=True), "zero_offset"
    )
    assert offset["value"] == pytest.approx(truth.zero_offset_div, abs=0.02)


@pytest.mark.parametrize(("block_mm", "doubted"), [(3, 0), (4, 1)])
def test_a_counter_that_contradicts_the_block_is_a_doubt(job, cli, tmp_path, block_mm, doubted):
    warnings = small_job(job, cli, tmp_path, "", rows=f"{block_mm},block-04.png")["warnings"]
    messages = [each["message"] for each in warnings if each["code"] == "doubtful_input"]
    assert len(messages) == doubted
    assert all("rows.csv, row 3" in message and "about 3.00 mm" in message for message in messages)


def test_a_jobs_own_zero_rules(job, cli, tmp_path):
    document = small_job(job, cli, tmp_path, "zero_deg = 36")
    [error] = results_of(document, "indication_error")
    assert error["value"] == pytest.approx(job[1].indication_errors_mm[2] - 0.1, abs=3e-4)
    assert any("not the mark printed 0" in each["message"] for each in document["warnings"])


def test_dial_goes_on_past_bad_images_and_draws_overlays(job, cli, tmp_path):
    folder, truth = job
    (tmp_path / "broken.png").write_bytes(b"no image")
    (tmp_path / "blank.png").write_bytes(encode_png(np.full((90, 120), 128, np.uint8)))
    near = folder / "images" / "close-up-1.png"
    images = (tmp_path / "broken.png", tmp_path / "blank.png", near)
    code, out, err = cli("dial", *images, "--pixel-um", 8, "--overlay", tmp_path / "o", "--json")
    broken, blank, read = json.loads(out)["images"]
    assert code == 1 and "broken.png" in err and "blank.png" in err
    assert broken["error"] and blank["error"] and broken.keys() == read.keys()
    assert (read["error"], read["flags"], read["reading_div"]) == (None, [], None)
    assert read["mark_width_mm"] == pytest.approx(truth.mark_width_mm, abs=5e-4)
    overlay = read_image(tmp_path / "o" / "close-up-1.overlay.png")
    x, y = np.rint(read["tip_px"]).astype(int)
    assert overlay.shape[:2] == read_image(near).shape
    assert np.ptp(overlay[y, x]) > 100


def test_dial_prints_widths_in_pixels_without_a_camera(job, cli):
    code, out, _ = cli("dial", job[0] / "images" / "close-up-1.png")
    assert code == 0 and "close-up" in out and " px" in out and " mm" not in out


@pytest.mark.parametrize(
    "options", [("--zero-deg", "nan"), ("--divisions", "0"), ("--pixel-um", "-1")]
)
def test_dial_refuses_bad_options(job, cli, options):
    code, out, err = cli("dial", job[0] / "images" / "closed.png", *options)
    assert (code, out) == (2, "") and options[0] in err
