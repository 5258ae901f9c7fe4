from hypothesis import given
from hypothesis import strategies as st

from gaugemark.vision.marks.model import DOUBTFUL, Mark
from gaugemark.vision.usual_mark import agree


def mark(size_px, kind="punch", flags=()):
    return Mark(kind, 0, 0, 0.1, size_px, flags=flags)


FRAMES = [[mark(70)], [mark(74), mark(22)], [], [mark(40)], [mark(72)], [mark(9, "line")]]


@given(st.permutations([*FRAMES, [mark(71)]]))
def test_most_frames_decide_in_any_order(frames):
    usual = agree(frames)
    assert (usual.kind, round(usual.size_px), usual.is_alone) == ("punch", 70, True)


def test_nothing_is_expected_on_the_word_of_few_or_doubtful_or_unlike_marks():
    assert agree([[mark(70)], [mark(70)], []]) is None
    assert agree([[mark(70, flags=(DOUBTFUL,))]] * 5) is None
    assert agree([[mark(size_px)] for size_px in (20, 30, 50, 51, 52, 90, 140)]) is None


def test_one_picture_of_a_whole_specimen_is_settled_only_by_all_its_marks():
    marks = [mark(70), mark(71), mark(69), mark(72)]
    usual = agree([marks])
    assert not usual.is_alone
    assert usual.settles(marks, count=4) and not usual.settles(marks, count=5)
