"""Whether issued files are as they were written and signed. Nothing is fetched.

Whose key it is, the reader judges from its name and fingerprint.
"""

import base64
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gaugemark.datasets.paths import read_limited
from gaugemark.records.issued import ISSUED, read_issued
from gaugemark.reports.recognising import LARGEST_MB
from gaugemark.reports.signing import NOT_INSTALLED, can_sign, holder_of, quieten
from gaugemark.storage.files import sha256_of_file
from gaugemark.words import InputError, Text, at_place, tr

SIGNED_SUFFIXES = (".pdf", ".xml")
_XML_SIGNATURE = "http://www.w3.org/2000/09/xmldsig#"


@dataclass(frozen=True)
class Finding:
    text: Text
    is_fault: bool = False


def check_documents(folder: Path) -> Iterator[Finding]:
    """Each certificate that the job lists, and each signed file beside them."""
    reports = folder / ISSUED.parent
    try:
        issued = read_issued(folder)
    except InputError as error:
        issued = ()
        yield Finding(error.text, True)
    for name, sha256 in (pair for issue in issued for pair in issue.files.items()):
        path, shown = reports / name, f"{reports.name}/{name}"
        if not path.is_file():
            yield Finding(tr("{path} is no longer there; it can be reprinted.", path=shown))
        elif sha256_of_file(path) != sha256:
            yield Finding(tr("{path} has changed since it was issued.", path=shown), True)
    for path in sorted(reports.glob("*")):
        is_document = path.suffix.lower() in SIGNED_SUFFIXES and path.is_file()
        if is_document and (found := check_signature(path, f"{reports.name}/{path.name}")):
            yield found


def check_signature(path: Path, name: str) -> Finding | None:
    """None for a file that bears no signature."""
    data = read_limited(path, LARGEST_MB)
    is_pdf = path.suffix.lower() == ".pdf"
    if (b"/ByteRange" if is_pdf else b"SignatureValue>") not in data:
        return None
    if not can_sign():
        return Finding(at_place(name, tr("not checked. {remedy}", remedy=NOT_INSTALLED)), True)
    from cryptography.hazmat.primitives.hashes import SHA256

    quieten()
    try:
        signers = (_pdf_signers if is_pdf else _dcc_signers)(data)
    except Exception:  # an altered file may fail its parser in any way
        signers = []
    if not signers:
        broken = tr(
            "The signature of {path} does not hold: the file was altered, or bears a kind of seal "
            "that is not supported, such as SM2.",
            path=name,
        )
        return Finding(broken, True)
    return Finding(
        tr("{path} is as {holder} signed it. The key's SHA-256 fingerprint: {fingerprint}").fill(
            path=name,
            holder=", ".join(map(holder_of, signers)),
            fingerprint=", ".join(one.fingerprint(SHA256()).hex() for one in signers),
        )
    )


def _pdf_signers(data: bytes) -> list[Any]:
    """None unless the signatures hold, and leave no byte of the file uncovered."""
    from cryptography import x509
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko_certvalidator import ValidationContext

    signers, is_covered = [], False
    for signature in PdfFileReader(io.BytesIO(data)).embedded_regular_signatures:
        offline = ValidationContext(trust_roots=[signature.signer_cert], allow_fetching=False)
        status = validate_pdf_signature(signature, offline, offline)
        if not (status.intact and status.valid and status.docmdp_ok):
            return []
        is_covered = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
        signers.append(x509.load_der_x509_certificate(signature.signer_cert.dump()))
    return signers if is_covered else []


def _dcc_signers(data: bytes) -> list[Any]:
    import xml.etree.ElementTree as ET

    from cryptography import x509
    from signxml import SignatureConfiguration, XMLVerifier

    root = ET.fromstring(data)
    (signature,) = root.findall(f"{{{_XML_SIGNATURE}}}Signature")
    if [one.get("URI") for one in signature.iterfind(".//{*}Reference")] != [""]:
        return []  # it covers less than the whole
    encoded = signature.findtext(".//{*}X509Certificate", "")
    signer = x509.load_der_x509_certificate(base64.b64decode(encoded))
    # A key that has run out since does not alter what it signed.
    expected = SignatureConfiguration(location="./", verification_time=signer.not_valid_before_utc)
    XMLVerifier().verify(data, x509_cert=signer, expect_config=expected)
    return [signer]
