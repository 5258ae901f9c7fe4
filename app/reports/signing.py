"""Signing with the laboratory's key. No time stamp, revocation list or schema is ever fetched."""

import io
import logging
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gaugemark.datasets.paths import read_limited
from gaugemark.words import InputError, tr

MAX_KEY_MB = 1
SIGNATURE_FIELD = "Laboratory"
NOT_INSTALLED = tr('Signatures need an extra: pip install "gaugemark[sign]"')
NO_SM2 = tr("RSA and ECDSA keys can sign; SM2 keys and seals are not supported.")


@dataclass(frozen=True)
class Key:
    """Opened, and held in memory only. It does not keep its password."""

    private: Any = field(repr=False)
    certificates: tuple[Any, ...]  # its own, then those that vouch for it

    @property
    def holder(self) -> str:
        return holder_of(self.certificates[0])


def can_sign() -> bool:
    return all(map(find_spec, ("pyhanko", "signxml")))


def load_key(path: Path, password: str) -> Key:
    """From a PKCS#12 file (.p12, .pfx)."""
    if not can_sign():
        raise InputError(NOT_INSTALLED)
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric import ec, rsa
    from cryptography.hazmat.primitives.serialization import pkcs12

    data = read_limited(path, MAX_KEY_MB)
    try:
        private, own, others = pkcs12.load_key_and_certificates(data, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm):
        raise InputError(
            "Cannot open {path}: the password is wrong, or it is not a PKCS#12 file (.p12, .pfx) "
            "that can be used. {kinds}",
            path=path,
            kinds=NO_SM2,
        ) from None
    if private is None or own is None:
        raise InputError(
            "{path} does not hold a private key with its certificate. Export both into it.",
            path=path,
        )
    if not isinstance(private, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise InputError("{path} holds another kind of key. {kinds}", path=path, kinds=NO_SM2)
    if not own.not_valid_before_utc <= datetime.now(UTC) <= own.not_valid_after_utc:
        raise InputError(
            "The key in {path} is valid from {start} to {end}, and not today. Use a valid one.",
            path=path,
            start=own.not_valid_before_utc.date(),
            end=own.not_valid_after_utc.date(),
        )
    return Key(private, (own, *others))


def holder_of(certificate: Any) -> str:
    from cryptography.x509.oid import NameOID

    names = certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)
    return str(names[0].value) if names else certificate.subject.rfc4514_string()


def sign_pdf(data: bytes, key: Key) -> bytes:
    """PAdES B-B, added to the file, which stays a PDF/A."""
    from asn1crypto import keys, x509
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    quieten()
    own, *others = (
        x509.Certificate.load(one.public_bytes(Encoding.DER)) for one in key.certificates
    )
    private = key.private.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    chain = SimpleCertificateStore.from_certs(others)
    signer = signers.SimpleSigner(own, keys.PrivateKeyInfo.load(private), chain)
    about = signers.PdfSignatureMetadata(SIGNATURE_FIELD, subfilter=fields.SigSeedSubFilter.PADES)
    # PDF/A wants each object to start a line, and Typst's file ends without one.
    writer = IncrementalPdfFileWriter(io.BytesIO(data + b"\n"))
    signed = io.BytesIO()
    signers.sign_pdf(writer, about, signer, output=signed)
    return signed.getvalue()


def sign_dcc(data: bytes, key: Key) -> bytes:
    """An enveloped XML signature, at the place that the schema gives it."""
    from cryptography.hazmat.primitives.asymmetric import rsa
    from lxml import etree
    from signxml import CanonicalizationMethod, SignatureMethod, XMLSigner

    is_rsa = isinstance(key.private, rsa.RSAPrivateKey)
    signer = XMLSigner(
        signature_algorithm=SignatureMethod.RSA_SHA256 if is_rsa else SignatureMethod.ECDSA_SHA256,
        c14n_algorithm=CanonicalizationMethod.EXCLUSIVE_XML_CANONICALIZATION_1_0,
    )
    signed = signer.sign(etree.fromstring(data), key=key.private, cert=list(key.certificates))
    return etree.tostring(signed, encoding="UTF-8", xml_declaration=True) + b"\n"


def quieten() -> None:
    """The libraries log what we tell in our own words."""
    for name in ("pyhanko", "pyhanko_certvalidator", "signxml"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
