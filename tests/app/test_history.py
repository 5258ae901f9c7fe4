import json

import pytest
import tomlkit

from gaugemark.archive.index import index_path


@pytest.fixture
def archive(example, cli, tmp_path):
    """One gauge in two years, the second time with one point 50 µm off; and a job never run."""
    folder = tmp_path / "档案"
    for name, day in (("2025/a", "2025-11-30"), ("2024/z", "2024-02-29"), ("new", "")):
        job = example("height-gauge", folder / name)
        typed = tomlkit.parse((job / "job.toml").read_text("utf-8"))
        typed["instrument"]["serial"] = "HG-007"
        typed["certificate"] = {"date": day, "number": f"C-{day[:4]}"}
        (job / "job.toml").write_text(tomlkit.dumps(typed), "utf-8")
        if name == "2025/a":
            head, first, *rest = (job / "indication.csv").read_text("utf-8").splitlines()
            start, reading = first.rsplit(",", 1)
            rows = [head, f"{start},{float(reading) + 0.05:.3f}", *rest]
            (job / "indication.csv").write_text("\n".join(rows), "utf-8")
        if day:
            assert cli("run", job)[0] == 0
    return folder


def history(cli, *arguments):
    code, out, _ = cli("history", *arguments, "--json")
    assert code == 0
    return json.loads(out)


def test_calibrations_are_listed_oldest_first_with_what_changed(archive, cli):
    found = history(cli, archive)
    (gauge,) = found["instruments"]
    assert (gauge["serial"], gauge["spec"], gauge["due"]) == (
        "HG-007",
        "height-gauge",
        "2026-11-30",
    )
    assert [(one["job"], one["date"], one["number"]) for one in gauge["calibrations"]] == [
        ("2024/z", "2024-02-29", "C-2024"),
        ("2025/a", "2025-11-30", "C-2025"),
    ]
    assert {change["item"] for change in gauge["changes"]} == {"indication_error"}
    assert "new" in found["drafts"]
    assert history(cli, archive, "--serial", "ｈｇ-00") == found
    assert history(cli, archive, "--search", "c-2024")["instruments"] == [gauge]
    assert history(cli, archive, "--serial", "other")["instruments"] == []
    assert "Changes larger" in cli("history", archive)[1]


def test_the_folders_are_the_only_truth(archive, cli):
    before = {path: path.stat().st_mtime_ns for path in archive.rglob("*")}
    found = history(cli, archive)
    index_path(archive).write_text("[1, {")
    assert history(cli, archive) == found
    assert before == {path: path.stat().st_mtime_ns for path in archive.rglob("*")}

    (archive / "2025/a").rename(archive.parent / "moved away")
    assert history(cli, archive)["instruments"][0]["due"] == "2025-02-28"
    record = archive / "2024/z/records/0001.json"
    record.chmod(0o644)
    record.write_bytes(record.read_bytes().replace(b"HG-007", b"HG-0008"))
    _, out, err = cli("history", archive, "--json")
    assert json.loads(out)["instruments"] == []
    assert "2024/z cannot be read" in err
