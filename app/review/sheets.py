"""A job's keys and tables as the sheets that an operator fills in, in the order of the day."""

from dataclasses import dataclass

from gaugemark.job.editing import TOP
from gaugemark.reports.particulars import REQUIRED
from gaugemark.specs.declarations import Field, Section, Spec
from gaugemark.words import Text, tr

Key = tuple[str, Field]  # with its section's name

LABORATORY = Field("laboratory", tr("Laboratory file, if not the nearest one"), "path")
_OF_THE_DAY = (
    *(("environment", key) for key in ("temperature_c", "humidity_percent", "soak_h")),
    ("instrument", "appearance"),
    *(("certificate", key) for key in ("number", "date", "calibrated_by", "checked_by")),
    *(("certificate", key) for key in ("approved_by", "approver_title", "received", "issued")),
    *(("environment", key) for key in ("change_c_per_h", "warm_up_min")),
)
_CUSTOMER = (("certificate", "customer"), ("certificate", "customer_address"))
_SELDOM = ("standards", "limits", "uncertainty")
_FROM_THE_LABORATORY = ("laboratory", "laboratory_address")


@dataclass(frozen=True)
class Sheet:
    name: str
    label: Text
    keys: tuple[Key, ...]
    section: Section | None = None  # where the sheet is that section, whole
    routine: bool = True  # most jobs fill it in

    @property
    def table(self) -> Section | None:
        has_rows = self.section and (self.section.columns or self.section.repeated)
        return self.section if has_rows else None


def sheets_of(spec: Spec) -> list[Sheet]:
    keys = {
        (section.name, field.name): (section.name, field)
        for section in spec.sections
        for field in section.keys
    }

    def take(*names: tuple[str, str]) -> tuple[Key, ...]:
        return tuple(keys.pop(name) for name in names if name in keys)

    def rest_of(section: str) -> tuple[Key, ...]:
        return take(*(name for name in keys if name[0] == section))

    basis = [("certificate", "specification")] * spec.number_from_job
    day = take(*_OF_THE_DAY) + rest_of("environment")
    instrument = take(*_CUSTOMER, *basis) + rest_of("instrument")
    others = (*rest_of("certificate"), (TOP, LABORATORY))
    sheets = [
        Sheet("instrument", tr("Customer and instrument"), instrument),
        Sheet("day", tr("This calibration"), day),
    ]
    for section in spec.sections:
        if section.name not in ("instrument", "certificate", "environment"):
            spare_camera = section.name == "camera" and not spec.section("frames")
            seldom = section.alternative or section.name in _SELDOM or spare_camera
            label = tr("The maker's limits") if section.name == "limits" else section.label
            own = () if section.repeated else rest_of(section.name)
            sheets.append(Sheet(section.name, label, own, section, not seldom))
    sheets.append(Sheet("certificate", tr("More for the certificate"), others, routine=False))
    return sorted(sheets, key=lambda sheet: (not sheet.routine, sheet.name == "camera"))


def is_needed(section: str, field: Field) -> bool:
    """Without it there is no result, or the certificate stays a draft."""
    for_certificate = field.name in REQUIRED.get(section, ())
    own = for_certificate and field.name not in _FROM_THE_LABORATORY
    return field.required or own or (field.name == "range_mm" and not field.seldom)


def is_rare(section: str, field: Field) -> bool:
    """It waits behind "More" while it is empty."""
    if section == "frames" or field.name in ("change_c_per_h", "warm_up_min", "mpe_mm", "seed"):
        return True
    if section == "dial" and field.name in ("axis_deg", "zero_deg", "divisions"):
        return True
    return field.seldom and field.name != "from_stage"


def is_usual(section: str, field: Field) -> bool:
    """Whether Enter leads to it while it is empty."""
    if section in ("instrument", "certificate", "environment"):
        also = field.name in ("soak_h", "appearance", "specification")
        return is_needed(section, field) or also or (field.example is not None and not field.seldom)
    typed_result = field.kind == "numbers"
    plain = field.kind == "number" and field.hint is None and "pixel_um" not in field.name
    is_count = section == "marks" and field.name == "count"
    return field.required or is_count or ((typed_result or plain) and not field.seldom)
