"""Wording that the specifications share."""

from gaugemark.words import Text, tr, tr_as, verbatim

# Places and choices, as tables and job files spell them.
_WORDS = {
    "front": tr("front"),
    "middle": tr("middle"),
    "rear": tr("rear"),
    "start": tr("start"),
    "end": tr("end"),
    "upper": tr("upper"),
    "lower": tr("lower"),
    "side": tr("side"),
    "forward": tr("forward"),
    "reverse": tr("reverse"),
    "any": tr("any"),
    "adjacent": tr("adjacent"),
    "max": tr("maximum"),
    "auto": tr("any kind"),
    "punch": tr("punch mark"),
    "dot": tr("laser dot"),
    "line": tr("line"),
    "cross": tr("cross"),
    "pointer": tr("pointer"),
    "digital": tr("digital"),
    "steel": tr("steel"),
    "carbide": tr("carbide"),
    "checker": tr("checker"),
    "checker-and-blocks": tr("checker and gauge blocks"),
    "indicator": tr("dial indicator"),
    "sensor": tr("displacement sensor"),
}
_WORDS_BY_KEY = {("side", "front"): tr_as("side of a square", "front")}


def word(value: str, key: str | None = None) -> Text:
    """A place or a choice in both languages. The user's own words stay as they are."""
    return _WORDS_BY_KEY.get((key or "", value)) or _WORDS.get(value, verbatim(value))


ROUGHNESS = tr("Roughness of the measuring face, Ra")
STROKE_EXCESS = tr("Travel beyond the range")
FORCE = tr("Measuring force")
FORCE_VARIATION = tr("Variation of the force")
VARIABILITY = tr("Variability of indication")
INDICATION_ERROR = tr("Error of indication")
DRIFT = tr("Drift in 1 h")

# Departures
STANDARD_EXPIRED = tr(
    "The certificate of the standard “{name}” ran out on {until}, before the calibration."
)
TOO_FEW_POINTS = tr(
    "{what}: measured at {found} of the {asked} points that the specification asks for."
)
TOO_FEW_RUNS = tr("{what}: {found} of the {asked} repeats that the specification asks for.")
TOO_FEW_RUNS_AT = tr("{what}: fewer than the specification's {asked} repeats at {places}.")
OUT_OF_SCOPE = tr(
    "The specification covers ranges above {above} mm and up to {up_to} mm; it was applied to this "
    "range of {range} mm by analogy."
)
RESOLUTION_OUT_OF_SCOPE = tr(
    "The specification covers resolutions of {covered} mm; it was applied to this resolution of "
    "{resolution} mm by analogy."
)
BUNCHED = tr(
    "{what}: the points are not spread over the range. None lies between {start} and {end} mm."
)
DRIFT_SHORT = tr("Drift was watched for {minutes} min, where the specification asks for 60 min.")
ASSUMED = tr("The job does not give these keys of [{section}], so they were assumed: {keys}.")
NOMINAL_BLOCKS = tr(
    "No actual size (actual_mm) is given for these gauge blocks, so the nominal size was used, and "
    "U leaves out their deviation from it. In mm: {points}."
)

# Remarks
READING_LESS_ACTUAL = tr("Error of indication = reading − actual value of the standard.")
REVERSE_UNUSED = tr("Readings of the reverse stroke do not enter these results.")
MAKERS_LIMIT_UNUSED = tr(
    "{item}: the reference limit shown is the specification's, not the maker's."
)

# Refusals
AT_ROW = tr("{file}, row {row}: {what}")
CELL_EMPTY = tr("{column} is empty. Fill it in, or clear the row.")
FAR_OFF = tr(
    "{column} is {value}, where about {expected} is expected. Was it typed in µm, or in the wrong "
    "row? Give it in mm, or head the whole column _um."
)
TOO_LARGE = tr(
    "{column} is {value}, and cannot be beyond {most} mm here. Was it typed in µm? Give it in mm, "
    "or head the whole column _um."
)
NOT_A_FORCE = tr(
    "force_n is {value}, and a measuring force lies between {least} and {most} N. Give it in N."
)
NO_FORWARD = tr(
    "the reverse reading at {where} has no forward reading. Add that, or remove this row."
)
TRAVEL_OFF = tr(
    "job.toml: [stroke] travel_mm is {travel}, and the range is {range} mm. Give the whole travel, "
    "in mm."
)
KEY_NEEDED = tr(
    "job.toml: [{section}] {key} ({label}) is still to be entered; these readings need it."
)
STILL_BLANK = tr("There is nothing to evaluate yet. Still to be entered:{blanks}")
NO_READINGS = tr(
    "job.toml: there is nothing to evaluate yet. Readings are still to be entered, through "
    "{sections}."
)
