"""python -m benchmarks [NAME...] [--quick]"""

import argparse
import os
import platform
from importlib import import_module

NAMES = ("marks", "dials", "close_ups", "commands", "scaling", "review")


def main() -> None:
    parser = argparse.ArgumentParser(description="Print the figures of docs/accuracy.md.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    parser.add_argument("--quick", action="store_true", help="fewer frames")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark {', '.join(unknown)}")
    # One thread for every contender, set before any of them is imported.
    for name in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{name}_NUM_THREADS"] = "1"
    os.environ["OPENCV_FOR_THREADS_NUM"] = "1"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    for name in arguments.names or NAMES:
        for table in import_module(f"benchmarks.{name}").run(arguments.quick):
            print(table.markdown(), flush=True)


if __name__ == "__main__":
    main()
