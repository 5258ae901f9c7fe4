"""The lines of labelled numbers that counters and gauges send."""

import re
from dataclasses import dataclass
from decimal import Decimal

from gaugemark.words import InputError

MAX_LINE_CHARACTERS = 200
_MM_PER = {None: Decimal(1), "mm": Decimal(1), "um": Decimal("0.001"), "inch": Decimal("25.4")}
_UNITS = {'"': "inch", "in": "inch", "inch": "inch", "mm": "mm", "um": "um"}
_CONTROLS = re.compile("[\x00\x02\x03\x06\x11\x13\r\n]")  # padding, framing and flow control
_DIGIMATIC = re.compile(r"^0[0-9]A(?=[-+ ])")  # a measurement, and its channel
_DEVICE_ERROR = re.compile(r"(?i:ERR(OR)?) ?[0-9]*|9[0-9][12]")
_VALUE = re.compile(
    r"""(?:(?P<label>[A-Z])\s*[=:]?)? \s* (?P<sign>[-+]?) \s*
    (?P<number>[0-9]{0,12}[.,][0-9]{1,9}|[0-9]{1,12}) (?![0-9.])
    \s* (?P<unit>"|(?i:inch|in|mm|um))?
    \s* (?:(?P<mode>[RDrd])(?=\s*(?:$|[A-Z])))? [\s;,]*""",
    re.VERBOSE,
)


class WrongOutputError(InputError):
    """The device is set to send something that we cannot use; waiting will not mend it."""


@dataclass(frozen=True)
class Value:
    number: Decimal  # with the digits that were sent
    label: str | None = None  # an axis, such as "X"
    unit: str | None = None  # "mm", "um" or "inch", if the line states one

    def mm(self, unstated_unit: str | None = None) -> float:
        return float(self.number * _MM_PER[self.unit or unstated_unit])


def parse_line(line: bytes | str) -> tuple[Value, ...]:
    """Every number of one line, and none for a blank one. Any doubt raises InputError."""
    text = _CONTROLS.sub("", line.decode("latin-1") if isinstance(line, bytes) else line).strip()
    if len(text) > MAX_LINE_CHARACTERS or re.search(r"[^\t -~]", text):
        raise WrongOutputError(
            "The device sends binary data, or the port's speed or parity is not the device's. "
            "Check the port's settings, and set the device to send text."
        )
    if _DEVICE_ERROR.fullmatch(text):
        raise InputError("The device reports the error {line}. See its display.", line=text)
    rest, found = _DIGIMATIC.sub("", text), []
    if "." in rest:
        rest = rest.replace(",", ";")
    while rest and (one := _VALUE.match(rest)):
        found.append(one)
        rest = rest[one.end() :]
    labels = [one["label"] for one in found]
    # Labelled and bare numbers together are a line that was cut, or a number with a gap.
    if rest or (any(labels) and (None in labels or len(set(labels)) < len(labels))):
        raise InputError(
            'The device sent "{line}", which is not a reading. Check its output format.', line=text
        )
    return tuple(_value(one, text) for one in found)


def _value(found: re.Match[str], line: str) -> Value:
    if found["mode"] in ("r", "d"):
        raise WrongOutputError(
            'The device sent "{line}", which is a distance to go. Set it to show the position.',
            line=line,
        )
    unit = _UNITS.get((found["unit"] or "").lower())
    if found["number"].isdigit() and unit != "um":
        raise WrongOutputError(
            'The device sent "{line}", which has no decimal point, so its scale is not known. '
            "Set it to send millimetres.",
            line=line,
        )
    return Value(Decimal(found["sign"] + found["number"].replace(",", ".")), found["label"], unit)
