"""Words for people, and the errors and warnings that carry them. Everything may import this."""

from gaugemark.words.errors import InputError, LimitError, MeasurementError, UserError
from gaugemark.words.language import LANGUAGE_NAMES, Language, user_language
from gaugemark.words.notice import Notice
from gaugemark.words.text import (
    Text,
    at_place,
    joined,
    lines,
    listed,
    row_place,
    tr,
    tr_as,
    verbatim,
)
