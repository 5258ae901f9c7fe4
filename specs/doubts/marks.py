"""Typed gauge lengths whose marks, nominal length and item contradict one another."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import shortest
from gaugemark.measure.tables import Row
from gaugemark.specs.common.pairs import Pair, pair_name, pair_named
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.doubts.points import is_multiple
from gaugemark.specs.readings import Readings
from gaugemark.words import Text, tr

SECTION = "distances"

OTHER_PITCH = tr("The pitch is given as {stated} mm, but the lengths go by {found} mm. Check it.")
OTHER_MARKS = tr(
    "Marks {pair} lie {length} mm apart at a pitch of {pitch} mm, but the nominal length is "
    "{nominal} mm. Correct the marks or the length."
)
OFF_PITCH = tr("{nominal} mm is not a whole number of pitches of {pitch} mm. Check both.")
NOT_ADJACENT = tr(
    "This is given as an adjacent gauge length, but {nominal} mm is not one pitch of {pitch} mm. "
    "Correct the item or the length."
)
NO_SUCH_MARK = tr("The specimen is given {count} marks, so it has no pair {pair}. Check both.")
NOT_LONGEST = tr(
    "The greatest gauge length is given as {nominal} mm, but the marks reach {longest} mm. It runs "
    "from the first mark to the last."
)


@dataclass(frozen=True)
class Length:
    item: str
    pair: Pair | None
    nominal_mm: float

    @property
    def pitch_mm(self) -> float | None:
        if self.pair and self.pair[1] > self.pair[0]:
            return round(self.nominal_mm / (self.pair[1] - self.pair[0]), 6)
        return self.nominal_mm if self.item == "adjacent" else None


def places_against_pitch(readings: Readings) -> Iterator[Doubt]:
    lengths: dict[Length, list[Row]] = {}
    for row in readings.tables.get(SECTION, ()):
        if row.values.keys() >= {"item", "nominal_mm", "reading_mm"}:
            pair = pair_named(row.values.get("place"))
            length = Length(row.values["item"], pair, row.values["nominal_mm"])
            lengths.setdefault(length, []).append(row)
    stated, count = (setting(readings.settings, "marks", key) for key in ("pitch_mm", "count"))
    found = _usual_pitch_mm(list(lengths))
    if stated and found and abs(stated - found) > 1e-6:
        what = OTHER_PITCH.fill(stated=shortest(stated), found=shortest(found))
        yield Doubt.of_key("other_pitch", what, "marks", "pitch_mm", (stated, found))
    pitch_mm = found or stated
    longest_mm = max((length.nominal_mm for length in lengths), default=0)
    if pitch_mm:
        last = count or max((length.pair[1] for length in lengths if length.pair), default=1)
        first = 1 if count else min((one.pair[0] for one in lengths if one.pair), default=1)
        longest_mm = max(longest_mm, (last - first) * pitch_mm)
    greatest_mm = max((one.nominal_mm for one in lengths if one.item == "max"), default=0)
    for length, rows in lengths.items():
        if contradiction := _contradiction(length, pitch_mm, count):
            seen = (pitch_mm, count)
            yield Doubt.of_rows("other_marks", contradiction, SECTION, "nominal_mm", rows, seen)
        elif length.item == "max" and greatest_mm < longest_mm - 1e-6:
            nominal, longest = shortest(length.nominal_mm), shortest(longest_mm)
            what = NOT_LONGEST.fill(nominal=nominal, longest=longest)
            yield Doubt.of_rows("not_the_longest", what, SECTION, "nominal_mm", rows, longest)


def _usual_pitch_mm(lengths: Sequence[Length]) -> float | None:
    """The one that most lengths agree on."""
    pitches = Counter(length.pitch_mm for length in lengths if length.pitch_mm)
    for pitch_mm, count in pitches.most_common(1):
        if count > max(1, pitches.total() / 2):
            return pitch_mm
    return None


def _contradiction(length: Length, pitch_mm: float | None, count: int | None) -> Text | None:
    if length.pair and count and length.pair[1] > count:
        return NO_SUCH_MARK.fill(count=count, pair=pair_name(length.pair))
    if not pitch_mm:
        return None
    said = {"nominal": shortest(length.nominal_mm), "pitch": shortest(pitch_mm)}
    if length.pair and abs((length.pitch_mm or 0) - pitch_mm) > 1e-6:
        apart = shortest((length.pair[1] - length.pair[0]) * pitch_mm)
        return OTHER_MARKS.fill(pair=pair_name(length.pair), length=apart, **said)
    if length.item == "adjacent" and abs(length.nominal_mm - pitch_mm) > 1e-6:
        return NOT_ADJACENT.fill(**said)
    return None if is_multiple(length.nominal_mm, pitch_mm) else OFF_PITCH.fill(**said)
