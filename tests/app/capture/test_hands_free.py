import errno
import os

import cv2
import numpy as np
import pytest

from gaugemark.datasets.simulate.machine import FOCUS_MM
from gaugemark.records.trail import read_trail


def names(*pairs):
    return [f"Run {run}, mark {mark}" for run, marks in pairs for mark in marks]


def test_three_runs_need_no_key_no_scale_and_no_table(bench):
    b = bench(has_scale=False)
    before = b.job.read_bytes()
    b.wait()
    assert (b.files(), b.job.read_bytes()) == ([], before)
    b.visit(1, 1, 2)  # a nudge is the same mark
    assert "To mark 3: X +" in b.session.status().way.en
    b.visit(3, 4, 1, 2, 3, 4, 1, 2, 3)
    assert not b.session.task.is_complete
    b.visit(4)
    assert b.said("taken") == names(*((run, (1, 2, 3, 4)) for run in (1, 2, 3)))
    assert (b.said("warned"), len(b.said("complete"))) == ([], 1)
    record = b.measured()
    assert record.simulated and {one.run for one in record.images} == {1, 2, 3}
    shown = b.session.status().deviations_mm
    assert shown == pytest.approx({m.mark: m.deviation_mm for m in record.marks}, abs=0.002)


def test_runs_may_go_to_and_fro(bench):
    b = bench()
    b.visit(4, 3, 2, 1, 1, 2, 3, 4, 3, 2, 1)  # aimed afresh at the first turn, not at the second
    assert "lack a run: 4." in b.session.status().advice.en
    b.visit(4)
    assert b.session.task.is_complete and len(b.files()) == 12
    assert not {"too_few_runs", "unread_position"} & {one.code for one in b.measured().warnings}


@pytest.mark.parametrize("slow", [{"video_lag": 9}, {"readouts_every": 10}])
def test_nothing_is_taken_in_motion_however_the_screen_lags(bench, slow):
    b = bench(count=3)
    vars(b).update(slow)
    b.move(b.simulated.marks_mm[1] - 0.5, rest_s=0, steps=45)
    b.move(b.simulated.marks_mm[1] + 0.5, rest_s=0.12, steps=25)  # creeping by, with a short halt
    b.move(b.simulated.marks_mm[1] + 3, rest_s=0, steps=5)
    assert b.files() == []
    b.visit(1, 2, 3, rest_s=1.1, steps=12)
    assert len(b.files()) == 3
    b.measured()


def test_a_flickering_last_digit_is_rest(bench):
    b = bench()
    b.visit(1, rest_s=0)
    for step in range(10):
        b.simulated.zero_mm = 0.0003 * (step % 3)
        b.wait(0.04)
    assert len(b.files()) == 1


def test_a_tremor_and_a_flicker_are_rest_but_shaking_is_said(bench):
    b, rng = bench(), np.random.default_rng(0)

    def shaken(window):
        video = window[12:252, 12:332]
        bands = 1 + 0.03 * np.sin(np.arange(240) / 15 + rng.uniform(0, 6))
        shift = np.column_stack([np.eye(2), rng.normal(0, shake_px, 2)])
        moved = cv2.warpAffine(video, shift, (320, 240), borderMode=cv2.BORDER_REPLICATE)
        video[:] = np.minimum(moved * bands[:, None, None], 255)
        return window

    b.spoil, shake_px = shaken, 0.25
    b.visit(1)
    shake_px = 4
    b.visit(2, rest_s=3)
    assert len(b.files()) == 1 and "vibration" in b.said("warned")[0]
    b.press("take")
    assert len(b.files()) == 2


def test_capture_goes_on_after_a_crash_and_a_full_disk(bench, monkeypatch):
    b = bench(count=3)
    b.visit(1, 2, 3, 1)
    b.start()
    b.wait()
    assert len(b.files()) == 4

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        b.visit(2)
    assert "the disk is full" in b.said("warned")[0] and len(b.files()) == 4
    b.wait(2.1)
    b.visit(3, 1, 2, 3)
    assert b.said("taken") == names(*((run, (1, 2, 3)) for run in (1, 2, 3)))
    b.measured()


def test_blur_waits_and_glare_is_taken_again(bench):
    b = bench()
    b.visit(1, 2)
    b.simulated.z_mm += 0.22
    b.visit(3)
    assert "blurred" in b.said("warned")[0] and len(b.files()) == 2
    b.simulated.z_mm, b.simulated.exposure = FOCUS_MM, 2.1
    b.wait(2.1)
    assert "glare" in b.said("warned")[-1] and len(b.files()) == 3
    b.simulated.exposure = 1.0
    b.wait(2.1)
    assert b.said("taken") == names((1, (1, 2, 3, 3)))
    [line] = read_trail(b.folder)
    assert (line.action, line.image, line.by) == ("exclude", "shots-1/run1_0003.png", "Operator")
    assert len(b.files()) == 4


def test_a_run_that_disagrees_is_said_and_mended_on_the_way(bench):
    b = bench(count=5)
    b.visit(1, 2, 3, 4, 5, 1, 2)
    b.simulated.zero_mm = 0.03
    b.visit(3)
    assert "30 µm from where the other runs" in b.said("warned")[0]
    b.simulated.zero_mm = 0
    b.visit(4, 3, 4, 5)  # going back to it starts no new run
    assert b.said("taken")[7:] == names((2, (3, 4, 3, 5)))
    assert [one.image for one in b.measured().images if one.excluded] == ["shots-1/run2_0008.png"]


def test_keys_take_a_missed_mark_retake_and_pause(bench):
    b = bench(count=3, missed=(3,))
    b.press("pause")
    b.visit(1)
    assert b.files() == []
    b.press("resume")
    b.wait(0.5)
    b.press("retake")
    b.visit(1, 2, 3)
    assert len(b.files()) == 3 and len(read_trail(b.folder)) == 1
    b.press("take")
    b.visit(1, 2, 1, 2)
    assert b.session.task.is_complete
    assert "missed_mark" in {one.code for one in b.measured().warnings}


def test_alike_runs_are_asked_for_the_corners(bench):
    b = bench(has_scale=False, count=3)
    b.visit(*[1, 2, 3] * 3, aim=0)
    assert "near each corner" in b.session.status().advice.en
    for corner in (1 + 0.7j, 1.05 + 0.7j, -1 + 0.7j, -1 - 0.7j, 1 - 0.7j):
        assert not b.session.task.is_complete
        b.move(b.simulated.marks_mm[2] + corner)
    assert b.session.task.is_complete and len(b.files()) == 13
    assert b.measured().camera["pixel_um"] == pytest.approx(10, rel=0.002)


def test_a_long_specimen_is_taken_in_segments(bench):
    b = bench(count=5)
    b.visit(*[1, 2, 3] * 3)
    b.press("go_on")
    b.simulated.zero_mm = 17.3 + 0.4j  # the specimen is moved on
    b.visit(4, 3)
    assert len(b.files()) == 9
    b.press("take")
    b.visit(4)
    b.start()
    b.visit(5, 3, 4, 5, 3, 4, 5)
    assert b.said("taken")[9:12] == names((1, (3, 4, 5))) and b.session.task.is_complete
    assert {one.segment for one in b.measured().images} == {"1", "2"}


def test_a_zeroed_counter_is_named(bench):
    b = bench(count=3)
    b.visit(1)
    b.simulated.zero_mm = b.simulated.stage_mm  # at the first mark, as operators do
    b.wait()
    b.visit(2, 3, 1, 2)
    assert b.said("warned") == [] and len(read_trail(b.folder)) == 1
    b.simulated.zero_mm = b.simulated.stage_mm
    b.wait()
    assert "zeroed" in b.said("warned")[0]
    b.visit(1, 2, 3, 1, 2, 3)
    assert b.session.task.is_complete
    b.measured()


def test_what_spoils_the_screen_is_named_and_not_taken(bench):
    b = bench()
    b.visit(1, 2)
    left, top, width, _ = b.machine.x_readout_px
    frozen = b.simulated.window()[:, :340]

    def covered(window):
        window[top : top + 25, left + width - 50 : left + width + 5] = 255
        return window

    def stuck(window):
        window[:, :340] = frozen
        return window

    def moved(window):
        return np.roll(window, (3, -6), (0, 1))

    for b.spoil, words in ((stuck, "frozen"), (covered, "X readout"), (moved, "-6 px across")):
        if b.spoil is stuck:
            b.wait()
        b.visit(3)
        assert words in b.said("warned")[-1]
    assert len(b.files()) == 2


def test_a_counter_in_inches_is_named(bench):
    b = bench()
    in_mm = b.simulated.readings_mm
    b.simulated.readings_mm = lambda: {axis: mm / 25.4 for axis, mm in in_mm().items()}
    b.visit(1, 2, 3)
    assert "inches" in b.said("warned")[0]


def test_lines_are_taken_too(bench):
    b = bench(kind="line", count=3)
    b.visit(*[3, 2, 1] * 3)
    assert b.session.task.is_complete
    assert b.said("warned") == []
    b.measured(within_mm=0.004)


@pytest.mark.parametrize("zero_mm", [3.4 - 1j, 20.0])
def test_each_run_may_have_a_zero_of_its_own(bench, zero_mm):
    b = bench(count=3)
    b.visit(1, 2, 3)
    b.simulated.zero_mm = zero_mm
    b.visit(1, 2, 3, 1, 2, 3)
    assert b.session.task.is_complete and b.said("warned") == []
    b.measured()
