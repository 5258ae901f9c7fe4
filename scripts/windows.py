"""Build dist/gaugemark-VERSION-setup.exe, on Debian or Ubuntu, from the pinned versions."""

import argparse
import os
import shutil
import sys

from environment import WINDOW_PACKAGES, install_debian
from installer import stages

BUILD_PROGRAMS = {"makensis": "nsis"}  # each with its Debian package
WINE_PROGRAMS = {"wine": "wine", "Xvfb": "xvfb", "xdotool": "xdotool", "objdump": "binutils"}
WINE_PACKAGES = ("wine64", "locales", "fonts-wqy-microhei", *WINDOW_PACKAGES)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--test", action="store_true", help="then install it in a fresh Wine prefix, and try it"
    )
    parser.add_argument(
        "--quick", action="store_true", help="do not compress it, and leave it in build/windows"
    )
    parser.add_argument(
        "--pytest",
        nargs=argparse.REMAINDER,
        help="make no installer, but run pytest under Wine with the arguments that follow",
    )
    return parser.parse_args()


def get_programs(with_wine: bool) -> None:
    if sys.platform != "linux":
        sys.exit("The installer is built on Debian or Ubuntu. On Windows, run this in WSL.")
    if not shutil.which("micromamba"):
        sys.exit(
            "micromamba fetches Python for Windows, and is not on the path. Install it "
            "(https://mamba.readthedocs.io; with conda: conda install -c conda-forge micromamba)."
        )
    programs = BUILD_PROGRAMS | (WINE_PROGRAMS if with_wine else {})
    packages = (*programs.values(), *(WINE_PACKAGES if with_wine else ()))
    install_debian(packages)
    if not all(map(shutil.which, programs)):
        sys.exit(
            f"Install your system's equivalents of these Debian packages: {' '.join(packages)}"
        )


def main() -> None:
    options = read_options()
    if sys.prefix != str(stages.TOOLS):
        get_programs(with_wine=options.test or options.pytest is not None)
        python = stages.tools()
        sys.stdout.flush()
        os.execv(python, [python, __file__, *sys.argv[1:]])

    # These need the tools' libraries.
    from installer import packing, program, suite, trial

    tree = program.assemble()
    if options.pytest is not None:
        sys.exit(suite.run_pytest(tree, options.pytest))
    setup = packing.pack(tree, compress=not options.quick)
    if options.test:
        trial.try_installer(setup)


if __name__ == "__main__":
    main()
