"""The wording of a validation, in English and Chinese."""

from gaugemark.words import Text, listed, tr, tr_as

SOFTWARE = tr_as("validation", "Software")
SIGNERS = (tr("Validated by"), tr("Approved by"))

MISMATCH = tr("MISMATCH")
SOME_DISAGREE = tr(
    "{wrong} of {count} checks do not agree. Do not sign results from this installation."
)

WORKED = tr("The specifications' worked examples")
WORKED_METHOD = tr(
    "Each example's raw data are written as a job and run as any other job is. A computed figure "
    "agrees if it rounds to the printed one. Where the text's own arithmetic slips, it must round "
    "to the figure that the text's inputs give, and a note says why."
)
EXAMPLE = tr("{instrument}, {source}")
RESULT = tr_as("validation", "Result")
EXAMPLE_HEADERS = (RESULT, tr("Figure"), tr("Printed"), tr("Computed"))
FIGURES = {
    "value": tr("Value"),
    "s": tr("Standard deviation s"),
    "u": tr("Combined standard uncertainty u"),
    "U": tr("Expanded uncertainty U (k = 2)"),
}
TRUNCATED = tr("0.005 mm / 2.33 is 2.146 µm, which the text cuts off at 2.14.")
MISPRINT = tr("A misprint: 150 mm × 11.5×10⁻⁶ /°C × 1 °C / √3 is 0.996 µm, not 1.02.")
FOLLOWS_MISPRINT = tr("The text's 1.42 µm carries that misprint; its own inputs give 1.400 µm.")
ROUNDED_FIRST = tr(
    "The text rounds each term to 0.0001 mm before it goes on; the product rounds once, last."
)

IMAGES_METHOD = tr(
    "Seeded images of known geometry are simulated, and measured with no hint. Nothing may be "
    "missed, and the RMS error must lie within the tolerance. This checks the software; it does "
    "not check a laboratory's own optics and lighting."
)
IMAGE_HEADERS = (
    tr("Measured"),
    tr_as("count", "Missed"),
    tr("RMS error"),
    tr("Largest error"),
    tr("Tolerance"),
)
MARK_SCENES = {
    "punch-coaxial": tr("Punch mark, coaxial light"),
    "punch-ring": tr("Punch mark, ring light"),
    "punch-oblique": tr("Punch mark, one-sided light"),
    "punch-round-bar": tr("Punch mark on a round bar"),
    "laser-dot": tr("Laser dot"),
    "laser-hollow": tr("Hollow laser dot"),
    "laser-line": tr("Laser line"),
    "scribed-line": tr("Scribed line"),
    "laser-cross": tr("Laser cross"),
}
MARKER_JOB = tr("A simulated marker job, from images")
DIAL_JOB = tr("A simulated thickness-gauge job, from images")
READING = tr("Reading, whole face")
HEIGHT = tr("Tip height, focus stack")

BUDGETS_METHOD = tr(
    "Each line of a budget is drawn a million times from its own distribution, and the draws are "
    "added. Their standard deviation must match u within 0.5 %. The share of them within ±U is the "
    "coverage that k = 2 really gives, if the budget's inputs are right."
)
BUDGET_HEADERS = (
    RESULT,
    tr("u, budget"),
    tr("u, Monte Carlo"),
    tr("Coverage of k = 2"),
    tr("k for 95 %"),
)


def appendix(letters: str, detail: str = "") -> Text:
    names = listed(letters.split(", "))
    if detail:
        return tr("Appendix {names} ({detail})", names=names, detail=detail)
    return tr("Appendix {names}", names=names)
