"""The installer's trial under Wine: install, work, upgrade and uninstall, all in Chinese paths."""

import json
import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import ImageGrab

from installer.packing import MOST_INSTALLED_MB, size_mb
from installer.stages import BUILD, HERE, step
from installer.wine import Wine, fresh_wine

TRIAL = BUILD / "trial"
KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\gaugemark"
USERS_PATH = ";".join(rf"%USERPROFILE%\别的 程序\{number:04d}" for number in range(100))
WINDOW_PATIENCE_S = 600
LEAST_METAL_PX = 10_000  # the window itself has no pure grey
MAKE_KEY = """
import datetime, pathlib
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
key, name = rsa.generate_private_key(65537, 2048), x509.Name.from_rfc4514_string('CN=Trial')
now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(1)
signed = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
lock = serialization.BestAvailableEncryption(b'trial')
signed = signed.sign(key, hashes.SHA256())
data = pkcs12.serialize_key_and_certificates(b'trial', key, signed, None, lock)
pathlib.Path('key.p12').write_bytes(data)
"""


def check(holds: object, what: str) -> None:
    print(f"   {'ok' if holds else 'FAILED'}: {what}", flush=True)
    if not holds:
        raise SystemExit(f"The trial failed. Its files are in {TRIAL}.")


class Trial:
    def __init__(self, wine: Wine, setup: Path) -> None:
        self.wine, self.setup = wine, setup
        self.home = wine.drive_c / "计量 软件" / "gaugemark 程序"
        self.work = wine.drive_c / "校准 记录"
        self.work.mkdir(exist_ok=True)
        self.marker, self.dial = self.work / "演示" / "marker", self.work / "演示" / "dial"
        self.python = self.home / "python" / "python.exe"

    def gaugemark(self, *arguments: object, expect: int = 0) -> str:
        command = self.home / "bin" / "gaugemark.exe"
        return self.wine.run(command, *arguments, expect=expect, cwd=self.work)

    def run_setup(self, *options: str, folder: Path | None = None, expect: int = 0) -> None:
        # NSIS wants /D= unquoted, and Wine would quote an argument with a space.
        where = f"/D={self.wine.named(folder)}".split(" ") if folder else []
        self.wine.run(self.setup, "/S", *options, *where, expect=expect)

    def users_path(self) -> str:
        listed = self.wine.run("reg", "query", r"HKCU\Environment", "/v", "Path")
        return listed.partition("REG_EXPAND_SZ")[2].strip()

    def shortcuts(self) -> list[Path]:
        return sorted((self.wine.drive_c / "users").rglob("gaugemark.lnk"))

    def install(self) -> None:
        """Installing"""
        setting = ("/v", "Path", "/t", "REG_EXPAND_SZ", "/d", USERS_PATH, "/f")
        self.wine.run("reg", "add", r"HKCU\Environment", *setting)
        self.run_setup(folder=self.work / ("深" * 80) / ("深" * 80), expect=2)
        check(not any(self.work.iterdir()), "too deep a folder is refused")
        self.run_setup("/PATH", folder=self.home)
        check(size_mb(self.home) < MOST_INSTALLED_MB, f"{size_mb(self.home):.0f} MB installed")
        check(len(self.shortcuts()) == 2, "icons in the Start menu and on the desktop")
        bin_folder = self.wine.named(self.home / "bin")
        check(self.users_path() == f"{USERS_PATH};{bin_folder}", "a long PATH gains one entry")
        asked = "import locale; print(locale.getencoding())"
        check("cp936" in self.wine.run(self.python, "-c", asked), "the code page is 936")
        check("用法" in self.gaugemark("--help"), "the command speaks Chinese")
        for page in ("docs/guide.zh.html", "licences/index.html", "licences/LGPL-3.txt"):
            check((self.home / page).is_file(), page)

    def measure(self) -> None:
        """The demo, and a job with two workers"""
        self.gaugemark("demo", "演示")
        check(len(list(self.work.glob("演示/*/reports/*.pdf"))) == 4, "the demo's certificates")
        self.gaugemark("run", self.marker, "--jobs", 2, "--out", "两个 进程")
        first, again = (
            json.loads((folder / "records" / "0001.json").read_bytes())["results"]
            for folder in (self.marker, self.work / "两个 进程")
        )
        check(first and first == again, "two workers give the demo's results")
        self.gaugemark("verify", self.dial)
        refusal = self.gaugemark("report", self.dial, "--out", "CON.pdf", expect=2)
        check("设备" in refusal, "CON.pdf is refused, in Chinese")

    def report(self) -> None:
        """Every report, and the validation"""
        self.wine.run(self.python, "-c", MAKE_KEY, cwd=self.work)
        self.wine.environment["GAUGEMARK_KEY_PASSWORD"] = "trial"
        for name, options, mark in (
            ("证书 中文.pdf", (), b"%PDF"),
            ("证书 英文.pdf", ("--lang", "en"), b"%PDF"),
            ("原始 记录.pdf", ("--record",), b"%PDF"),
            ("工作 簿.xlsx", (), b"xl/workbook.xml"),
            ("数字 证书.xml", (), b"digitalCalibrationCertificate"),
            ("签名 证书.pdf", ("--sign", "key.p12"), b"/ByteRange"),
            ("签名 证书.xml", ("--sign", "key.p12"), b"SignatureValue"),
        ):
            self.gaugemark("report", self.marker, *options, "--out", name)
            check(mark in (self.work / name).read_bytes(), name)
        self.gaugemark("validate", "--out", "确认 报告.pdf")
        check((self.work / "确认 报告.pdf").read_bytes().startswith(b"%PDF"), "validate")

    def capture(self) -> None:
        """Capture from the practice machine"""
        printed = self.wine.run(self.python, HERE / "practise.py", TRIAL / "capture.png")
        found = json.loads(printed.splitlines()[-1])
        check(found["frames"] == 9, f"three runs of three marks: look at {TRIAL / 'capture.png'}")
        worst_um = 1000 * max(map(abs, found["errors_mm"]))
        check(len(found["errors_mm"]) == 3 and worst_um < 3, f"within {worst_um:.1f} um of truth")

    def look(self) -> None:
        """The window, from the desktop's shortcut and then with a job"""
        shortcut = next(one for one in self.shortcuts() if one.parent.name == "Desktop")
        with self.window("start-page.png", "start", shortcut):
            self.run_setup(expect=2)
            check(self.python.exists(), "no upgrade while the window is open")
        review = (self.python.with_name("pythonw.exe"), "-m", "gaugemark", "review", self.marker)
        with self.window("job.png", "start", *review, shows_metal=True):
            pass
        self.look_in_software(*review)

    def look_in_software(self, *review: object) -> None:
        """The fallback is asked for, since under Wine Qt crashes if there is no driver at all."""
        self.wine.environment["WINEQT_OPENGL"] = "software"  # Wine passes it on as QT_OPENGL
        with self.window("job-in-software.png", "start", *review, shows_metal=True):
            check("rendering in software" in self.log(), "it renders in software")
        del self.wine.environment["WINEQT_OPENGL"]

    def log(self) -> str:
        (log,) = self.wine.drive_c.glob("users/*/AppData/Local/gaugemark/window.log")
        return log.read_text("utf-8")

    def upgrade(self) -> None:
        """Upgrading, then uninstalling"""
        mine = [self.home / "laboratory.toml", self.home / "python" / "Lib" / "任务" / "job.toml"]
        outdated = self.home / "python" / "outdated.py"
        for path in (*mine, outdated):
            path.parent.mkdir(exist_ok=True)
            path.touch()
        listing = self.home / "installed-files.txt"
        listed = listing.read_bytes().decode("utf-16")
        listing.write_bytes(f"python\\{outdated.name}\r\n{listed}".encode("utf-16"))
        settings = (self.wine.drive_c / "users").glob("*/AppData/Local/[gn]*/**/*")
        kept = [path for path in (*mine, *self.work.rglob("*"), *settings) if path.is_file()]
        before, path_before = [path.read_bytes() for path in kept], self.users_path()

        self.run_setup()
        check(not outdated.exists(), "the earlier version's files are gone")
        check(self.users_path() == path_before, "the folder and the PATH are remembered")
        self.gaugemark("verify", self.dial)

        self.wine.run(self.home / "uninstall.exe", "/S")  # it goes on in a copy of itself
        listed_programs = ("reg", "query", KEY.rpartition("\\")[0], "/s")
        check(_soon(lambda: "gaugemark" not in self.wine.run(*listed_programs)), "uninstalled")
        left = [path for path in self.home.rglob("*") if path.is_file()]
        check(sorted(left) == sorted(mine), "only the user's files are left in its folder")
        check([path.read_bytes() for path in kept] == before, f"{len(kept)} files are untouched")
        check(self.users_path() == USERS_PATH and not self.shortcuts(), "no PATH entry or icon")

    @contextmanager
    def window(self, picture: str, *command: object, shows_metal: bool = False) -> Iterator[None]:
        starter = self.wine.start(*command, cwd=self.work)
        search = ["xdotool", "search", "--onlyvisible", "--name", "gaugemark"]

        def is_shown() -> bool:
            found = subprocess.run(search, env=self.wine.environment, capture_output=True)
            return found.returncode == 0

        check(_soon(is_shown), "it opens")
        self.screenshot(picture, shows_metal)
        yield
        self.wine.run("taskkill", "/im", "pythonw.exe")  # asks this prefix's windows to close
        check(_soon(lambda: not is_shown()), "it closes")
        self.wine.finish(starter)
        check(not re.search("ERROR|Traceback|fatal", self.log()), "no error in its log")

    def screenshot(self, name: str, shows_metal: bool) -> None:
        """Once something is drawn, and has stopped changing."""
        seen = []

        def is_settled() -> bool:
            seen.append(ImageGrab.grab(xdisplay=self.wine.environment["DISPLAY"]))
            del seen[:-5]
            colours = seen[-1].getcolors(2**24)
            grey_px = sum(count for count, (r, g, b) in colours if r == g == b and 60 < r < 230)
            is_filled = grey_px > LEAST_METAL_PX if shows_metal else len(colours) > 100
            return is_filled and seen.count(seen[-1]) >= 3  # a cursor may blink

        is_drawn = _soon(is_settled)
        seen[-1].save(TRIAL / name)
        check(is_drawn, f"it is drawn: look at {TRIAL / name}")


def _soon(holds) -> bool:
    deadline = time.monotonic() + WINDOW_PATIENCE_S
    while not (held := holds()) and time.monotonic() < deadline:
        time.sleep(3)
    return held


def try_installer(setup: Path) -> None:
    with fresh_wine(TRIAL) as wine:
        trial = Trial(wine, setup)
        parts = (trial.measure, trial.report, trial.capture, trial.look)
        for part in (trial.install, *parts, trial.upgrade):
            step(part.__doc__)
            part()
    step("All passed, under Wine")
