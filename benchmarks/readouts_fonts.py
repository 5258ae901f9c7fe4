"""The openly licensed fonts that the readout network learns from, and those that it is tested on.

No family is in both. Each is a Debian package, installed or unpacked under GAUGEMARK_FONTS
(by default /usr/share): `python -m benchmarks.readouts_fonts` prints their names.
"""

import os
from pathlib import Path

LEARNT = {
    "fonts-3270": "3270-Regular.ttf",
    "fonts-agave": "agave-*.ttf",
    "fonts-anonymous-pro": "Anonymous Pro.ttf|Anonymous Pro B.ttf",
    "fonts-arphic-uming": "uming.ttc",
    "fonts-b612": "B612*-Regular.otf|B612-Bold.otf",
    "fonts-bebas-neue": "BebasNeue-Regular.otf|BebasNeue-Bold.otf",
    "fonts-comic-neue": "ComicNeue-Bold.otf",
    "fonts-courier-prime": "Courier Prime.otf|Courier Prime Sans Bold.otf",
    "fonts-crosextra-carlito": "Carlito-*.ttf",
    "fonts-dejavu-core": "DejaVuS*.ttf",
    "fonts-dotgothic16": "DotGothic16-Regular.ttf",
    "fonts-dseg": "DSEG7Classic*.ttf|DSEG14Classic-*.ttf",
    "fonts-firacode": "FiraCode-Regular.ttf|FiraCode-Bold.ttf",
    "fonts-gemunu-libre": "GemunuLibre-Regular.otf|GemunuLibre-Bold.otf",
    "fonts-inconsolata": "Inconsolata.otf",
    "fonts-ipafont-gothic": "ipag.ttf",
    "fonts-jetbrains-mono": "JetBrainsMono-Regular.ttf|JetBrainsMono-ExtraBold.ttf",
    "fonts-jura": "Jura-Medium.otf|Jura-Bold.otf",
    "fonts-karla": "Karla-Regular.otf|Karla-Bold.otf",
    "fonts-liberation2": "Liberation*.ttf",
    "fonts-manrope": "Manrope-Regular.ttf|Manrope-ExtraBold.ttf",
    "fonts-mononoki": "mononoki-Regular.ttf|mononoki-Bold.ttf",
    "fonts-noto-mono": "Noto*Mono-*.ttf",
    "fonts-ocr-a": "OCRA.ttf",
    "fonts-ocr-b": "OCRB.otf",
    "fonts-open-sans": "OpenSans-*.ttf",
    "fonts-opendin": "OSP-DIN.ttf",
    "fonts-play": "Play-*.ttf",
    "fonts-quicksand": "Quicksand-Medium.ttf",
    "fonts-roboto-slab": "RobotoSlab-Regular.otf|RobotoSlab-Bold.otf",
    "fonts-roboto-unhinted": "Roboto*-Regular.ttf|Roboto*-Bold.ttf|Roboto-Black.ttf",
    "fonts-routed-gothic": "routed-gothic.ttf|routed-gothic-wide.ttf|routed-gothic-narrow.ttf",
    "fonts-terminus": "TerminusTTF-*.ttf",
    "fonts-tuffy": "Tuffy.ttf|Tuffy_Bold.ttf",
    "fonts-urw-base35": "Nimbus*-Regular.otf|Nimbus*-Bold.otf|C059-Roman.otf|P052-Roman.otf"
    "|URWGothic-Book.otf|URWGothic-Demi.otf|URWBookman-Light.otf",
    "fonts-wine": "tahoma*.ttf",
    "fonts-wqy-microhei": "wqy-microhei.ttc",
    "fonts-wqy-zenhei": "wqy-zenhei.ttc",
}
UNSEEN = {
    "fonts-cabin": "Cabin-Regular.otf",
    "fonts-cantarell": "Cantarell-Regular.otf|Cantarell-Bold.otf",
    "fonts-clear-sans": "ClearSans-Regular.ttf|ClearSans-Bold.ttf",
    "fonts-crosextra-caladea": "Caladea-Regular.ttf|Caladea-Bold.ttf",
    "fonts-dseg": "DSEG7Modern-Regular.ttf|DSEG7Modern-BoldItalic.ttf",
    "fonts-go": "Go-Regular.ttf|Go-Mono.ttf",
    "fonts-hack": "Hack-Regular.ttf",
    "fonts-lato": "Lato-Regular.ttf|Lato-BoldItalic.ttf",
    "fonts-oxygen": "Oxygen-Sans.ttf|OxygenMono-Regular.ttf",
    "fonts-paratype": "PTS55F.ttf|PTF55F.ttf|PTM55F.ttf|PTN57F.ttf",
}


def font_files(packages: dict[str, str]) -> dict[str, list[str]]:
    """The files of each package that is there."""
    root = Path(os.environ.get("GAUGEMARK_FONTS", "/usr/share"))
    there = sorted(path for part in ("fonts", "wine") for path in (root / part).rglob("*.*"))
    found = {
        package: [str(path) for path in there if any(map(path.match, patterns.split("|")))]
        for package, patterns in packages.items()
    }
    return {package: paths for package, paths in found.items() if paths}


if __name__ == "__main__":
    print(*sorted({*LEARNT, *UNSEEN}))
