"""Seven-segment digits as polygons, in the many forms that displays give them."""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.pixels import Array

# a is the top, b and c the right side, d the bottom, e and f the left side, g the middle.
_LIT = {
    "0": "abcdef",
    "1": "bc",
    "2": "abdeg",
    "3": "abcdg",
    "4": "bcfg",
    "5": "acdfg",
    "6": "acdefg",
    "7": "abc",
    "8": "abcdefg",
    "9": "abcdfg",
    "-": "g",
    " ": "",
}


@dataclass(frozen=True)
class Segments:
    """A seven-segment face. Lengths are shares of the digits' height."""

    width: float = 0.52
    stroke: float = 0.11
    gap: float = 0.015  # between two segments
    spacing: float = 0.24  # between two digits
    slant: float = 0.0
    pointed: bool = True  # the ends of a segment
    ghost: float = 0.0  # how bright an unlit segment is, of a lit one
    point_advance: float = 0.0  # 0 where the point sits between two cells
    round_point: bool = False
    tails: bool = True  # of 6 and 9
    hooked_seven: bool = False
    narrow_one: bool = False  # as in a proportional font

    @classmethod
    def random(cls, rng: np.random.Generator) -> "Segments":
        stroke = rng.uniform(0.055, 0.16)
        return cls(
            width=rng.uniform(max(0.4, 3.2 * stroke), 0.66),
            stroke=stroke,
            gap=rng.choice([0.0, rng.uniform(0.005, 0.045)], p=[0.2, 0.8]),
            spacing=stroke + rng.uniform(0.07, 0.24),
            slant=rng.choice([0.0, rng.uniform(0.04, 0.2)]),
            pointed=rng.random() < 0.6,
            ghost=rng.choice([0.0, rng.uniform(0.05, 0.27)], p=[0.6, 0.4]),
            point_advance=rng.choice([0, rng.uniform(0.1, 0.35), 0.75], p=[0.55, 0.35, 0.1]),
            round_point=rng.random() < 0.4,
            tails=rng.random() < 0.8,
            hooked_seven=rng.random() < 0.3,
            narrow_one=rng.random() < 0.15,
        )

    def lay_out(self, text: str) -> tuple[list[tuple[Array, float]], list[float], float]:
        """Each polygon with its brightness, each character's centre, and the whole width.

        The digits stand between y = 0 and y = 1, from x = 0.
        """
        shapes, centres, left = [], [], 0.0
        bars = self._bars()
        for character in text:
            if character in ".,":
                middle = left + (self.point_advance - self.spacing) / 2
                shapes.append((self._point(character) + np.array([middle, 0]), 1.0))
                centres.append(middle)
                left += self.point_advance
                continue
            if character == "1" and self.narrow_one and not self.ghost:
                left -= self.width - 1.5 * self.stroke
            shift = np.array([left, 0])
            lit = self._lit(character)
            shapes += [
                (bar + shift, 1.0 if name in lit else self.ghost) for name, bar in bars.items()
            ]
            if not self.point_advance and not self.round_point:
                after = np.array([left + self.width + self.spacing / 2, 0])
                shapes.append((self._point(".") + after, self.ghost))
            if character == "+":
                upright = self._bar(self.width / 2, 0.28, self.width / 2, 0.72)
                shapes.append((upright + shift, 1.0))
            centres.append(
                left + (self.width - self.stroke if character == "1" else self.width / 2)
            )
            left += self.width + self.spacing
        leaning = [
            (np.column_stack([shape[:, 0] + self.slant * (1 - shape[:, 1]), shape[:, 1]]), level)
            for shape, level in shapes
            if level
        ]
        width = left - self.spacing + self.slant
        return leaning, [centre + self.slant / 2 for centre in centres], width

    def _lit(self, character: str) -> str:
        if character == "7" and self.hooked_seven:
            return "abcf"
        if character in "69" and not self.tails:
            return "cdefg" if character == "6" else "abcfg"
        return _LIT["-" if character == "+" else character]

    def _bars(self) -> dict[str, Array]:
        half = self.stroke / 2
        left, right, top, bottom = half, self.width - half, half, 1 - half
        return {
            "a": self._bar(left, top, right, top),
            "b": self._bar(right, top, right, 0.5),
            "c": self._bar(right, 0.5, right, bottom),
            "d": self._bar(left, bottom, right, bottom),
            "e": self._bar(left, 0.5, left, bottom),
            "f": self._bar(left, top, left, 0.5),
            "g": self._bar(left, 0.5, right, 0.5),
        }

    def _bar(self, x0: float, y0: float, x1: float, y1: float) -> Array:
        start, end, half = np.array([x0, y0]), np.array([x1, y1]), self.stroke / 2
        along = (end - start) / np.hypot(*(end - start))
        across = half * along[::-1]
        start, end = start + self.gap * along, end - self.gap * along
        if not self.pointed:
            inset = half * along * (0.6 if self.gap else -1)
            start, end = start + inset, end - inset
            return np.array([start + across, end + across, end - across, start - across])
        near, far = start + half * along, end - half * along
        return np.array([start, near + across, far + across, end, far - across, near - across])

    def _point(self, character: str) -> Array:
        half = max(self.stroke, 0.09) / 2
        if character == ",":
            corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 4], [-1.6, 3.6], [-1, 1]])
        elif self.round_point:
            turn = np.linspace(0, 2 * np.pi, 10, endpoint=False)
            corners = 1.15 * np.column_stack([np.cos(turn), np.sin(turn)])
        else:
            corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        return half * corners + np.array([0, 1 - half])
