"""The scene under a smoothed stroke in colour.

Smoothing makes a stroke three pixels wide, but covers most of them only in part. A pixel is then
``cover * ink + (1 - cover) * scene``, and its colour tells the cover. That matters where a circle
is laid on a mark's rim, since it would hide the whole edge.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import chroma
from gaugemark.vision.drawings.model import Drawings, Veil
from gaugemark.vision.pixels import Array

LUMA = np.array([0.299, 0.587, 0.114])
MAX_INKS = 3
MAX_COVER = 0.75  # more leaves too few grey levels of the scene
MIN_INK_CHROMA = 60.0  # grey levels, away from the scene's own colour
MIN_CONTRAST = 40.0  # between ink and scene, for a pixel's brightness to tell its cover too
MIN_WITNESSES = 20  # pixels
MAX_COVER_ERROR = 0.05  # between the covers that colour and brightness tell
FRINGE = 0.6  # of the colour at the middle of the stroke


@dataclass(frozen=True, eq=False)
class _Mixture:
    """Pixels as blends of one ink with the scene."""

    ink_grey: float
    cover: Array  # by colour
    cover_by_grey: Array  # by brightness; NaN where ink and scene are alike
    is_member: Array  # the blend explains the pixel's colour

    @classmethod
    def of(cls, ink: Array, pixels: Array, beside: Array) -> "_Mixture":
        """The scene has the colour that is beside the stroke, at any brightness."""
        tints = (beside + 8) / np.linalg.norm(beside + 8, axis=1, keepdims=True)
        own, inks = (one - tints * _dot(one, tints)[:, None] for one in (pixels, ink))
        apart = np.sqrt(_dot(inks, inks)) + 1e-9
        cover = _dot(own, inks) / apart**2
        left = np.linalg.norm(own - cover[:, None] * inks, axis=1)
        is_member = (apart >= MIN_INK_CHROMA) & (left < 5 + 0.1 * cover * apart)
        contrast = (ink - beside) @ LUMA
        contrast[np.abs(contrast) < MIN_CONTRAST] = np.nan
        return cls(float(ink @ LUMA), cover, (pixels - beside) @ LUMA / contrast, is_member)

    def witnesses(self, among: Array) -> Array:
        told = self.is_member & among & np.isfinite(self.cover_by_grey) & (self.cover > 0.08)
        return told if np.count_nonzero(told) >= MIN_WITNESSES else np.zeros_like(told)

    @property
    def error(self) -> float:
        """How far the two covers disagree, in the fainter or the bolder pixels, grain apart."""
        told = self.witnesses(self.cover <= MAX_COVER)
        if not told.any():
            return 1.0
        gaps = (self.cover - self.cover_by_grey)[told][np.argsort(self.cover[told], kind="stable")]
        return max(abs(float(np.median(half))) for half in np.array_split(gaps, 2))


def see_through(frame: Array, drawings: Drawings, is_monochrome: bool) -> Drawings:
    """The drawings of an 8-bit RGB frame, with only those pixels masked whose scene is lost."""
    around = drawings
    if not is_monochrome:  # on a coloured scene, the faintest fringe was not seen
        around = Drawings(cv2.dilate(drawings.mask.view(np.uint8), np.ones((3, 3))).view(bool))
    y, x = around.places
    colourful = chroma(frame[y, x][None])[0]
    is_mixed = colourful < colourful.max()
    if np.count_nonzero(is_mixed) < MIN_WITNESSES:
        return drawings  # crisp, or not in colour
    is_mixed[colourful.argmax()] = True  # one pure pixel shows the ink
    y, x, colourful = y[is_mixed], x[is_mixed], colourful[is_mixed]
    pixels, beside = frame[y, x].astype(float), around.bridged(frame)[is_mixed]
    grey, is_masked = pixels @ LUMA, drawings.mask[y, x]
    gains, is_open = np.full(len(x), np.nan), np.ones(len(x), bool)
    for _ in range(MAX_INKS):
        boldness = colourful * (is_open & is_masked)
        if boldness.max() < MIN_INK_CHROMA:
            break
        boldest = int(boldness.argmax())
        inks = _inks_like(pixels[boldest], beside[boldest])
        mixtures = (_Mixture.of(ink, pixels, beside) for ink in inks)
        mixture = min(mixtures, key=lambda one: one.error)
        own = is_open & mixture.is_member
        if mixture.error <= MAX_COVER_ERROR:
            is_inked = is_masked | (mixture.cover > MAX_COVER_ERROR)
            clear = own & is_inked & (mixture.cover <= MAX_COVER)
            cover = np.maximum(mixture.cover[clear], 0)
            scene = np.clip((grey[clear] - cover * mixture.ink_grey) / (1 - cover), 0, 255)
            gains[clear] = scene / np.maximum(grey[clear], 1e-3)
        else:
            is_whole = (pixels.min(axis=1) > 0) & (pixels.max(axis=1) < 255)
            gains[is_open & is_masked & is_whole & _bled(mixture, y, x, drawings.mask.shape)] = 1.0
        is_open &= ~own
        is_open[boldest] = False
    clear = np.isfinite(gains)
    mask = drawings.mask.copy()
    mask[y[clear], x[clear]] = False
    return Drawings(mask, Veil(y[clear], x[clear], gains[clear])) if clear.any() else drawings


def _inks_like(boldest: Array, beside: Array) -> list[Array]:
    """The boldest pixel may be wholly covered; if it is not, the ink is taken to be saturated."""
    away = boldest - beside
    cover = np.max(np.abs(away) / (np.where(away > 0, 255 - beside, beside) + 1e-9))
    pure = 255.0 * (2 * boldest > boldest.min() + boldest.max())
    return [pure, beside + away / max(cover, FRINGE), boldest]


def _bled(mixture: _Mixture, y: Array, x: Array, shape: tuple[int, ...]) -> Array:
    """Where JPEG has spread a stroke's colour, and left the brightness as the scene's."""
    covers = np.zeros(shape, np.uint8)
    covers[y, x] = np.clip(255 * mixture.cover, 0, 255)
    middles = cv2.dilate(covers, np.ones((5, 5), np.uint8))[y, x] / 255
    is_fringe = (mixture.cover < FRINGE * middles) & (middles > 0.2)
    told = mixture.witnesses(is_fringe)
    is_bare = told.any() and abs(np.median(mixture.cover_by_grey[told])) <= MAX_COVER_ERROR
    return is_fringe & is_bare & ~(mixture.cover_by_grey > 0.5)


def _dot(one: Array, other: Array) -> Array:
    return np.einsum("...i,...i", one, other)
