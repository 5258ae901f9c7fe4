import shutil
import socket
import subprocess
from datetime import UTC, datetime, timedelta

import pytest

pytest.importorskip("pyhanko")
pytest.importorskip("signxml")

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12

PASSWORD = "口令 for a test"


def write_key(path, private, days_left=30):
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "示例实验室")])
    now = datetime.now(UTC)
    certificate = x509.CertificateBuilder(
        name, name, private.public_key(), 1, now - timedelta(60), now + timedelta(days_left)
    ).sign(private, hashes.SHA256())
    locked = serialization.BestAvailableEncryption(PASSWORD.encode())
    path.write_bytes(pkcs12.serialize_key_and_certificates(b"", private, certificate, None, locked))
    return path


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    attempts = []

    def refuse(*arguments, **_):
        attempts.append(arguments)
        raise OSError("offline")

    monkeypatch.setenv("GAUGEMARK_KEY_PASSWORD", PASSWORD)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    yield
    assert not attempts


@pytest.fixture(scope="module", params=["rsa", "ecdsa"])
def key(request, tmp_path_factory):
    is_rsa = request.param == "rsa"
    private = (
        rsa.generate_private_key(65537, 2048) if is_rsa else ec.generate_private_key(ec.SECP256R1())
    )
    return write_key(tmp_path_factory.mktemp("key") / "key.p12", private)


@pytest.fixture
def signed(job, cli, key):
    def sign(format):
        job.run()
        code, out, message = cli("report", job.folder, "--format", format, "--sign", key)
        assert code == 0, message
        return job.folder / out.strip()

    return sign


@pytest.mark.parametrize(
    ("format", "old", "new"),
    [("pdf", b"JZ/2026-001", b"JZ/2026-009"), ("dcc", b">0.005<", b">0.001<")],
)
def test_verify_accepts_what_was_signed_and_nothing_else(job, cli, signed, format, old, new):
    path = signed(format)
    code, out, _ = cli("verify", job.folder)
    assert code == 0
    assert "as 示例实验室 signed it" in out
    assert cli("verify", path)[0] == 0
    for file in job.folder.rglob("*.*"):
        assert PASSWORD.encode() not in file.read_bytes()
    data = path.read_bytes()
    for altered in (data.replace(old, new), data + b"% one more line\n"):
        path.write_bytes(altered)
        code, out, _ = cli("verify", job.folder)
        assert code == 1
        assert "does not hold" in out
        assert cli("verify", path)[0] == 1


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="poppler's pdfsig is not installed")
def test_poppler_agrees(signed):
    def verdict():
        return subprocess.run(["pdfsig", "-nocert", path], capture_output=True).stdout

    path = signed("pdf")
    for words in (b"ETSI.CAdES.detached", b"Total document signed", b"Signature is Valid"):
        assert words in verdict()
    path.write_bytes(path.read_bytes().replace(b"JZ/2026-001", b"JZ/2026-009"))
    assert b"Digest Mismatch" in verdict()


def test_a_signed_dcc_keeps_to_its_schema(signed, dcc_schema):
    dcc_schema.validate(str(signed("dcc")), use_location_hints=False)


def test_what_cannot_sign_or_be_signed_is_told_and_issues_nothing(job, cli, tmp_path, monkeypatch):
    def refusal(key):
        code, _, message = cli("report", job.folder, "--sign", key)
        assert code == 2
        return message

    private = ec.generate_private_key(ec.SECP256R1())
    good = write_key(tmp_path / "good.p12", private)
    job.edit(certificate={"customer": ""}).run()
    assert "still a draft" in refusal(good)
    job.complete().run()
    assert "not today" in refusal(write_key(tmp_path / "old.p12", private, days_left=-1))
    assert "SM2" in refusal(job.folder / "job.toml")
    assert "none.p12" in refusal(tmp_path / "none.p12")
    monkeypatch.setenv("GAUGEMARK_KEY_PASSWORD", "another")
    assert "password is wrong" in refusal(good)
    assert not (job.folder / "reports").exists()
