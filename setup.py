"""What pyproject.toml cannot say: the packages in six folders, and compiling the catalogues."""

import runpy
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).parent
FOLDERS = {"gaugemark": "app"} | {
    f"gaugemark.{name}": name for name in ("datasets", "measure", "plugins", "specs", "vision")
}


class BuildWithCatalogue(build_py):
    def run(self) -> None:
        runpy.run_path(str(ROOT / "scripts" / "wording.py"))["compile_catalogues"]()
        super().run()


setup(
    package_dir=FOLDERS,
    packages=[
        *FOLDERS,
        *(f"{name}.{sub}" for name, top in FOLDERS.items() for sub in find_packages(ROOT / top)),
    ],
    cmdclass={"build_py": BuildWithCatalogue},
)
