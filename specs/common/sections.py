"""The sections and keys that every job, or several kinds of job, may hold."""

from collections.abc import Sequence
from dataclasses import replace

from gaugemark.specs.common.screen_keys import VIDEO
from gaugemark.specs.declarations import Field, Item, Section
from gaugemark.words import tr, tr_as

MAX_LENGTH_MM = 2000  # twice the longest instrument: anything above was typed in µm
MAX_FINE_LIMIT_MM = 0.4  # of an item printed in µm, whose limit is easily typed in µm too

RANGE = Field("range_mm", tr("Range"), positive=True, high=MAX_LENGTH_MM)
RESOLUTION = Field("resolution_mm", tr_as("or division", "Resolution"), positive=True, high=0.1)
MPE = Field("mpe_mm", tr("Maximum permissible error"), positive=True, high=5, as_written=True)

_IDENTITY = (
    Field("name", tr("Name"), "text"),
    Field("maker", tr("Maker"), "text"),
    Field("model", tr("Model"), "text"),
    Field("serial", tr("Serial number"), "text"),
    Field("appearance", tr("Appearance and function"), "text"),
)

INTERVAL = Field(
    "interval_months",
    tr("Advised interval, in months; 0 leaves the advice out"),
    "integer",
    low=0,
    high=1200,
    hint=12,
    usual=(0, 60),
)
CERTIFICATE = Section(
    "certificate",
    tr("Certificate"),
    (
        Field("number", tr("Certificate number"), "text"),
        Field("date", tr("Date of calibration"), "date"),
        Field("specification", tr_as("basis of a calibration", "Specification"), "text"),
        Field("laboratory", tr("Laboratory"), "text"),
        Field("laboratory_address", tr("Laboratory's address"), "text"),
        Field("place", tr("Place of calibration"), "text"),
        Field("customer", tr("Customer"), "text"),
        Field("customer_address", tr("Customer's address"), "text"),
        Field("calibrated_by", tr("Calibrated by"), "text"),
        Field("checked_by", tr("Checked by"), "text"),
        Field("approved_by", tr("Approved by"), "text"),
        Field("approver_title", tr("Approver's title"), "text"),
        Field("received", tr("Date received"), "date"),
        Field("issued", tr("Date of issue"), "date"),
        INTERVAL,
        Field(
            "before_adjustment",
            tr("The job with the results before adjustment"),
            "path",
            hint="../as-found",
        ),
        Field("place_en", tr("Place of calibration, in English"), "text", seldom=True),
        Field("customer_en", tr("Customer, in English"), "text", seldom=True),
        Field("customer_address_en", tr("Customer's address, in English"), "text", seldom=True),
    ),
)

TEMPERATURE = Field("temperature_c", tr("Temperature"), low=-40, high=60, usual=(5, 40))
HUMIDITY = Field("humidity_percent", tr("Relative humidity"), low=0, high=100, usual=(8, 100))
SOAK = Field("soak_h", tr("Time to reach room temperature"), low=0, usual=(0, 1000))
CHANGE = Field("change_c_per_h", tr("Change of temperature"))
WARM_UP = Field("warm_up_min", tr("Warm-up time"), low=0)
ENVIRONMENT = Section(
    "environment", tr("Environment"), (TEMPERATURE, HUMIDITY, SOAK, CHANGE, WARM_UP)
)

STANDARDS = Section(
    "standards",
    tr("Standards used"),
    (
        Field("name", tr("Name"), "text"),
        Field("range", tr_as("of a standard", "Measuring range"), "text"),
        Field("serial", tr_as("of a standard", "Serial number"), "text"),
        Field("accuracy", tr("Uncertainty, class or MPE"), "text"),
        Field("certificate", tr("Certificate number"), "text"),
        Field("issued_by", tr_as("of a standard", "Issued by"), "text"),
        Field("valid_until", tr("Valid until"), "date"),
    ),
    repeated=True,
)

CAMERA = Section(
    "camera",
    tr("Camera"),
    (
        Field("pixel_um", tr("Size of a pixel on the specimen"), positive=True),
        Field("file", tr("Camera file, in place of the pixel size"), "path", hint="camera.json"),
        Field("from_stage", tr("Find the scale and rotation from the stage"), "bool", seldom=True),
        Field("u_pixel_um", tr("Standard uncertainty of the pixel size"), low=0),
        Field(
            "rotation_deg",
            tr("Rotation against the stage, anticlockwise"),
            low=-360,
            high=360,
            hint=0.0,
        ),
        Field("flip_x", tr("Mirrored left to right"), "bool", hint=False),
        Field("flip_y", tr("Mirrored top to bottom"), "bool", hint=False),
        VIDEO,
    ),
)

DIGITS = Field("digits", tr("Significant digits of U"), "integer", low=1, high=2, hint=2)
TRAVEL = Field("travel_mm", tr("Whole travel"), positive=True, high=MAX_LENGTH_MM)
STROKE = Section("stroke", tr("Stroke"), (TRAVEL,))
RA = Field("ra_um", tr("Roughness Ra"), low=0.002, high=25, usual=(0.006, 0.9))
ROUGHNESS = Section("roughness", tr("Roughness"), (RA,))

_LIMIT_LABELS = {
    "mm": tr("{item} (mm)"),
    "%": tr("{item} (%)"),
    "N": tr("{item} (N)"),
    "um": tr("{item} (µm)"),
    "div": tr("{item} (divisions)"),
}
_USUAL_LIMITS = {"%": (0.02, 5), "N": (0.05, 10), "um": (0.01, 3.2), "div": (0.2, 10)}


def result_unit(item: Item) -> str:
    """Results hold every length but roughness in millimetres, whatever the certificate prints."""
    return "mm" if item.unit == "um" and item.name != "roughness" else item.unit


def opening(
    items: Sequence[Item],
    instrument: Sequence[Field],
    inputs: Sequence[Field],
    limits: Sequence[Field] = (),
    usual_mpe_mm: tuple[float, float] = (0.0005, 0.3),
) -> tuple[Section, ...]:
    """The sections that every job starts with, given a specification's own keys."""
    named = {field.name for field in instrument}
    sizes = (
        replace(RANGE, seldom=True),
        replace(RESOLUTION, seldom=True),
        replace(MPE, usual=usual_mpe_mm),
    )
    optional = [field for field in sizes if field.name not in named]
    return (
        Section("instrument", tr("Instrument"), (*_IDENTITY, *instrument, *optional)),
        Section(
            "limits",
            tr("The maker's reference limits, where the specification gives none"),
            (*(_limit(item, usual_mpe_mm) for item in items if not item.beyond), *limits),
        ),
        CERTIFICATE,
        ENVIRONMENT,
        STANDARDS,
        Section("uncertainty", tr("Uncertainty inputs"), (*inputs, DIGITS)),
    )


def _limit(item: Item, usual_mpe_mm: tuple[float, float]) -> Field:
    label = _LIMIT_LABELS[result_unit(item)].fill(item=item.label)
    high = MAX_FINE_LIMIT_MM if item.unit != result_unit(item) else None
    least_mm, most_mm = usual_mpe_mm  # a part of the error, such as hysteresis, has a finer limit
    usual = _USUAL_LIMITS.get(result_unit(item), (least_mm / 5, most_mm))
    return Field(
        item.name,
        label,
        positive=True,
        high=high,
        seldom=item.own_limit,
        as_written=True,
        usual=None if item.own_limit else usual,
    )


def like(field: Field, example: object, required: bool = False) -> Field:
    """A shared key, with one specification's example."""
    return replace(field, example=example, required=required)
