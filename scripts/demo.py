"""Set gaugemark up, and run its demo: python scripts/demo.py [DIR] [--review]"""

import sys
from pathlib import Path

from environment import install, prepare_display, run, tool

if __name__ == "__main__":
    with_window = "--review" in sys.argv
    install(["review"] if with_window else [])
    if with_window and prepare_display():
        sys.exit("There is no display to open the window on. Run the demo without --review.")
    run(tool("python"), "-m", "gaugemark", "demo", *sys.argv[1:], cwd=Path.cwd())
