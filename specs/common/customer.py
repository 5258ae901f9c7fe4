"""The specifications' warnings as a customer reads them: with no key, file or row."""

from gaugemark.words import Notice, Text, tr

# By cause. None: it concerns the laboratory alone, and stands in the original record.
_REWORDED: dict[str | None, Text | None] = {
    "uncertainty_assumed": tr(
        "Some inputs of the uncertainty are the specification's example values."
    ),
    "instrument_assumed": None,
    "indication_assumed": None,
    "nominal_blocks_assumed": tr(
        "Some gauge blocks were taken at their nominal size, and U leaves out their deviation "
        "from it."
    ),
    "square_assumed": tr("At some heights, the square's own error was taken as zero."),
    "indicator_certificate_missing": tr(
        "No certificate of the dial indicator under JJG 34 (clause 7.1) was presented."
    ),
    "typed_run_disagrees": tr(
        "One run of a gauge length disagrees with the others. It is included in the mean."
    ),
}
_FOR_THE_LABORATORY = "doubtful_input"


def for_customer(notice: Notice) -> Text | None:
    """A warning that a specification raised, for the certificate. Any other keeps its words."""
    if notice.code == _FOR_THE_LABORATORY:
        return None
    return _REWORDED.get(notice.cause, notice.text)
