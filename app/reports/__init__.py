"""Certificates, original records, workbooks and digital certificates, from a stored record."""

from gaugemark.reports.exporting import export, write_document
from gaugemark.reports.particulars import missing_fields

__all__ = ["export", "missing_fields", "write_document"]
