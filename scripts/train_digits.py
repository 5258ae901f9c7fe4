"""Train the network that reads a dial's numerals, on simulated patches alone.

    python scripts/train_digits.py /usr/share

It takes about seven minutes of one core, and needs PyTorch, which the product does not. The folder
must hold the fonts named below. Debian has them in fonts-b612, -cabin, -clear-sans,
-crosextra-carlito, -dejavu-core, -dosis, -lato, -league-spartan, -liberation2, -manrope,
-open-sans, -opendin, -play, -quicksand, -roboto-unhinted, -routed-gothic and -texgyre, under the
SIL Open Font, Apache 2.0, Bitstream Vera and GUST Font licences. No font is shipped.
"""

import argparse
import cmath
import math
import random
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np
import torch
from PIL import Image, ImageDraw, ImageFont
from torch import nn
from torch.nn import functional

from gaugemark.vision.dial.face import digits

FONTS = """
    B612-Regular Cabin-Regular Cabin-SemiBold Carlito-Regular Carlito-Bold ClearSans-Regular
    ClearSans-Medium DejaVuSans DejaVuSans-Bold DejaVuSerif Dosis-Medium Lato-Regular Lato-Bold
    LeagueSpartan-Regular LeagueSpartan-SemiBold LiberationSans-Regular LiberationSans-Bold
    LiberationSerif-Regular LiberationSerif-Bold Manrope-Medium OpenSans-Regular OpenSans-CondBold
    OSP-DIN Play-Regular Play-Bold Quicksand-Medium Roboto-Light Roboto-Regular Roboto-Medium
    RobotoCondensed-Regular RobotoCondensed-Bold routed-gothic routed-gothic-narrow
    routed-gothic-wide texgyreadventor-regular texgyreadventor-bold texgyreheros-regular
    texgyreheros-bold texgyreheroscn-regular texgyreheroscn-bold texgyreschola-regular
""".split()  # noqa: SIM905
LETTERS = "ACEHKMNRTXahimnr"
WEIGHTS = Path(__file__).resolve().parents[1] / "vision/dial/face/digits.npz"
SEED, PATCHES, EPOCHS, BATCH = 1, 300_000, 5, 256
FINE = 2  # patches are drawn this many times as large, and then reduced
GLYPH_PX = 26  # a digit's height
READABLE_TURN = math.radians(22)

Font = dict[str, np.ndarray]
rng = random.Random(SEED)
uniform = rng.uniform


def load_font(path: Path) -> Font:
    """Each character, cut to its ink at the sides, with the digits' middle on the middle row."""
    _, top, _, bottom = ImageFont.truetype(path, 200).getbbox("0")
    font = ImageFont.truetype(path, 200 * GLYPH_PX / (bottom - top))
    glyphs = {}
    for character in "0123456789.-+" + LETTERS:
        sheet = Image.new("L", (3 * GLYPH_PX, GLYPH_PX + 8))
        ImageDraw.Draw(sheet).text((GLYPH_PX, GLYPH_PX + 4), character, 255, font, anchor="ls")
        inked = np.flatnonzero(np.asarray(sheet).any(axis=0))
        glyphs[character] = np.asarray(sheet)[:, inked[0] : inked[-1] + 1]
    return glyphs


def any_numeral() -> str:
    form, digit = rng.random(), str(rng.randrange(10))
    if form < 0.45:
        return digit
    if form < 0.85:
        return str(rng.randrange(1, 10)) + rng.choice(["0", "0", "0", "5", digit, digit])
    if form < 0.94:
        return rng.choice("1111234") + rng.choice(["0", digit, digit]) + rng.choice("00005")
    return "0." + str(rng.randrange(1, 10))


def any_direction() -> complex:
    return cmath.exp(1j * uniform(0, 2 * math.pi))


class Patch:
    """Places are x + iy in cells from the middle. All its text has one font and one turn."""

    def __init__(self, font: Font, turn: float) -> None:
        self.font, self.right = font, cmath.exp(1j * turn)
        self.stretch, self.slant = uniform(0.72, 1.2), rng.gauss(0, 0.06)
        self.space = np.zeros((GLYPH_PX + 8, rng.randint(1, 6)), np.uint8)
        self.ink = np.zeros((FINE * digits.SIDE_CELLS,) * 2, np.uint8)

    def reach(self, text: str, height: float, towards: complex) -> float:
        """From a text's middle to its box's edge."""
        width_px = sum(self.font[each].shape[1] + self.space.shape[1] for each in text)
        local = towards / self.right
        across = width_px / GLYPH_PX * self.stretch / (abs(local.real) + 1e-6)
        return height / 2 * min(across, 1 / (abs(local.imag) + 1e-6))

    def text(self, text: str, middle: complex, height: float, darkness: float = 1.0) -> None:
        strip = np.hstack([part for each in text for part in (self.space, self.font[each])][1:])
        step = self.right * FINE * height / GLYPH_PX
        right, down = step * self.stretch, step * (1j + self.slant)
        rows, columns = strip.shape
        corner = self._pixel(middle) - right * (columns - 1) / 2 - down * (rows - 1) / 2
        warp = np.array([right, down, corner])
        drawn = cv2.warpAffine(strip, np.array([warp.real, warp.imag]), self.ink.shape)
        self.ink = cv2.max(self.ink, cv2.convertScaleAbs(drawn, alpha=darkness))

    def line(self, start: complex, end: complex, width: float, darkness: float = 1.0) -> None:
        ends = self._fixed(start), self._fixed(end)
        cv2.line(self.ink, *ends, 255 * darkness, max(1, round(FINE * width)), cv2.LINE_8, 4)

    def circle(self, centre: complex, radius: float, width: float, darkness: float) -> None:
        size, thickness = round(16 * FINE * radius), max(1, round(FINE * width))
        cv2.circle(self.ink, self._fixed(centre), size, 255 * darkness, thickness, cv2.LINE_8, 4)

    def _pixel(self, place: complex) -> complex:
        return FINE * place + (len(self.ink) - 1) / 2 * (1 + 1j)

    def _fixed(self, place: complex) -> tuple[int, int]:
        point = 16 * self._pixel(place)
        return round(point.real), round(point.imag)


def draw_scale(patch: Patch, text: str, middle: complex, height: float, out: complex) -> None:
    """What stands by a numeral of the main scale: marks, a second row, a circle, a name."""
    end = middle + out * (patch.reach(text, height, out) + height * uniform(0.05, 0.8))
    pitch, width = height * uniform(0.25, 0.9), height * uniform(0.04, 0.14)
    shorter, aside = height * uniform(0.1, 0.7), rng.gauss(0, 0.1 * height)
    for number in range(-5, 6):
        start = end + out * (1j * (number * pitch + aside) + shorter * bool(number % 5))
        patch.line(start, start + out * (1 + 0.06j * number) * 2 * height, width)
    if rng.random() < 0.5:
        other, small = any_numeral(), height * uniform(0.45, 0.78)
        way = rng.choice([-out, patch.right * 1j ** rng.randrange(4), 1j * out, -1j * out])
        apart = patch.reach(text, height, way) + patch.reach(other, small, way)
        place = middle + way * (apart + height * uniform(0.05, 0.4))
        patch.text(other, place, small, uniform(0.4, 1))
    inside = patch.reach(text, height, out) + height * uniform(0.3, 1.5)
    if rng.random() < 0.4:
        patch.circle(middle - out * (inside + 6 * height), 6 * height, width, uniform(0.2, 1))
    if rng.random() < 0.2:
        name, small = "".join(rng.choices(LETTERS, k=5)), height * uniform(0.4, 1)
        patch.text(name, middle - out * (inside + patch.reach(name, small, out)), small)


def draw_counter(patch: Patch, text: str, middle: complex, height: float, out: complex) -> None:
    """What stands by a numeral of a revolution counter: its neighbours, the rim and the hub."""
    radius = height * uniform(2.0, 3.4)
    centre, pitch = middle - out * radius, uniform(0.6, 0.66) * (1 if len(text) == 1 else 1.4)
    rim = radius + patch.reach(text, height, out) + height * uniform(0.25, 0.9)
    width, tick = height * uniform(0.06, 0.2), height * uniform(0.1, 0.4)
    if rng.random() < 0.8:
        patch.circle(centre, rim, width, uniform(0.7, 1))
    for number in (-1, 0, 1):
        ray = out * cmath.exp(1j * number * pitch)
        patch.line(centre + ray * (rim - tick), centre + ray * rim, width)
        if number:
            other = text[:-1] + str(rng.randrange(10))
            patch.text(other, centre + ray * radius, height, uniform(0.8, 1))
    patch.line(centre, centre, height * uniform(1, 2.2), uniform(0.3, 1))
    patch.line(
        centre, centre + any_direction() * rim * uniform(0.6, 1), height * uniform(0.15, 0.5)
    )


def any_patch(fonts: list[Font]) -> tuple[np.ndarray, list[float]]:
    """Half are a first look, at any turn and roughly placed; half are a closer, upright one."""
    is_close, in_counter = rng.random() < 0.55, rng.random() < 0.35
    turn = rng.gauss(0, 0.17) if is_close else uniform(-math.pi, math.pi)
    size = rng.gauss(0, 0.14) if is_close else uniform(-0.75, 0.3)
    height = digits.HEIGHT_CELLS * math.exp(size)
    middle = any_direction() * (abs(rng.gauss(0, 2.0)) if is_close else uniform(0, 7.5))
    patch, out, is_present = Patch(rng.choice(fonts), turn), any_direction(), rng.random() < 0.87
    text = str(rng.randrange(10)) if in_counter and rng.random() < 0.75 else any_numeral()
    if in_counter:
        height = max(height, 8.0)
        middle *= 1 if is_close else 0.6
    (draw_counter if in_counter and is_present else draw_scale)(patch, text, middle, height, out)
    if is_present:
        sign = rng.choice(".-+") if rng.random() < 0.04 and len(text) < 3 else ""
        patch.text(sign + text, middle, height, uniform(0.6, 1))
    else:
        patch.ink[:] = 0
        draw_absence(patch, middle, height, out)
    if rng.random() < 0.2:  # a pointer
        through, along = middle + any_direction() * height * uniform(0, 1.2), 40 * any_direction()
        patch.line(through - along, through + along, height * uniform(0.06, 0.3), uniform(0.4, 1))
    form, spelling = digits.spelled(text)
    box = [middle.real / digits.HEIGHT_CELLS, middle.imag / digits.HEIGHT_CELLS]
    box.append(math.log(height / digits.HEIGHT_CELLS))
    blur = height * (uniform(0.05, 0.2) if in_counter else uniform(0.02, 0.13))
    return photographed(patch.ink, blur), [is_present, *box, turn, form, *[*spelling, -1, -1][:3]]


def draw_absence(patch: Patch, middle: complex, height: float, out: complex) -> None:
    """A mark with no numeral, though the next one's may reach into the patch."""
    for number in range(-5, 6) if rng.random() < 0.85 else ():
        start = middle + out * height * (0.9 + 0.5j * number + 0.3 * bool(number % 5))
        patch.line(start, start + 2 * out * height, 0.08 * height)
    if rng.random() < 0.3:
        patch.circle(middle - out * height * uniform(6, 8), 6 * height, 0.1 * height, 0.6)
    if rng.random() < 0.15:
        patch.text("".join(rng.choices(LETTERS, k=6)), 8 * any_direction(), uniform(5, 12))
    for side in (1j, -1j):
        if rng.random() < 0.4:
            patch.text(any_numeral(), out * (side * uniform(12, 22) + uniform(-4, 4)), height)


def photographed(ink: np.ndarray, blur: float) -> np.ndarray:
    """Blurred, perhaps sharpened again as a camera does, and through a tone curve."""
    if rng.random() < 0.15:
        ink = rng.choice([cv2.dilate, cv2.dilate, cv2.erode])(ink, np.ones((2, 2), np.uint8))
    small = cv2.resize(ink, None, fx=1 / FINE, fy=1 / FINE, interpolation=cv2.INTER_AREA)
    small = cv2.GaussianBlur(small.astype(np.float32) / 255, (0, 0), blur) ** uniform(0.8, 1.4)
    if rng.random() < 0.4:
        small += uniform(0.3, 1.5) * (small - cv2.GaussianBlur(small, (0, 0), 1.5 * blur + 0.4))
    return (small / (small.max() + 0.05)).astype(np.float16)


def lit(patches: torch.Tensor) -> torch.Tensor:
    """Under uneven light and with noise, both new in each epoch."""

    def field(side: int, most: float) -> torch.Tensor:
        coarse = torch.randn(len(patches), 1, side, side) * torch.rand(len(patches), 1, 1, 1) ** 2
        return most * functional.interpolate(coarse, digits.SIDE_CELLS, mode="bilinear")[:, 0]

    seen = patches * (1 + field(2, 0.3)) + field(3, 0.25) + field(14, 0.1) + field(32, 0.06)
    return torch.from_numpy(digits.levelled(0.3 * seen.numpy()))[:, None]


def network() -> nn.Sequential:
    layers: list[nn.Module] = []
    for before, after, side in ((1, 16, 4), (16, 48, 3), (48, 96, 3)):
        layers += [nn.Conv2d(before, after, side, 2, bias=False), nn.BatchNorm2d(after), nn.ReLU()]
    layers.append(nn.Flatten())
    for before, after in ((96 * 9, 192), (192, 192)):
        layers += [nn.Linear(before, after, bias=False), nn.BatchNorm1d(after), nn.ReLU()]
    return nn.Sequential(*layers, nn.Linear(192, sum(digits.OUTPUTS.values())))


def losses(outputs: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
    present, box, turn, form, spelling = outputs.split(list(digits.OUTPUTS.values()), dim=1)
    there, forms = truth[:, 0] > 0, truth[:, 5].long()
    readable = there & (truth[:, 4].abs() < READABLE_TURN)
    steps = torch.arange(digits.TURN_STEPS) * (2 * math.pi / digits.TURN_STEPS)
    turns = torch.softmax(40 * torch.cos(steps - truth[:, 4:5]), dim=1)
    rows, places = torch.nonzero(readable[:, None] & (truth[:, 6:] >= 0), as_tuple=True)
    slots = torch.tensor(digits.FIRST_DIGITS)[forms[rows]] + places
    spelling = spelling.reshape(len(truth), -1, 10)[rows, slots]
    return torch.stack(
        [
            functional.binary_cross_entropy_with_logits(present[:, 0], truth[:, 0]),
            8 * functional.smooth_l1_loss(box[there], truth[there, 1:4], beta=0.1),
            functional.cross_entropy(turn[there], turns[there]),
            0.5 * functional.cross_entropy(form[readable], forms[readable]),
            1.5 * functional.cross_entropy(spelling, truth[rows, 6 + places].long()),
        ]
    )


def train(patches: torch.Tensor, truth: torch.Tensor) -> nn.Sequential:
    model = network().to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    batches = len(patches) // BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, EPOCHS * batches, pct_start=0.1)
    for epoch in range(EPOCHS):
        total = torch.zeros(len(digits.OUTPUTS))
        for chosen in torch.randperm(len(patches)).split(BATCH)[:batches]:
            parts = losses(model(lit(patches[chosen].float())), truth[chosen])
            optimiser.zero_grad()
            parts.sum().backward()
            optimiser.step()
            schedule.step()
            total += parts.detach() / batches
        print(f"epoch {epoch + 1}: losses of {', '.join(digits.OUTPUTS)}: {total}", flush=True)
    return model.eval()


def save(model: nn.Sequential) -> None:
    """Weights and biases in turn, with the normalising folded in and the channels last."""
    fuse = {nn.Conv2d: nn.utils.fuse_conv_bn_eval, nn.Linear: nn.utils.fuse_linear_bn_eval}
    layers = [
        fuse[type(layer)](layer, norm) for layer, norm in pairwise(model) if type(layer) in fuse
    ]
    arrays, channels = [], 0
    for layer in [*layers, model[-1]]:
        weights = layer.weight.detach().numpy()
        if weights.ndim == 4:
            weights, channels = weights.transpose(2, 3, 1, 0), len(weights)
        else:
            by_channel = weights.reshape(len(weights), channels or 1, -1)
            weights, channels = by_channel.T.reshape(-1, len(weights)), 0
        arrays += [weights, layer.bias.detach().numpy()]
    np.savez_compressed(WEIGHTS, *(np.ascontiguousarray(each, np.float16) for each in arrays))


def main() -> None:
    parser = argparse.ArgumentParser(description="Train the reader of a dial's numerals.")
    parser.add_argument("fonts", type=Path, help="a folder that holds the fonts, at any depth")
    paths = {path.stem: path for path in sorted(parser.parse_args().fonts.rglob("*.[ot]tf"))}
    if missing := [name for name in FONTS if name not in paths]:
        parser.error(f"these fonts were not found: {', '.join(missing)}")
    fonts = [load_font(paths[name]) for name in FONTS]
    torch.manual_seed(SEED)
    patches, truth = zip(*(any_patch(fonts) for _ in range(PATCHES)), strict=True)
    save(train(torch.from_numpy(np.stack(patches)), torch.tensor(truth, dtype=torch.float32)))


if __name__ == "__main__":
    main()
