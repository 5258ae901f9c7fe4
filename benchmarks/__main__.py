"""python -m benchmarks [NAME...] [--quick] [--plot FILE]"""

import argparse
import os
import platform
from importlib import import_module
from pathlib import Path

# Every module here that has a ``run``.
NAMES = tuple(
    path.stem
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if "\ndef run(" in path.read_text("utf-8")
)


def main() -> None:
    parser = argparse.ArgumentParser(description="Print the figures of docs/accuracy.md.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    parser.add_argument("--quick", action="store_true", help="fewer frames")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the marks' comparison")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark {', '.join(unknown)}")
    # One thread for every contender, set before any of them is imported.
    for name in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{name}_NUM_THREADS"] = "1"
    os.environ["OPENCV_FOR_THREADS_NUM"] = "1"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    for name in arguments.names or NAMES:
        tables = import_module(f"benchmarks.{name}").run(arguments.quick)
        print(*(table.markdown() for table in tables), sep="\n", flush=True)
        if name == "marks" and arguments.plot:
            import_module("benchmarks.marks_plot").plot_comparisons(tables, arguments.plot)


if __name__ == "__main__":
    main()
