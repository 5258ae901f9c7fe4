"""A small chart of points against one axis, drawn as SVG."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

from gaugemark.reports.blocks import Drawing, Label
from gaugemark.reports.figures import MINUS

WIDTH, HEIGHT = 680, 250
LEFT, RIGHT, TOP, BOTTOM = 66, 668, 26, 206  # the plotting area
MARGIN = 0.06  # of the data's span, left clear at each end
LEGEND_LETTER_WIDTH = 6.2  # a Chinese character takes two
NAVY, RED, GREY = "#17365d", "#b3261e", "#8a8f98"
_OUTLINES = {"diamond": "m0 -5l5 5l-5 5l-5 -5z", "cross": "m-4 -4l8 8m0 -8l-8 8", "none": ""}


@dataclass(frozen=True)
class Series:
    """Points as (x, y, half the height of the error bar). ``symbol`` tells series apart in grey."""

    name: str
    points: Sequence[tuple[float, float, float]]
    symbol: str = "dot"  # "dot", "diamond", "cross" or "none"
    colour: str = NAVY
    joined: bool = True
    dashed: bool = False


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    start: float
    end: float

    def at(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, most: int, least_step: float = 0) -> list[tuple[float, str]]:
        rough = max((self.high - self.low) / most, least_step)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        steps = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [
            (self.at(count * step), f"{count * step:.{decimals}f}".replace("-", MINUS))
            for count in steps
        ]


def draw_chart(
    caption: str, x_title: str, y_title: str, series: Sequence[Series], whole_x: bool = False
) -> Drawing:
    series = [one for one in series if one.points]
    points = [point for one in series for point in one.points]
    across = _axis([x for x, _, _ in points], LEFT, RIGHT)
    up = _axis([0.0, *(y + side * bar for _, y, bar in points for side in (-1, 1))], BOTTOM, TOP)
    shapes = []
    labels = [
        Label((LEFT + RIGHT) / 2, HEIGHT - 12, x_title),
        Label(10, (TOP + BOTTOM) / 2, y_title, upright=True),
    ]
    for x, text in across.ticks(12, least_step=int(whole_x)):
        shapes.append(_line([(x, TOP), (x, BOTTOM)], "#e2e5ea"))
        labels.append(Label(x, BOTTOM + 11, text))
    for y, text in up.ticks(7):
        shapes.append(_line([(LEFT, y), (RIGHT, y)], "#e2e5ea" if text.strip("0.") else GREY))
        labels.append(Label(LEFT - 6, y, text, "end"))
    corners = [(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM), (LEFT, TOP)]
    shapes.append(_line(corners, "#444"))
    legend_x = float(LEFT)
    for one in series:
        shapes += _series(one, across, up)
        if one.name:
            shapes += _key(one, legend_x + 10, TOP / 2)
            labels.append(Label(legend_x + 24, TOP / 2, one.name, "start"))
            legend_x += 44 + LEGEND_LETTER_WIDTH * len(one.name.encode("gb18030"))
    return Drawing(caption, WIDTH, HEIGHT, _svg("".join(shapes)), labels)


def lettered_svg(drawing: Drawing) -> str:
    """The drawing with its labels, as one SVG for a screen."""
    lettering = "".join(
        f'<text x="0" y="4" text-anchor="{label.anchor}" font-size="11" font-family="sans-serif" '
        f'transform="translate({label.x:.1f} {label.y:.1f}) rotate({-90 * label.upright})">'
        f"{escape(label.text)}</text>"
        for label in drawing.labels
    )
    paper = f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>'
    return _svg(paper + drawing.shapes.partition(">")[2].removesuffix("</svg>") + lettering)


def _svg(content: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
        f'viewBox="0 0 {WIDTH} {HEIGHT}">{content}</svg>'
    )


def _axis(values: Sequence[float], start: float, end: float) -> _Axis:
    low, high = min(values, default=0.0), max(values, default=0.0)
    clear = MARGIN * (high - low) if high - low > 1e-9 else 1.0
    return _Axis(low - clear, high + clear, start, end)


def _series(series: Series, across: _Axis, up: _Axis) -> Iterator[str]:
    if series.joined:
        places = [(across.at(x), up.at(y)) for x, y, _ in series.points]
        yield _line(places, series.colour, series.dashed)
    for x, y, bar in series.points:
        if bar:
            middle, low, high = across.at(x), up.at(y - bar), up.at(y + bar)
            yield _line([(middle, low), (middle, high)], GREY)
            for cap in (low, high):
                yield _line([(middle - 2.5, cap), (middle + 2.5, cap)], GREY)
    for x, y, _ in series.points:
        yield _symbol(series, across.at(x), up.at(y))


def _key(series: Series, x: float, y: float) -> Iterator[str]:
    if series.joined:
        yield _line([(x - 10, y), (x + 10, y)], series.colour, series.dashed)
    yield _symbol(series, x, y)


def _symbol(series: Series, x: float, y: float) -> str:
    if series.symbol == "dot":
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.6" fill="{series.colour}"/>'
    return (
        f'<path d="M{x:.1f} {y:.1f}{_OUTLINES[series.symbol]}" fill="white" '
        f'stroke="{series.colour}" stroke-width="1.5"/>'
    )


def _line(places: Sequence[tuple[float, float]], colour: str, dashed: bool = False) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
    dashes = ' stroke-dasharray="5 3"' if dashed else ""
    return f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="0.9"{dashes}/>'
