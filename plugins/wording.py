"""How statuses, flags and kinds of image are named and drawn."""

from dataclasses import dataclass

from gaugemark.measure.dial.wording import FLAG_TEXT
from gaugemark.records.vocabulary import FLAGS, ROLES, STATUSES, in_words
from gaugemark.review.stops import Stop
from gaugemark.words import Language, Text, tr

GREEN, AMBER, RED, BLUE, GREY = "#3ddc84", "#ffc233", "#ff6b6b", "#4fc3ff", "#aab2bd"


@dataclass(frozen=True)
class Look:
    """A status has a word, a sign and a symbol as well as a colour."""

    word: Text
    sign: str  # in tables and labels
    symbol: str  # of napari's points
    colour: str


LOOKS = {
    "sound": Look(STATUSES["sound"], "✓", "cross", GREEN),
    "by_hand": Look(tr("by hand"), "◆", "diamond", BLUE),
    "flagged": Look(STATUSES["flagged"], "▲", "triangle_up", AMBER),
    "dragged": Look(STATUSES["dragged"], "▲", "triangle_up", AMBER),
    "uneven": Look(STATUSES["uneven"], "▲", "triangle_up", AMBER),
    "extra": Look(STATUSES["extra"], "■", "square", AMBER),
    "several": Look(tr("one of several"), "■", "square", AMBER),
    "disagrees": Look(STATUSES["disagrees"], "▼", "triangle_down", RED),
    "missed": Look(STATUSES["missed"], "×", "x", RED),
    "no_mark": Look(STATUSES["no_mark"], "×", "x", RED),
    "unread": Look(tr("not read"), "×", "x", RED),
    "unplaced": Look(tr("position not read"), "?", "x", RED),
    "unused": Look(STATUSES["unused"], "○", "ring", GREY),
    "unnumbered": Look(tr("found"), "○", "ring", GREY),
    "excluded": Look(STATUSES["excluded"], "—", "hbar", GREY),
}
# A sign and a colour for each level of a note on what is typed.
LEVEL_LOOKS = {
    "plain": ("", "#d0d5db"),
    "beyond": ("▲ ", AMBER),
    "doubt": ("? ", AMBER),
    "wrong": ("× ", RED),
}
ACCEPTED = STATUSES["accepted"]
FLAG_ADVICE = FLAGS | FLAG_TEXT


def status_text(stop: Stop, language: Language) -> str:
    look = LOOKS[stop.status]
    if stop.accepted:
        return f"✓ {look.word.to(language)} ({ACCEPTED.to(language)})"
    return f"{look.sign} {look.word.to(language)}"


def status_colour(stop: Stop) -> str:
    return BLUE if stop.accepted else LOOKS[stop.status].colour


def run_name(stop: Stop) -> Text:
    run, segment = stop.entry.run, stop.entry.segment
    if segment is None:
        return tr("Run {run}", run=run)
    return tr("Run {run}, segment {segment}", run=run, segment=segment)


def caption(stop: Stop, language: Language) -> str:
    """Which mark or image this is, in one line."""
    if stop.entry.role != "frame":
        names = [ROLES[stop.entry.role]]
    elif stop.number is None:
        names = [run_name(stop)]
    else:
        names = [tr("Mark {number}", number=stop.number), run_name(stop)]
    return " · ".join([*(name.to(language) for name in names), status_text(stop, language)])


def findings(stop: Stop, language: Language) -> list[str]:
    """Why a stop was flagged, and what was done about it."""
    dial = stop.entry.dial
    lines = [notice.to(language) for notice in stop.notices if notice.code != "amended"]
    if dial and dial.error and not lines:
        lines.append(Text(dial.error, dial.error_zh or dial.error).to(language))
    flags = stop.mark.flags if stop.mark else dial.flags if dial else ()
    if flags and not lines:
        words = (in_words(FLAG_ADVICE, flag, language) for flag in flags)
        lines.append("\n".join(words))
    return lines + [notice.to(language) for notice in stop.notices if notice.code == "amended"]
