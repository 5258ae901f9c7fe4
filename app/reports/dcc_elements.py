"""Writing the elements of a Digital Calibration Certificate, and quantities in D-SI."""

import xml.etree.ElementTree as ET
from dataclasses import dataclass

from gaugemark.storage.characters import printable
from gaugemark.words import Language

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
COVERAGE_PROBABILITY = "0.95"

# By the symbol that a document prints. A scale's division is a count, so its unit is one.
D_SI_UNITS = {
    "mm": r"\milli\metre",
    "µm": r"\micro\metre",
    "%": r"\percent",
    "N": r"\newton",
    "div": r"\one",
    "°C": r"\degreecelsius",
    "°C/h": r"\kelvin\hour\tothe{-1}",
    "h": r"\hour",
    "min": r"\minute",
}


@dataclass(frozen=True)
class Node:
    """An element being built. A tag without a prefix is the DCC's."""

    element: ET.Element
    language: Language

    def child(self, path: str, **attributes: str) -> "Node":
        """New nested elements, such as ``results/result``. The innermost takes the attributes."""
        element = self.element
        for tag in path.split("/"):
            element = ET.SubElement(element, tag if ":" in tag else f"dcc:{tag}")
        element.attrib.update(attributes)
        return Node(element, self.language)

    def value(self, path: str, text: str | None) -> None:
        """An element of plain text; none where there is no text, as the schema asks."""
        if text and text.strip():
            self.child(path).element.text = printable(text).strip()

    def words(self, path: str, *lines: str) -> None:
        """An element of text in the certificate's language."""
        holder = self.child(path)
        for line in lines:
            holder.child("content", lang=self.language).element.text = printable(line)

    def quantity(
        self, name: str, value: str, unit: str, expanded: str = "", k: int | None = None
    ) -> "Node":
        quantity = self.child("quantity")
        quantity.words("name", name)
        real = quantity.child("si:real")
        real.value("si:value", value)
        real.value("si:unit", D_SI_UNITS[unit])
        if expanded:
            uncertainty = real.child("si:measurementUncertaintyUnivariate/si:expandedMU")
            uncertainty.value("si:valueExpandedMU", expanded)
            uncertainty.value("si:coverageFactor", str(k))
            uncertainty.value("si:coverageProbability", COVERAGE_PROBABILITY)
        return quantity


def new_certificate(language: Language) -> Node:
    attributes = {f"xmlns:{prefix}": address for prefix, address in NAMESPACES.items()}
    root = ET.Element("dcc:digitalCalibrationCertificate", attributes, schemaVersion="3.3.0")
    return Node(root, language)


def to_xml(root: Node) -> bytes:
    ET.indent(root.element)
    return ET.tostring(root.element, encoding="UTF-8", xml_declaration=True) + b"\n"
