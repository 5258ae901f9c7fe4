"""A record's warnings as the customer reads them: no key, flag, file name, seed or advice.

The original record keeps each warning in full.
"""

import re
from collections.abc import Iterator

from gaugemark.records.issued import UNPRINTED_CODES
from gaugemark.records.model import Record
from gaugemark.words import Notice, Text, tr

# The other warnings are findings about the specimen or the evaluation.
DEPARTURE_CODES = frozenset(
    {
        *("environment", "too_few_runs", "too_few_points", "out_of_scope"),
        *("missing_item", "standard_expired", "uncertainty_high"),
    }
)
_FIT_AS_WRITTEN = DEPARTURE_CODES | {"missed_mark", "dragged_mark", "uneven_marks"}
_RATINGS_ASSUMED = tr("A rating of the instrument, or the method, was not stated and was assumed.")

# None: it bears on no result.
_BY_CAUSE: dict[str, Text | None] = {
    "scale_u_assumed": tr("The uncertainty takes the scale of the images as good to 0.1 %."),
    "uncertainty_assumed": tr(
        "Some inputs of the uncertainty are taken from the specification's example."
    ),
    "instrument_assumed": _RATINGS_ASSUMED,
    "indication_assumed": _RATINGS_ASSUMED,
    "nominal_blocks_assumed": tr(
        "Gauge blocks were taken at their nominal size, and U leaves out their deviation from it."
    ),
    "square_assumed": tr("The front squareness takes the square's own error as zero."),
    "unusual_pitch": tr(
        "The marks' spacing is far from the nominal pitch. This is taken as the marker's error."
    ),
    "displaced_mark": tr("Mark {mark} lies much further from its place than the others do."),
    "extra_mark": tr("An extra mark lies near mark {mark}. It is not used."),
    "few_marks_measured": tr("Not every mark was measured, or checked for defects."),
    "mark_excluded": tr("Not every mark was measured, or checked for defects."),
    "indicator_certificate_missing": tr(
        "No certificate of the dial indicator under JJG 34 (clause 7.1) was recorded."
    ),
    "duplicated_frame": tr("One image stands for two measurements."),
    "coarse_pixels": tr("The images were too coarse for the width of the scale marks."),
    "focus_failed": tr("The images did not give the height of the pointer's tip."),
    "doubtful_mark": tr("A mark was not recognised with certainty."),
    "shared_file_missing": None,
    "segments_reordered": None,
    "blank_frames": None,
    "amendment_lapsed": None,
    "amendments_lost": None,
}
_BY_CODE = {
    "environment": tr("A condition of the room was not as the specification asks."),
    "too_few_runs": tr("Fewer repeats were made than the specification asks for."),
    "too_few_points": tr("The points measured are not all that the specification asks for."),
    "out_of_scope": tr("The instrument lies outside the specification's scope."),
    "missing_item": tr("Not every item of the specification could be measured."),
    "standard_expired": tr("The certificate of a standard had run out."),
    "uncertainty_high": tr("An uncertainty is above its target."),
    "missed_mark": tr("Not every mark was measured, or checked for defects."),
    "extra_mark": tr("The specimen bears an extra mark. It is not used."),
    "no_mark": tr("Some marks were not measured in every run."),
    "unread_position": tr("Some marks were not measured in every run."),
    "run_disagrees": tr("Some repeated measurements differ by more than their usual scatter."),
    "camera_mismatch": tr("A check of the images' scale or orientation showed a difference."),
    "assumed_input": tr("An input of the evaluation was not stated and was assumed."),
    "amended": tr("In the review, the evaluation of some images was corrected or left out."),
    "no_dial": tr("An image of the dial could not be read, and is not used."),
    "dial_flag": tr("The dial could not be read with certainty in every image."),
    "reading_far": tr("A reading of the dial lies far from its nominal value."),
}
_OTHER = tr("The original record holds a further observation on the evaluation.")

# The first release stored no cause. Its wording no longer changes.
_FIRST_WORDINGS = {
    "The camera's scale has no stated": "scale_u_assumed",
    "keys of [uncertainty]": "uncertainty_assumed",
    "keys of [in": "instrument_assumed",
    "No actual size (actual_mm)": "nominal_blocks_assumed",
    "own error (square_mm)": "square_assumed",
    "off the pitch of": "unusual_pitch",
    "far more than the others do": "displaced_mark",
    "An extra mark lies": "extra_mark",
    "were not checked for defects": "few_marks_measured",
    "so nothing was measured there": "mark_excluded",
    "[instrument] indicator_certificate": "indicator_certificate_missing",
    "is the very picture of": "duplicated_frame",
    "The pixels are too coarse": "coarse_pixels",
    "the last record kept from it": "shared_file_missing",
    "The segments were joined": "segments_reordered",
    "none is due at that stage position": "blank_frames",
    "was not applied": "amendment_lapsed",
    "has lost amendments": "amendments_lost",
}
_FIRST_SEED = re.compile(r" ?[(\uff08][^()\uff08\uff09]* -?[0-9]+[)\uff09](?=.$)")
_OF_THE_JOB = re.compile(r"\[[a-z]+\]|[a-z]_[a-z]|--[a-z]|gaugemark|\.toml|\b(seed|rows?) -?[0-9]")


def departures(record: Record) -> list[Text]:
    return _distinct(text for code, text in _told(record) if code in DEPARTURE_CODES)


def observations(record: Record) -> list[Text]:
    return _distinct(text for code, text in _told(record) if code not in DEPARTURE_CODES)


def remarks(record: Record) -> list[Text]:
    return [
        Text(_FIRST_SEED.sub("", one.en), _FIRST_SEED.sub("", one.zh))
        if "(seed " in one.en
        else one
        for one in record.remarks
    ]


def kinds_told(record: Record) -> set[str]:
    return {code for code, _ in _told(record)}


def _told(record: Record) -> Iterator[tuple[str, Text]]:
    for notice in record.warnings:
        if notice.code not in UNPRINTED_CODES and (text := _reworded(notice, record)):
            yield notice.code, text


def _reworded(notice: Notice, record: Record) -> Text | None:
    first = (cause for words, cause in _FIRST_WORDINGS.items() if words in notice.message)
    cause = notice.cause or next(first, "")
    if cause in _BY_CAUSE:
        text = _BY_CAUSE[cause]
        if text is None or notice.mark is not None or "{mark}" not in text.en:
            return text and text.fill(mark=notice.mark)
    if notice.code in _FIT_AS_WRITTEN and not _speaks_of_the_job(notice, record):
        return notice.text
    return _BY_CODE.get(notice.code, _OTHER)


def _speaks_of_the_job(notice: Notice, record: Record) -> bool:
    message = notice.message
    if any(file.path.rpartition("/")[2] in message for file in record.inputs):
        return True
    standards = (words for one in record.settings.get("standards", ()) for words in one.values())
    for words in (*standards, *(result.place for result in record.results)):
        if "_" in str(words):  # the user's own name for it, and no key
            message = message.replace(str(words), "")
    return bool(_OF_THE_JOB.search(message))


def _distinct(texts: Iterator[Text]) -> list[Text]:
    return list(dict.fromkeys(texts))
